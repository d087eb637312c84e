"""The baseline: how a second differs from this recording's own EEG in the minutes around it."""

from dataclasses import dataclass

import numpy as np

from eegreview.detection.constants import Constants, positive
from eegreview.detection.seizures.features import NAMES
from eegreview.detection.seizures.frames import Frames
from eegreview.detection.seizures.pooling import shares_of
from eegreview.kernels.quantiles import running_quantile

REACH = 90
"""Frames to each side that count."""


@dataclass(frozen=True)
class BaselineWeights(Constants):
    quiet_share: float = positive(0.2)
    """The quantile of the amplitude that stands for the baseline."""
    rise: float = 0.7
    """Log-odds for each unit of the logarithm of the amplitude."""
    usual_rise: float = 0.25
    most_rise: float = 1.2
    usual_share: float = positive(0.3)
    """The quantile of the log-odds that stands for the usual EEG."""
    usual: tuple[float, ...] = (-3.45, -1.73, -1.3)
    """The usual log-odds, from plain background to status epilepticus."""
    discounts: tuple[float, ...] = (0.0, 0.86, 0.0)
    """What is taken off for each of `usual`."""
    enough_seconds: tuple[float, float] = (50, 110)
    """For the discount to begin, and to count in full."""


def baseline_log_odds(
    frames: Frames, log_odds: np.ndarray, weights: BaselineWeights
) -> dict[str, np.ndarray]:
    """For each of these consecutive frames, given their `log_odds` so far."""
    return {
        "Amplitude above this recording's baseline": weights.rise
        * (_rise(frames, weights) - weights.usual_rise),
        "Likeness to this recording's usual EEG": -_discount(frames.judged, log_odds, weights),
    }


def _rise(frames: Frames, weights: BaselineWeights) -> np.ndarray:
    """A seizure that fills the window shows no rise, and is judged by its look."""
    amplitude = np.where(frames.live, frames.values[:, :, 1, NAMES.index("amplitude")], np.nan)
    rise = np.nan_to_num(amplitude - _running_quantile(amplitude, weights.quiet_share))
    return (rise * shares_of(frames.live)).sum(axis=1).clip(0, weights.most_rise)


def _discount(judged: np.ndarray, log_odds: np.ndarray, weights: BaselineWeights) -> np.ndarray:
    """Where the EEG always looks a little like a seizure, as a child's sleep may, it takes more.

    The discount fades out as the usual EEG nears the operating point: that is status epilepticus.
    """
    usual = np.nan_to_num(
        _running_quantile(np.where(judged, log_odds, np.nan), weights.usual_share)
    )
    discount = np.interp(usual, weights.usual, weights.discounts)
    seconds = np.convolve(judged, np.ones(2 * REACH + 1))[REACH:-REACH]
    return discount * np.interp(seconds, weights.enough_seconds, (0, 1))


def _running_quantile(values: np.ndarray, share: float) -> np.ndarray:
    """Along the first axis, over what is not NaN."""
    return running_quantile(values.T, REACH, min(max(share, 0.0), 0.99)).T
