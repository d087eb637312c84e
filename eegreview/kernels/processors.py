"""The kinds of processor that kernels are compiled for."""

import platform

# By LLVM's names, the fastest first, each with the features by which NumPy tells it.
_X86_LEVELS = {
    "x86-64-v4": ("AVX512_SKX", "AVX2", "FMA3", "F16C"),
    "x86-64-v3": ("AVX2", "FMA3", "F16C"),
    "x86-64": (),
}


def processor_kinds() -> list[str]:
    """List the kinds that a program for this architecture may meet, the fastest first."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return list(_X86_LEVELS) if is_x86 else ["generic"]


def runnable_kinds() -> list[str]:
    """List the kinds whose code this processor runs, the fastest first."""
    from numpy._core._multiarray_umath import __cpu_features__ as features

    return [kind for kind in processor_kinds() if all(map(features.get, _X86_LEVELS.get(kind, ())))]
