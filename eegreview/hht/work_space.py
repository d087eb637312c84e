"""The memory that sifting works in, allocated once for a whole batch."""

import numpy as np

from eegreview.hht.envelopes import Splines
from eegreview.hht.extrema import WORD
from eegreview.hht.simd import pointer, step

_SIGNAL_ROWS = 2


def work_space(length: int) -> tuple[np.ndarray, np.ndarray]:
    """Two rows for signals followed by those of `Splines`, and a row for the places of extrema.

    Each has room for the mirrored knots and for vectors that run past the end.
    """
    # An odd number of cache lines per row keeps the rows out of each other's cache sets.
    padded = ((length + WORD) // 16 + 1) * 16 + 8
    return np.zeros((_SIGNAL_ROWS + len(Splines._fields), padded)), np.zeros(padded, np.int64)


@step
def splines_in(work: np.ndarray) -> Splines:
    size = work.shape[1]
    return Splines(
        pointer(work, 2 * size),
        pointer(work, 3 * size),
        pointer(work, 4 * size),
        pointer(work, 5 * size),
        pointer(work, 6 * size),
        pointer(work, 7 * size),
        pointer(work, 8 * size),
        pointer(work, 9 * size),
        pointer(work, 10 * size),
        pointer(work, 11 * size),
    )
