"""A compiled loop, called like a function."""

import ctypes
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from eegreview.kernels.machine_code import address_of


class Array(NamedTuple):
    """An argument that is a C-contiguous array. Its address and its shape are passed."""

    dtype: type[np.generic]
    ndim: int


Parameter = Array | type[int] | type[float]
_C_TYPES: dict[type, Any] = {int: ctypes.c_int64, float: ctypes.c_double}


class Kernel:
    """A function of a module in `source`. It returns nothing, and runs without the GIL.

    It checks no bounds, so the caller answers for the sizes of the arrays.
    """

    def __init__(self, module: str, name: str, *parameters: Parameter) -> None:
        self.module, self.name, self.parameters = module, name, parameters

    def __call__(self, *arguments: Any) -> None:
        flat: list[Any] = []
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            if not isinstance(parameter, Array):
                flat.append(argument)
            elif _fits(argument, parameter):
                flat += (argument.ctypes.data, *argument.shape)
            else:
                raise TypeError(f"{self.name} needs a contiguous {parameter}")
        if self._compiled:
            self._compiled(*flat)
        else:
            self.source()(*arguments)

    def source(self) -> Any:
        """Give the function as numba has it, which works where no machine code can be kept."""
        return getattr(import_module(f"eegreview.kernels.source.{self.module}"), self.name)

    @cached_property
    def _compiled(self) -> Callable[..., None] | None:
        types: list[Any] = []
        for each in self.parameters:
            if isinstance(each, Array):
                types += [ctypes.c_void_p, *[ctypes.c_int64] * each.ndim]
            else:
                types.append(_C_TYPES[each])
        address = address_of(self.module, self.name)
        return ctypes.CFUNCTYPE(None, *types)(address) if address else None


def _fits(array: np.ndarray, parameter: Array) -> bool:
    flags = array.flags
    alike = array.dtype == parameter.dtype and array.ndim == parameter.ndim
    return alike and flags.c_contiguous and flags.aligned
