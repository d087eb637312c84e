"""How the kernels of the features are compiled.

A kernel is a plain loop over arrays that its caller has allocated. It checks no bounds, raises
nothing, and keeps what it needs for itself `on_stack`.
"""

from typing import Any

from numba import carray, njit, types
from numba.core import cgutils
from numba.extending import intrinsic

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # Sums may be reordered into vectors. NaN and division keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz"},
}
kernel = njit(**_OPTIONS)
part = njit(**_OPTIONS, forceinline=True, no_cpython_wrapper=True)


@intrinsic(prefer_literal=True)
def _stack_space(typing: Any, count: Any, kind: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(kind.dtype), count.literal_value)

    return types.CPointer(kind.dtype)(count, kind), build


@njit(inline="always")
def on_stack(count: int, kind: type) -> Any:
    """Make a small array that lasts as long as the kernel. Its size must be a constant."""
    return carray(_stack_space(count, kind), count)
