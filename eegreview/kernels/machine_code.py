"""Finds the machine code of a module of kernels, has it compiled if there is none, and loads it.

The code is a shared library where the system could link one. Elsewhere it is an object file, which
LLVM links in memory. Either spares a process numba itself: 140 MB, and half a second.
"""

import ctypes
import hashlib
import os
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from eegreview.errors import EegReviewError
from eegreview.kernels.processors import runnable_kinds
from eegreview.paths import kernel_cache_dirs, shipped_kernels_dir

LIBRARY, OBJECT = ".so", ".o"
Addresses = Callable[[str], int | None]
"""Gives the address of a symbol, and keeps the code loaded."""

_CHECKSUM_BYTES = 32
_PACKAGE = Path(__file__).resolve().parent
_LOCK = threading.Lock()
_LOADED: dict[str, Addresses | None] = {}


def address_of(module: str, name: str) -> int | None:
    """Give the address of a kernel, or None if its code can be neither found nor kept."""
    with _LOCK:
        if module not in _LOADED:
            _LOADED[module] = _found_or_compiled(module, runnable_kinds()[0])
        addresses = _LOADED[module]
        return addresses(symbol_of(name)) if addresses else None


def symbol_of(name: str) -> str:
    return f"eegreview_{name}"


def file_of(folder: Path, module: str, processor: str, suffix: str) -> Path:
    return folder / f"{module}-{processor}{suffix}"


def with_checksum(code: bytes) -> bytes:
    """Add it at the end, where no loader looks."""
    return code + hashlib.sha256(code).digest()


def target_machine(processor: str, suffix: str) -> Any:
    """Set LLVM up to make a shared library, or as numba does for code that is linked in memory."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    if suffix == LIBRARY:
        return target.create_target_machine(processor, opt=3, reloc="pic", codemodel="small")
    reloc = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(processor, opt=3, reloc=reloc, jit=True)


def compile_into(folder: Path, module: str, processor: str) -> None:
    """Compile a module in a process of its own, which takes numba's memory away with it."""
    environment = {name: value for name, value in os.environ.items() if "NUMBA_" not in name}
    environment |= {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""}
    # This very package, however the caller came to find it.
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(_PACKAGE.parents[1]), *sys.path]))
    subprocess.run(
        [sys.executable, "-P", "-m", "eegreview.kernels.compiling", module, processor, folder],
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def load_from(folder: Path, module: str, processor: str) -> Addresses | None:
    """Load a module's code. Damaged code would end the process, so it counts as absent."""
    for suffix in (LIBRARY, OBJECT):
        with suppress(OSError):
            path = file_of(folder, module, processor, suffix)
            stored = path.read_bytes()
            if stored == with_checksum(code := stored[:-_CHECKSUM_BYTES]):
                return _in_library(path) if suffix == LIBRARY else _in_object(code, processor)
    return None


def _found_or_compiled(module: str, processor: str) -> Addresses | None:
    if getattr(sys, "frozen", False):
        if addresses := load_from(shipped_kernels_dir(), module, processor):
            return addresses
        raise EegReviewError(f"{shipped_kernels_dir()}: is damaged; install eegreview again")
    folders = [folder / _source_digest() for folder in kernel_cache_dirs()]
    for folder in folders:
        if addresses := load_from(folder, module, processor):
            return addresses
    for folder in folders:
        with suppress(OSError, subprocess.CalledProcessError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                compile_into(folder, module, processor)
                return load_from(folder, module, processor)
    return None


@cache
def _source_digest() -> str:
    digest = hashlib.sha256(sysconfig.get_platform().encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _in_library(path: Path) -> Addresses:
    library = ctypes.CDLL(str(path))
    return lambda symbol: ctypes.cast(library[symbol], ctypes.c_void_p).value


def _in_object(code: bytes, processor: str) -> Addresses:
    from llvmlite import binding

    machine = target_machine(processor, OBJECT)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    return engine.get_function_address
