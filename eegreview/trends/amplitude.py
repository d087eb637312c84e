"""Amplitude-integrated EEG and the suppression ratio."""

from collections.abc import Callable

import numpy as np

from eegreview.kernels.quantiles import running_quantile
from eegreview.recording.filters import each_band
from eegreview.trends.epochs import TrendSignals, known_mean, running_mean, running_sum

_AEEG_BAND = (2.0, 15.0)
_AEEG_SLOPE = 12 / 20  # 12 dB a decade, which makes up for what the skull takes
_AEEG_UNITY_HZ = 10.0
_AEEG_SMOOTHING = 0.5  # seconds
_MARGIN_SECONDS = 15.0
_MARGIN_QUANTILES = (0.1, 0.9)
_SUPPRESSED_MICROVOLTS = 5.0
_SHORTEST_SUPPRESSION = 0.5  # seconds
_RINGING_MICROVOLTS, _BEND_SECONDS = 15.0, 0.05
_MEDIAN_SECONDS, _MEDIAN_RATE = 4.0, 20.0


def aeeg_margins(stretch: TrendSignals) -> np.ndarray:
    """Measure the lower and the upper margin as (2, epochs), in µV from peak to peak."""
    samples, rate = stretch.samples, stretch.rate
    length = 2 ** int(np.ceil(np.log2(samples.shape[1])))
    padded = np.pad(np.nan_to_num(samples), ((0, 0), (0, length - samples.shape[1])))
    (filtered,) = each_band(padded, rate, [_aeeg_gain])
    rectified = np.where(np.isnan(samples), np.nan, np.abs(filtered[:, : samples.shape[1]]))
    # A rectified sine's mean is 1/π of its height from peak to peak.
    envelope = np.pi * running_mean(known_mean(rectified, 0), max(round(_AEEG_SMOOTHING * rate), 1))
    ranked = np.sort(stretch.windows(envelope, _MARGIN_SECONDS))
    ranks = np.outer(_MARGIN_QUANTILES, np.isfinite(ranked).sum(axis=1)).astype(int)
    return ranked[np.arange(len(ranked)), ranks]


def suppressed_share(
    stretch: TrendSignals, read_without_high_pass: Callable[[], TrendSignals] | None = None
) -> np.ndarray:
    """Measure the share of each epoch in which most traces stay within ±5 µV for half a second.

    The high-pass rings into the flat stretches beside large slow bursts. Where that may have
    happened the traces are read without it too, and judged about their running median.
    """
    suppressed = _lasting(np.abs(stretch.samples) <= _SUPPRESSED_MICROVOLTS, stretch.rate)
    if read_without_high_pass and _may_ring(stretch):
        samples = read_without_high_pass().samples
        deviation = np.abs(samples - _running_median(samples, stretch.rate))
        suppressed |= _lasting(deviation <= _SUPPRESSED_MICROVOLTS, stretch.rate)
    known = np.isfinite(stretch.samples).sum(axis=0)
    most = np.where(known > 0, 2 * suppressed.sum(axis=0) > known, np.nan)
    return known_mean(stretch.windows(most), -1)


def _lasting(quiet: np.ndarray, rate: float) -> np.ndarray:
    count = max(round(_SHORTEST_SUPPRESSION * rate), 1)
    begins = running_sum(quiet, 0, count - 1) == count
    return running_sum(begins, count - 1, 0) > 0


def _may_ring(stretch: TrendSignals) -> bool:
    """Whether most traces are large at one time, and without faster waves at another."""
    lag = max(round(_BEND_SECONDS * stretch.rate), 1)
    samples = stretch.samples[:, ::lag]
    most = np.isfinite(samples).sum(axis=0) / 2
    if not ((np.abs(samples) > _RINGING_MICROVOLTS).sum(axis=0) > most).any():
        return False
    smooth = _lasting(np.abs(np.diff(samples, 2)) <= 2 * _SUPPRESSED_MICROVOLTS, stretch.rate / lag)
    return bool((smooth.sum(axis=0) > most[1:-1]).any())


def _running_median(samples: np.ndarray, rate: float) -> np.ndarray:
    """It follows drift, and stays at the level of a flat stretch however large the bursts."""
    stride = max(round(rate / _MEDIAN_RATE), 1)
    reach = max(round(_MEDIAN_SECONDS / 2 * rate / stride), 1)
    medians = running_quantile(samples[:, ::stride], reach, 0.5)
    return medians.repeat(stride, axis=1)[:, : samples.shape[1]]


def _aeeg_gain(hertz: np.ndarray) -> np.ndarray:
    low, high = _AEEG_BAND
    inside = (np.clip(hertz, low, high) / _AEEG_UNITY_HZ) ** _AEEG_SLOPE
    return inside * np.minimum(hertz / low, 1) ** 6 / np.maximum(hertz / high, 1) ** 12
