"""Instantaneous amplitude and frequency of IMFs, and their energy over time and frequency."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegreview.hht.decomposition import real_samples

_FINEST_DEFAULT_STEP = 0.5
_MOST_DEFAULT_STEPS = 256


class HilbertSpectrum(NamedTuple):
    frequencies: np.ndarray
    """(bins,) the middle of each bin in Hz, from 0."""
    times: np.ndarray
    """(columns,) the middle of each column in seconds from the first sample."""
    energy: np.ndarray
    """(..., bins, columns) squared amplitude summed over the IMFs: µV² for IMFs in µV."""


def instantaneous(imfs: ArrayLike, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Give the amplitude and the frequency in Hz of each IMF's analytic signal, at each sample.

    Where the amplitude nearly vanishes the frequency means little, and may be negative.
    """
    _check_positive(rate=rate)
    real = real_samples(imfs)
    length = real.shape[-1]
    if length < 2:
        return np.abs(real), np.zeros_like(real)
    with np.errstate(invalid="ignore"):
        # The inverse transform drops what is imaginary at 0 Hz and at half the rate, as it must.
        imaginary = np.fft.irfft(np.fft.rfft(real) * -1j, length)
        turn = np.diff(np.arctan2(imaginary, real)) / (2 * np.pi)
    turn -= np.rint(turn)
    frequency = np.empty_like(real)
    frequency[..., 1:-1] = (turn[..., 1:] + turn[..., :-1]) * (rate / 2)
    frequency[..., [0, -1]] = turn[..., [0, -1]] * rate
    return np.sqrt(real * real + imaginary * imaginary), frequency


def hilbert_spectrum(
    imfs: ArrayLike,
    rate: float,
    *,
    frequency_step: float | None = None,
    max_frequency: float | None = None,
    time_step: float | None = None,
) -> HilbertSpectrum:
    """Spread the energy of IMFs over frequency and time.

    Parameters
    ----------
    imfs : array-like of shape (..., IMFs, n)
        What `emd` returns, with or without the residue. A row with fewer than three extrema, and
        each row's mean, carry no energy. A signal with a NaN gives NaN throughout.
    rate : float
        The sampling rate in Hz.
    frequency_step : float, optional
        The width of a bin in Hz: 0.5, or `rate` / 512 if that is more.
    max_frequency : float, optional
        Where the bins end; half the rate unless given.
    time_step : float, optional
        Seconds to average into a column. Without it, a column is one sample.

    Returns
    -------
    HilbertSpectrum
        Its `frequencies` are in Hz and its `times` in seconds. Its `energy`, of shape
        (..., frequencies, times), is the squared amplitude, so a sine of 10 µV gives 100 µV².

    Examples
    --------
    >>> signal = eegreview.open_recording("patient1_day1.edf").read(0, 10, 12)
    >>> eegreview.hilbert_spectrum(eegreview.emd(signal), 256, time_step=0.5).times.size
    4
    """
    _check_positive(
        rate=rate, frequency_step=frequency_step, max_frequency=max_frequency, time_step=time_step
    )
    modes = np.atleast_2d(real_samples(imfs))
    *batch, _, length = modes.shape
    width = frequency_step or max(_FINEST_DEFAULT_STEP, rate / 2 / _MOST_DEFAULT_STEPS)
    bins = round((max_frequency or rate / 2) / width) + 1
    samples = np.arange(length)
    column = (samples / max((time_step or 0) * rate, 1) + 1e-9).astype(np.intp)
    sizes = np.bincount(column)
    energy = np.zeros((*batch, bins, len(sizes)))
    for signal in np.ndindex(*batch):
        if not np.isfinite(modes[signal]).all():
            energy[signal] = np.nan
            continue
        for mode in filter(_oscillates, modes[signal]):
            amplitude, frequency = instantaneous(mode - mode.mean(), rate)
            row = np.rint(frequency / width).astype(np.intp)
            shown = (row >= 0) & (row < bins)
            cells = row[shown] * len(sizes) + column[shown]
            np.add.at(energy[signal].ravel(), cells, (amplitude**2 / sizes[column])[shown])
    times = np.bincount(column, samples) / sizes / rate
    return HilbertSpectrum(np.arange(bins) * float(width), times, energy)


def _oscillates(mode: np.ndarray) -> bool:
    changes = np.diff(mode)
    rising = changes[np.abs(changes) > 1e-13 * np.abs(mode).max(initial=0)] > 0
    return int(np.count_nonzero(rising[1:] != rising[:-1])) >= 3


def _check_positive(**numbers: float | None) -> None:
    for name, number in numbers.items():
        if number is not None and not 0 < number < math.inf:
            raise ValueError(f"{name} must be a positive number, not {number}")
