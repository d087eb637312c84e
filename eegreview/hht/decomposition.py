"""Empirical mode decomposition."""

import math
import operator

import numpy as np
from numpy.typing import ArrayLike

from eegreview.hht.long_signals import decompose_any_length


def emd(signals: ArrayLike, max_imfs: int = 8) -> np.ndarray:
    """Split each signal into intrinsic mode functions (IMFs), fastest first, and a residue.

    It runs on the calling thread without the GIL, so threads may share out a batch.

    Parameters
    ----------
    signals : array-like of shape (..., n)
        No signal affects another. One with fewer than three extrema is all residue, and one that
        holds a NaN or an infinity gives NaN in all its parts.
    max_imfs : int
        The most IMFs to extract.

    Returns
    -------
    numpy.ndarray of shape (..., max_imfs + 1, n)
        Float64 in the signal's unit. Unused IMFs are zero, the residue is last, and the parts sum
        to the signal.

    Examples
    --------
    >>> signal = eegreview.open_recording("patient1_day1.edf").read(0, 10, 12)
    >>> eegreview.emd(signal).shape
    (9, 512)
    """
    if operator.index(max_imfs) < 0:
        raise ValueError(f"max_imfs must be 0 or more, not {max_imfs}")
    samples = real_samples(signals)
    *batch, length = samples.shape
    rows = np.require(samples, requirements=["C", "A", "W"]).reshape(math.prod(batch), length)
    parts = np.empty((len(rows), max_imfs + 1, length))
    if parts.size:
        decompose_any_length(rows, parts)
    return parts.reshape(*batch, max_imfs + 1, length)


def real_samples(signals: ArrayLike) -> np.ndarray:
    """As float64 with time on the last axis; NaN where a masked array is masked."""
    if np.iscomplexobj(signals):
        raise TypeError("signals must be real, not complex")
    if isinstance(signals, np.ma.MaskedArray):
        signals = np.where(np.ma.getmaskarray(signals), np.nan, signals.data)
    samples = np.asarray(signals, np.float64)
    if samples.ndim == 0:
        raise ValueError("signals must have an axis of time, not be one number")
    return samples
