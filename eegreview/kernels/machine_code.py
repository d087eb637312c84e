"""Finds the machine code of a module of kernels, has it compiled if there is none, and loads it.

Loading it takes LLVM's linker alone. numba would add 90 MB and half a second to each process.
"""

import hashlib
import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from eegreview.paths import kernel_cache_dirs, shipped_kernels_dir

X86_LEVELS = {
    "x86-64-v4": "avx512f avx512bw avx512cd avx512dq avx512vl",
    "x86-64-v3": "avx avx2 bmi bmi2 f16c fma lzcnt movbe xsave",
    "x86-64-v2": "cx16 popcnt sahf sse3 sse4.1 sse4.2 ssse3",
    "x86-64": "",
}
"""What each level of processor has beyond the next."""
_DIGEST_BYTES = 32
_LOCK = threading.Lock()
_ENGINES: dict[str, Any] = {}


def address_of(module: str, name: str) -> int | None:
    """Give the address of a kernel, or None if its code can be neither found nor kept."""
    with _LOCK:
        if module not in _ENGINES:
            code = _code_of(module)
            _ENGINES[module] = code and _linked(code)
        engine = _ENGINES[module]
        return engine.get_function_address(symbol_of(name)) if engine else None


def symbol_of(name: str) -> str:
    return f"eegreview_{name}"


def processors() -> list[str]:
    """List the kinds of processor whose code runs here, the fastest first."""
    from llvmlite import binding

    if not binding.get_process_triple().startswith("x86_64"):
        return ["generic"]
    features, levels = binding.get_host_cpu_features(), list(X86_LEVELS)
    lacking = [
        number
        for number, added in enumerate(X86_LEVELS.values())
        if not all(map(features.get, added.split()))
    ]
    return levels[max(lacking, default=-1) + 1 :]


def target_machine(processor: str) -> Any:
    """Set LLVM up as numba does for code that is loaded into a running process."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    reloc = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(processor, opt=3, reloc=reloc, jit=True)


def file_name(module: str, processor: str) -> str:
    return f"{module}.{processor}.kernels"


def with_checksum(code: bytes) -> bytes:
    return hashlib.sha256(code).digest() + code


def compile_into(folder: Path, module: str, processor: str) -> None:
    """Compile a module in a process of its own, which takes numba's memory away with it."""
    environment = {name: value for name, value in os.environ.items() if "NUMBA_" not in name}
    environment |= {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""}
    # This very package, however the caller came to find it.
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(_ROOT), *sys.path]))
    subprocess.run(
        [sys.executable, "-P", "-m", "eegreview.kernels.compiling", module, processor, folder],
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


_ROOT = Path(__file__).resolve().parents[2]


def _code_of(module: str) -> bytes | None:
    processor = processors()[0]
    name = file_name(module, processor)
    if getattr(sys, "frozen", False):
        return _read(shipped_kernels_dir() / name)
    folders = [folder / _source_digest() for folder in kernel_cache_dirs()]
    for folder in folders:
        if code := _read(folder / name):
            return code
    for folder in folders:
        with suppress(OSError, subprocess.CalledProcessError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                compile_into(folder, module, processor)
                return _read(folder / name)
    return None


def _read(path: Path) -> bytes | None:
    """Damaged code would end the process, so it counts as absent."""
    with suppress(OSError):
        stored = path.read_bytes()
        if stored == with_checksum(stored[_DIGEST_BYTES:]):
            return stored[_DIGEST_BYTES:]
    return None


@cache
def _source_digest() -> str:
    import llvmlite
    from llvmlite import binding

    digest = hashlib.sha256(f"{llvmlite.__version__} {binding.get_process_triple()}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _linked(code: bytes) -> Any:
    from llvmlite import binding

    machine = target_machine(processors()[0])
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    return engine
