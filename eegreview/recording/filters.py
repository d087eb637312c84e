"""Zero-phase filters and resampling, for one unbroken stretch at a time."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np


@dataclass(frozen=True)
class Filters:
    low: float | None = None
    """High-pass corner in Hz."""
    high: float | None = None
    """Low-pass corner in Hz."""
    notches: tuple[float, ...] = ()

    @property
    def margin(self) -> float:
        """Seconds after which a cut edge has faded to about a millionth."""
        return max(3.2 / self.low if self.low else 0.0, 3.0 if self.notches else 0.5)


def apply_filters(samples: np.ndarray, rate: float, filters: Filters) -> np.ndarray:
    from scipy import signal

    sections = _sections(filters, rate)
    if sections is None or samples.shape[-1] < 2:
        return samples
    # Mirrored ends keep the level and the rhythm, so that an edge does not ring.
    pad = min(samples.shape[-1] - 1, round(filters.margin * rate))
    return signal.sosfiltfilt(sections, samples, padtype="even", padlen=pad)


def resampling_ratio(rate: float, new_rate: float) -> Fraction:
    return (Fraction(new_rate) / Fraction(rate)).limit_denominator(4096)


def resample(samples: np.ndarray, rate: float, new_rate: float) -> np.ndarray:
    """The first sample keeps its time."""
    from scipy import signal

    ratio = resampling_ratio(rate, new_rate)
    if ratio == 1:
        return samples
    return signal.resample_poly(samples, ratio.numerator, ratio.denominator, -1, padtype="edge")


@lru_cache(maxsize=64)
def _sections(filters: Filters, rate: float) -> np.ndarray | None:
    from scipy import signal

    parts = [
        signal.tf2sos(*signal.iirnotch(notch, 30, rate))
        for notch in filters.notches
        if notch < rate / 2
    ]
    if filters.low and filters.low < rate / 2:
        parts.append(signal.butter(2, filters.low, "highpass", fs=rate, output="sos"))
    if filters.high and filters.high < rate / 2:
        parts.append(signal.butter(4, filters.high, "lowpass", fs=rate, output="sos"))
    return np.vstack(parts) if parts else None
