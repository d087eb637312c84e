"""`wavelet-pnn`: statistics of two Haar levels, read by a probabilistic neural network."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from eegreview.heart.shapes import PEAK, Shapes

_HALF = 32
_SMOOTHING = 0.35  # the Parzen window, in standard deviations
_BATCH = 256
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class WaveletPnn:
    method: ClassVar[str] = "wavelet-pnn"
    symbols: ClassVar[str] = "NLRAV/"
    mean: np.ndarray
    spread: np.ndarray
    patterns: np.ndarray
    classes: np.ndarray

    @classmethod
    def fit(cls, shapes: Shapes, classes: np.ndarray) -> "WaveletPnn":
        """`classes` are positions in `symbols`."""
        rows = _features(shapes)
        mean, spread = rows.mean(axis=0), rows.std(axis=0) * _SMOOTHING
        patterns = ((rows - mean) / spread).astype(np.float16)
        return cls(mean, spread, patterns, classes.astype(np.uint8))

    def probabilities(self, shapes: Shapes) -> np.ndarray:
        rows = ((_features(shapes) - self.mean) / self.spread).astype(np.float32)
        patterns = self.patterns.astype(np.float32)
        half_norms = (patterns**2).sum(axis=1) / 2
        members = np.eye(len(self.symbols), dtype=np.float32)[self.classes]
        density = np.empty((len(rows), len(self.symbols)))
        for first in range(0, len(rows), _BATCH):
            exponents = rows[first : first + _BATCH] @ patterns.T - half_norms
            exponents -= exponents.max(axis=1, keepdims=True)
            density[first : first + _BATCH] = np.exp(exponents.clip(min=-50)) @ members
        return density / density.sum(axis=1, keepdims=True)


def haar_step(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The low and the high band."""
    even, odd = samples[:, ::2], samples[:, 1::2]
    return (even + odd) / np.sqrt(2), (even - odd) / np.sqrt(2)


def _features(shapes: Shapes) -> np.ndarray:
    beat = shapes.windows[:, PEAK - _HALF : PEAK + _HALF]
    beat = beat - beat.mean(axis=1, keepdims=True)
    low, high = haar_step(beat)
    statistics = [each for band in (high, *haar_step(low)) for each in _statistics(band)]
    published = np.column_stack([*statistics, beat.var(axis=1), shapes.intervals])
    return np.column_stack([np.log(published + _TINY), shapes.context])


def _statistics(band: np.ndarray) -> list[np.ndarray]:
    """Power, the variance of the autocorrelation, and the smallest value over the largest."""
    count = band.shape[1]
    lagged = np.fft.irfft(abs(np.fft.rfft(band, 2 * count)) ** 2)[:, :count] / count
    power = lagged[:, 0]
    ratio = (-band.min(axis=1)).clip(min=1e-3) / band.max(axis=1).clip(min=1e-3)
    return [power, (lagged / (power[:, None] + _TINY)).var(axis=1), ratio]
