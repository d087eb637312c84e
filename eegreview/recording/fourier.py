"""Fourier transforms that keep float32, and the lengths at which they are quick.

They are NumPy's, because importing SciPy's costs a process 30 MB and a fifth of a second. They
are orthonormal, because NumPy works in float64, and several times as long, where it does not scale.
"""

import math
from functools import lru_cache
from itertools import product

import numpy as np


def spectrum_of(signals: np.ndarray) -> np.ndarray:
    """Transform real signals along their last axis, and divide by the root of their length."""
    return np.fft.rfft(signals, norm="ortho")


def signals_of(spectrum: np.ndarray, length: int) -> np.ndarray:
    """Undo `spectrum_of`."""
    return np.fft.irfft(spectrum, length, norm="ortho")


def quick_length(count: int) -> int:
    """Give an even length from `count` up that is a small odd number times a power of two."""
    return min(odd << max(math.ceil(math.log2(count / odd)), 1) for odd in (1, 3, 5, 9, 15, 25, 27))


@lru_cache(maxsize=64)
def shortest_quick_length(count: int) -> int:
    """Give the shortest length from `count` up that has no prime factor above 5."""
    threes, fives = (range(math.ceil(math.log(count, base)) + 2) for base in (3, 5))
    odds = (3**three * 5**five for three, five in product(threes, fives))
    return min(odd << (-(-count // odd) - 1).bit_length() for odd in odds)
