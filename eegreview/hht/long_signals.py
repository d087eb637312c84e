"""Sifting signals of minutes and hours.

Somewhere in a long signal there is always one more riding wave, so sifting the whole until none
is left takes hundreds of passes, which flatten the amplitude everywhere else. After a number of
passes that falls with the length, only the stretches around riding waves are sifted further
(the local EMD of Rilling, Flandrin and Gonçalvès 2003).
"""

import numpy as np

from eegreview.kernels.catalogue import decompose, sift_riding_waves
from eegreview.kernels.emd_constants import LEVEL, MAX_SIFTS, WORD, WORK_ROWS

SIFTED_SAMPLES = 6_000_000
"""Whole passes times length, per IMF."""
MIN_WHOLE_SIFTS = 20


def decompose_any_length(signals: np.ndarray, parts: np.ndarray) -> None:
    """Fill `parts` (signals, IMFs + 1, samples). Both are contiguous float64."""
    length = signals.shape[1]
    whole_sifts = max(SIFTED_SAMPLES // length, MIN_WHOLE_SIFTS)
    if whole_sifts >= MAX_SIFTS:
        decompose(signals, parts, MAX_SIFTS, *_work_space(length))
        return
    for signal, rows in zip(signals, parts, strict=True):
        peak = np.abs(signal).max()
        rows[:] = 0.0 if np.isfinite(peak) else np.nan
        rows[-1] += signal
        split = np.empty((1, 2, length))
        for imf in rows[:-1]:
            if not np.ptp(rows[-1]) > LEVEL * peak:
                break
            decompose(rows[-1:], split, whole_sifts, *_work_space(length))
            if not split[0, 0].any():
                break
            work, places = _work_space(length)
            work[0, :length] = split[0, 0] / peak
            sift_riding_waves(length, work, places, np.zeros_like(places))
            imf[:] = work[0, :length] * peak
            rows[-1] -= imf


def _work_space(length: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows that sifting works in, and one for the places of extrema.

    Each has room for the mirrored knots and for vectors that run past the end.
    """
    # An odd number of cache lines per row keeps the rows out of each other's cache sets.
    padded = ((length + WORD) // 16 + 1) * 16 + 8
    return np.zeros((WORK_ROWS, padded)), np.zeros(padded, np.int64)
