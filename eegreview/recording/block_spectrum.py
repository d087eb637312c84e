"""One Fourier transform of a block's channels, from which every filter and rate is derived."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from eegreview.recording.filters import (
    Filters,
    filter_gain,
    resampling_ratio,
    resampling_taps,
)
from eegreview.recording.fourier import quick_length, signals_of, spectrum_of

_LARGEST = 1e6  # µV from the mean; beyond it the rounding of float32 would show in other seconds
_AT_ONCE = 8  # channels: enough to fill the FFT's vectors, and little memory
_NEGLIGIBLE = 1e-6
_TRANSITION = 1.25  # times the lower Nyquist frequency, where the resampling filter has closed


class BlockSpectrum:
    """Channels of one whole rate, from one whole second to another, each transformed on first use.

    What it gives is what `read_traces` gives, to the precision of float32, except within a
    filter's margin of its ends and of the seconds that are `broken`.
    """

    def __init__(
        self, read: Callable[[list[int]], np.ndarray], rate: int, first: int, last: int
    ) -> None:
        self.first, self._seconds = first, last - first
        self._read, self._rate = read, rate
        self._padded = quick_length(self._seconds)
        self._spectra: dict[int, np.ndarray] = {}
        self._means: dict[int, float] = {}
        self._broken: dict[int, np.ndarray] = {}
        self._latest: tuple[object, np.ndarray] | None = None

    def broken(self, indices: Sequence[int]) -> np.ndarray:
        """Tell in which seconds each channel lacks a sample, as (channels, seconds)."""
        self._transform(indices)
        return np.array([self._broken[index] for index in indices])

    def filtered(self, indices: Sequence[int], filters: Filters, rate: int) -> np.ndarray:
        """Filter and resample channels, as (channels, samples) of float32. Do not write to them."""
        key = tuple(indices), filters, rate
        if self._latest is None or self._latest[0] != key:
            self._latest = None
            self._latest = key, self._inverse(indices, filters, rate)
        return self._latest[1]

    def _transform(self, indices: Sequence[int]) -> None:
        new = [index for index in indices if index not in self._spectra]
        for first in range(0, len(new), _AT_ONCE):
            self._transform_new(new[first : first + _AT_ONCE])

    def _transform_new(self, new: list[int]) -> None:
        centred = np.zeros((len(new), self._padded * self._rate), np.float32)
        for index, samples, row in zip(new, self._read(new), centred, strict=True):
            seconds = samples.reshape(self._seconds, self._rate)
            with np.errstate(invalid="ignore", over="ignore"):
                broken = ~(np.maximum(seconds.max(axis=1), -seconds.min(axis=1)) < _LARGEST)
                levels = seconds[~broken, 0]
                mean = float(levels.mean()) if len(levels) else 0.0
                np.subtract(samples, mean, out=row[: len(samples)], casting="unsafe")
            row.reshape(-1, self._rate)[np.flatnonzero(broken)] = 0
            self._broken[index], self._means[index] = broken, mean
        self._spectra.update(zip(new, spectrum_of(centred), strict=True))

    def _inverse(self, indices: Sequence[int], filters: Filters, rate: int) -> np.ndarray:
        self._transform(indices)
        gain, half = _gain(filters, self._rate, rate, self._padded), self._padded * rate // 2
        folded = np.zeros((len(indices), half + 1), np.complex64)
        for index, row in zip(indices, folded, strict=True):
            spectrum = self._spectra[index]
            if len(gain) > len(spectrum):
                spectrum = np.concatenate([spectrum, spectrum[-2::-1].conj()])
            passed = spectrum[: len(gain)] * gain
            row[: len(passed)] = passed[: half + 1]
            # What the filter leaves above the new Nyquist frequency folds back below it.
            aliased = passed[half:].conj()
            row[half + 1 - len(aliased) :] += aliased[::-1]
        signals = signals_of(folded, 2 * half)[:, : self._seconds * rate]
        if not filters.low:
            signals += np.array([self._means[index] for index in indices], np.float32)[:, None]
        return signals


@lru_cache(maxsize=16)
def _gain(filters: Filters, rate: int, new_rate: int, seconds: int) -> np.ndarray:
    """Of filtering and resampling together, up to the last frequency at which anything passes."""
    gain = filter_gain(filters, rate, rate * seconds)
    gain = np.ones(rate * seconds // 2 + 1) if gain is None else gain
    if new_rate != rate:
        bins = math.ceil(_TRANSITION * min(rate, new_rate) * seconds / 2)
        ratio = resampling_ratio(rate, new_rate)
        taps = resampling_taps(ratio) / ratio.numerator
        angles = np.linspace(0, 2 * np.pi * bins / (seconds * rate * ratio.numerator), 2048)
        lags = np.arange(len(taps)) - len(taps) // 2
        response = np.array([np.cos(angle * lags) @ taps for angle in angles])
        gain = np.concatenate([gain, gain[-2::-1]])[: bins + 1] * np.interp(
            np.arange(bins + 1), np.linspace(0, bins, len(angles)), response
        )
    passing = np.flatnonzero(np.abs(gain) > _NEGLIGIBLE).max(initial=0) + 1
    return (gain[:passing] * math.sqrt(new_rate / rate)).astype(np.float32)
