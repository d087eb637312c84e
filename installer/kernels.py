"""Compiles the kernels for every kind of processor, so that no workstation has to."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from os import cpu_count

from eegreview.kernels.catalogue import MODULES
from eegreview.kernels.machine_code import OBJECT, compile_into
from eegreview.kernels.processors import processor_kinds
from installer.layout import BUILD

FOLDER = BUILD / "kernels"


def compile_all() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    with ThreadPoolExecutor(cpu_count()) as pool:
        list(
            pool.map(lambda each: compile_into(FOLDER, *each), product(MODULES, processor_kinds()))
        )


def needless_modules() -> list[str]:
    """List what only compiles kernels. LLVM stays where it has to link them."""
    compiler = ["numba", "eegreview.kernels.compiling", "eegreview.kernels.source"]
    return compiler if any(FOLDER.glob(f"*{OBJECT}")) else [*compiler, "llvmlite"]
