"""Compiles a module of kernels with numba, into machine code that needs neither numba nor Python.

`machine_code.compile_into` runs it, with numba set to the processor.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding

from eegreview.atomic import atomic_write
from eegreview.kernels.catalogue import kernels_of
from eegreview.kernels.kernel import Array, Kernel
from eegreview.kernels.machine_code import (
    LIBRARY,
    OBJECT,
    file_of,
    symbol_of,
    target_machine,
    with_checksum,
)

_SCALARS = {int: numba.int64, float: numba.float64}
_OF_LLVM_OR_C = re.compile(r"llvm\..*|sqrtf?")


def compile_module(module: str, processor: str, folder: str) -> None:
    """Write a module's kernels as a shared library, or as an object file without a linker."""
    # Asking for a linker on macOS would offer to install the developer tools.
    suffix = LIBRARY if sys.platform == "linux" and shutil.which("ld") else OBJECT
    code = _object_file(module, target_machine(processor, suffix))
    with atomic_write(file_of(Path(folder), module, processor, suffix)) as stream:
        stream.write(with_checksum(_shared_library(code) if suffix == LIBRARY else code))


def _shared_library(code: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "kernels.o").write_bytes(code)
        command = ["ld", "-shared", "-s", "-z", "noexecstack", "-o", "kernels.so", "kernels.o"]
        subprocess.run(command, cwd=folder, check=True)
        return Path(folder, "kernels.so").read_bytes()


def _object_file(module: str, machine: Any) -> bytes:
    """All of a module's kernels, without what numba adds for exceptions and allocation."""
    linked, *others = map(_entry_point, kernels_of(module))
    for other in others:
        linked.link_in(other)
    passes = binding.create_new_module_pass_manager()
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    tuning = binding.create_pipeline_tuning_options()
    passes.run(linked, binding.create_pass_builder(machine, tuning))
    outside = [each.name for each in _symbols(linked) if each.is_declaration]
    if needed := [name for name in outside if not _OF_LLVM_OR_C.fullmatch(name)]:
        raise RuntimeError(f"a kernel of {module} allocates or raises: it needs {needed}")
    return machine.emit_object(linked)


def _entry_point(kernel: Kernel) -> Any:
    """A module whose only outward function takes addresses and shapes, and calls the kernel."""
    names, types, arguments = [], [], []
    for number, parameter in enumerate(kernel.parameters):
        name = f"argument_{number}"
        if isinstance(parameter, Array):
            shape = [f"{name}_{axis}" for axis in range(parameter.ndim)]
            pointer = numba.types.CPointer(numba.from_dtype(parameter.dtype))
            names += [name, *shape]
            types += [pointer, *[numba.int64] * len(shape)]
            arguments.append(f"carray({name}, ({', '.join(shape)},))")
        else:
            names.append(name)
            types.append(_SCALARS[parameter])
            arguments.append(name)
    # A C function has a fixed list of parameters, which only source text can spell out.
    text = f"lambda {', '.join(names)}: kernel({', '.join(arguments)})"
    source = kernel.source()
    # Inlined before it is typed, so that it is compiled only once.
    inlined = numba.njit(inline="always")(source.py_func)
    function = eval(text, {"__name__": __name__, "carray": numba.carray, "kernel": inlined})
    fastmath = source.targetoptions.get("fastmath", False)
    compiled = numba.cfunc(numba.void(*types), error_model="numpy", fastmath=fastmath)(function)
    module = binding.parse_assembly(compiled.inspect_llvm())
    for symbol in _symbols(module):
        if symbol.name == compiled.native_name:
            symbol.name = symbol_of(kernel.name)
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    return module


def _symbols(module: Any) -> list[Any]:
    return [*module.functions, *module.global_variables]


if __name__ == "__main__":
    compile_module(*sys.argv[1:])
