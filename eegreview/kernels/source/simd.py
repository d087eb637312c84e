"""Vectors of eight floats and raw pointers for numba.

They lower to plain LLVM vectors, which become AVX, SSE or NEON as the processor allows.
Nothing here checks bounds: callers pad their buffers.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

LANES = 8

Pointer = Any
Vector = Any

step = njit(
    nogil=True,
    error_model="numpy",
    fastmath={"contract"},
    forceinline=True,
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
)
"""Compiles a part of a kernel, which is inlined into its caller."""

_DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
_INT32, _INT64 = ir.IntType(32), ir.IntType(64)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float64x{LANES}")


_vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: _VectorType) -> None:
        super().__init__(manager, vector_type, _DOUBLES)


def _spread(builder: Any, value: Any) -> Any:
    """A vector as it is, a float in every lane."""
    if value.type == _DOUBLES:
        return value
    first = builder.insert_element(_DOUBLES(ir.Undefined), value, _INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT32, LANES)(None))


def _address(builder: Any, start: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(start, [index]), _DOUBLES.as_pointer())


@intrinsic
def pointer(typing: Any, array: Any, index: Any) -> Any:
    """To the element of a contiguous array at a flat index. The array must outlive it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.gep(data, [arguments[1]])

    return types.CPointer(array.dtype)(array, types.int64), build


@intrinsic
def load(typing: Any, start: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(builder, *arguments), align=8)

    return _vector(start, types.int64), build


@intrinsic
def store(typing: Any, start: Any, index: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(builder, *arguments[:2]), align=8)

    return types.none(start, types.int64, _vector), build


@intrinsic
def ramp(typing: Any) -> Any:
    """0, 1, 2, ..."""
    return _vector(), lambda *_: _DOUBLES([float(lane) for lane in range(LANES)])


@intrinsic
def above(typing: Any, left: Any, right: Any) -> Any:
    """An integer whose bit k is set where lane k of `left` is the greater."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        greater = builder.fcmp_ordered(">", *(_spread(builder, each) for each in arguments))
        return builder.zext(builder.bitcast(greater, ir.IntType(LANES)), _INT64)

    return types.uint64(left, right), build


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda _, builder, __, words: builder.ctpop(words[0])


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Its position; 64 for zero."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return types.int64(types.uint64), build


def _define(symbol: Callable[[Any, Any], Any], instruction: str) -> None:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = (_spread(builder, each) for each in arguments)
        return getattr(builder, instruction)(*operands, flags=["contract"])

    for operands in ((_vector, _vector), (_vector, types.float64), (types.float64, _vector)):
        lower_builtin(symbol, *operands)(build)

    @infer_global(symbol)
    class Typing(AbstractTemplate):
        def generic(self, operands: Any, keywords: Any) -> Any:
            if _vector in operands and set(operands) <= {_vector, types.float64}:
                return _vector(*operands)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
