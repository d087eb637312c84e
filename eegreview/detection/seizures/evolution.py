"""Evolution: a seizure's rhythm slows and its spectrum changes, while a normal rhythm stays."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.detection.constants import Constants
from eegreview.detection.seizures.features import BANDS
from eegreview.detection.seizures.frames import Frames
from eegreview.detection.seizures.pooling import leading_shares

REACH = 10
"""Frames to each side that count."""
_LAG = 7


@dataclass(frozen=True)
class EvolutionWeights(Constants):
    """Log-odds for each unit of a measure, and how far a measure may count."""

    slowing: float = 2.2
    most_slowing: float = 0.6
    change: float = 2.5
    usual_change: float = 0.23
    most_change: float = 0.5
    suspect: tuple[float, float] = (-2.0, -1.0)
    """Log-odds at which a change begins to count, and counts in full."""


def evolution_log_odds(
    frames: Frames, log_odds: np.ndarray, weights: EvolutionWeights
) -> dict[str, np.ndarray]:
    """For each of these consecutive frames, given the networks' `log_odds`."""
    around = frames.values[:, :, 1]
    shares = leading_shares(around, frames.live)
    slowing = -(_slope(frames.log_frequency) * shares).sum(axis=1)
    change = (_change(around[..., BANDS], frames.live) * shares).sum(axis=1)
    change = weights.change * (np.minimum(change, weights.most_change) - weights.usual_change)
    # The quiet seconds before an onset see a change too, and must not join the mark.
    change = np.minimum(change, change * np.interp(log_odds, weights.suspect, (0, 1)))
    return {
        "Slowing of the rhythm": weights.slowing
        * slowing.clip(-weights.most_slowing, weights.most_slowing),
        "Evolution of the spectrum": change,
    }


def _slope(values: np.ndarray) -> np.ndarray:
    """Over `REACH` frames, by least squares; nearer 0 where few frames are known."""
    known, times = np.isfinite(values), np.linspace(-1, 1, 2 * REACH + 1)

    def summed(array: np.ndarray, power: int) -> np.ndarray:
        padded = np.pad(np.where(known, array, 0.0), ((REACH, REACH), (0, 0)))
        return (sliding_window_view(padded, len(times), axis=0) @ times**power).astype(array.dtype)

    count, time, square = (summed(np.ones(values.shape), power) for power in range(3))
    mean_time = time / np.maximum(count, 1)
    return (summed(values, 1) - mean_time * summed(values, 0)) / (square - mean_time * time + 1)


def _change(spectra: np.ndarray, live: np.ndarray) -> np.ndarray:
    """How far the shapes of the spectrum before and after differ, each up to `_LAG` frames away."""
    places = np.arange(live.size).reshape(live.shape)
    before, after = places.copy(), places.copy()
    for lag in range(1, _LAG + 1):
        np.copyto(before[lag:], places[:-lag], where=live[:-lag])
        np.copyto(after[:-lag], places[lag:], where=live[lag:])
    rows = spectra.reshape(live.size, -1)
    change = rows.take(after, axis=0) - rows.take(before, axis=0)
    return np.nan_to_num(np.sqrt(np.einsum("tpb,tpb->tp", change, change) / rows.shape[1]))
