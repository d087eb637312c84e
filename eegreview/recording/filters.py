"""Zero-phase filters and resampling. Missing samples stay missing, and spread nowhere."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.recording.fourier import quick_length, shortest_quick_length, signals_of, spectrum_of

Gain = Callable[[np.ndarray], np.ndarray]
"""What a filter keeps of the amplitude at each frequency in Hz."""

_NOTCH_QUALITY = 30
_LONGEST_BRIDGE = 0.1  # seconds; a longer hole is filtered like a gap


@dataclass(frozen=True)
class Filters:
    """Butterworth filters (high-pass of order 2, low-pass of order 4), forward and back."""

    low: float | None = None
    """High-pass corner in Hz."""
    high: float | None = None
    """Low-pass corner in Hz."""
    notches: tuple[float, ...] = ()
    clinical: bool = False
    """Keep 71 % of the amplitude at a corner, as EEG machines do, instead of 50 %."""

    @property
    def margin(self) -> float:
        """Seconds after which a cut edge has faded to about a millionth."""
        cycles = 4.0 if self.clinical else 3.2
        return max(cycles / self.low if self.low else 0.0, 3.0 if self.notches else 0.5)


READING_FILTERS = Filters(1.0, 70.0, clinical=True)


def apply_filters(
    samples: np.ndarray, rate: float, filters: Filters, spare: tuple[float, float] = (0.0, 0.0)
) -> np.ndarray:
    """Filter along the last axis. Saying that `spare` seconds at each end are unused saves work."""
    if samples.shape[-1] < 2 or filter_gain(filters, rate, 2) is None:
        return samples
    if np.isfinite(samples).all():
        return _filter_unbroken(samples, rate, filters, spare)
    rows = samples.reshape(-1, samples.shape[-1])
    filtered = np.full(rows.shape, np.nan)
    for row, result in zip(rows, filtered, strict=True):
        known = np.flatnonzero(np.isfinite(row))
        breaks = np.flatnonzero(np.diff(known) > 1 + _LONGEST_BRIDGE * rate) + 1
        for run in np.split(known, breaks) if known.size else ():
            bridged = np.interp(np.arange(run[0], run[-1] + 1), run, row[run])
            result[run] = _filter_unbroken(bridged, rate, filters, (0.0, 0.0))[run - run[0]]
    return filtered.reshape(samples.shape)


def resampling_ratio(rate: float, new_rate: float) -> Fraction:
    return (Fraction(new_rate) / Fraction(rate)).limit_denominator(4096)


def resample(samples: np.ndarray, rate: float, new_rate: float) -> np.ndarray:
    """Resample signals along the last axis. The first sample keeps its time."""
    ratio = resampling_ratio(rate, new_rate)
    if ratio == 1:
        return samples
    missing = ~np.isfinite(samples)
    whole = _bridged(samples) if missing.any() else samples
    result = _polyphase(whole, ratio)
    if whole is not samples:
        nearest = np.rint(np.arange(result.shape[-1]) / float(ratio)).astype(int)
        result[missing.take(nearest, axis=-1, mode="clip")] = np.nan
    return result


@lru_cache(maxsize=8)
def resampling_taps(ratio: Fraction) -> np.ndarray:
    """Design the low-pass filter that `scipy.signal.resample_poly` uses for this ratio."""
    factor = max(ratio.numerator, ratio.denominator)
    taps = np.sinc(np.arange(-10 * factor, 10 * factor + 1) / factor)
    taps *= np.kaiser(len(taps), 5.0)
    return taps * ratio.numerator / taps.sum()


def each_band(signals: np.ndarray, rate: float, gains: Sequence[Gain]) -> Iterator[np.ndarray]:
    """Filter finite signals along their last axis into one band after another, in float32.

    The ends meet, so pad signals whose ends matter. A gain is cached: define it once.
    """
    count = signals.shape[-1]
    length = shortest_quick_length(count)
    if length > count:
        signals = np.pad(signals, [(0, 0)] * (signals.ndim - 1) + [(0, length - count)])
    spectrum = spectrum_of(signals.astype(np.float32, copy=False))
    for gain in _band_gains(tuple(gains), rate, length):
        yield signals_of(spectrum * gain, length)[..., :count]


@cache
def butterworth_gain(low: float, high: float, order: int = 2) -> Gain:
    """Make the gain of a band-pass of this order, run forward and back, for `each_band`."""

    def gain(hertz: np.ndarray) -> np.ndarray:
        rising, falling = (hertz / low) ** (2 * order), (hertz / high) ** (2 * order)
        return rising / (1 + rising) / (1 + falling)

    return gain


@lru_cache(maxsize=32)
def _band_gains(gains: tuple[Gain, ...], rate: float, length: int) -> np.ndarray:
    return np.array([gain(np.fft.rfftfreq(length, 1 / rate)) for gain in gains], np.float32)


def _polyphase(samples: np.ndarray, ratio: Fraction) -> np.ndarray:
    """The values of `resample_poly` with edge padding, without the second it takes to import."""
    up, down, taps = ratio.numerator, ratio.denominator, resampling_taps(ratio)
    count = -(-samples.shape[-1] * up // down)
    result = np.empty((*samples.shape[:-1], count), np.result_type(samples.dtype, np.float32))
    if not result.size:
        return result
    reach = len(taps) // up + 1
    padded = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(reach, reach)], "edge")
    for phase in range(min(up, count)):
        last, offset = divmod(phase * down + len(taps) // 2, up)
        own, out = taps[offset::up][::-1].copy(), result[..., phase::up]
        windows = sliding_window_view(padded[..., reach + last + 1 - len(own) :], len(own), -1)
        out[:] = np.einsum("...k,k->...", windows[..., ::down, :][..., : out.shape[-1], :], own)
    return result


def _bridged(samples: np.ndarray) -> np.ndarray:
    rows = samples.reshape(-1, samples.shape[-1])
    whole = np.zeros(rows.shape)
    for row, result in zip(rows, whole, strict=True):
        if (known := np.flatnonzero(np.isfinite(row))).size:
            result[:] = np.interp(np.arange(len(row)), known, row[known])
    return whole.reshape(samples.shape)


def _filter_unbroken(
    samples: np.ndarray, rate: float, filters: Filters, spare: tuple[float, float]
) -> np.ndarray:
    """By FFT: the values of `sosfiltfilt`, without the second it takes to import."""
    count = samples.shape[-1]
    before, after = (max(round((filters.margin - seconds) * rate), 0) for seconds in spare)
    length = quick_length(before + count + after)
    # Mirrored ends keep the level and the rhythm, so that an edge does not ring.
    widths = [(0, 0)] * (samples.ndim - 1) + [(before, length - before - count)]
    spectrum = np.fft.rfft(np.pad(np.asarray(samples, float), widths, "reflect"))
    if (gain := filter_gain(filters, rate, length)) is not None:
        spectrum *= gain
    return np.fft.irfft(spectrum, length)[..., before : before + count]


@lru_cache(maxsize=32)
def filter_gain(filters: Filters, rate: float, length: int) -> np.ndarray | None:
    """Give the gain at each frequency of an FFT; None where no filter lies below Nyquist."""
    angle = 2 * np.pi * np.fft.rfftfreq(length)
    warped = np.tan(angle / 2)
    corner = math.sqrt(2) - 1 if filters.clinical else 1.0
    gains = []
    for notch in filters.notches:
        if notch < rate / 2:
            centre = 2 * math.pi * notch / rate
            distance = (np.cos(angle) - math.cos(centre)) ** 2
            width = math.tan(centre / _NOTCH_QUALITY / 2) * np.sin(angle)
            gains.append(distance / (distance + width**2))
    if filters.low and filters.low < rate / 2:
        ratio = (warped / math.tan(math.pi * filters.low / rate)) ** 4
        gains.append(ratio / (ratio + corner))
    if filters.high and filters.high < rate / 2:
        gains.append(1 / (1 + corner * (warped / math.tan(math.pi * filters.high / rate)) ** 8))
    return np.prod(gains, axis=0) if gains else None
