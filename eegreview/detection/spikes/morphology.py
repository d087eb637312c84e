"""The measures of a pointed wave that a reader goes by, for many traces at once."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from eegreview.detection.spikes.scalp import RATE
from eegreview.kernels.catalogue import flank

REACH = 2 * RATE
"""Samples of context on each side of a peak."""


@dataclass(frozen=True, eq=False)
class Flank:
    """One side of each peak, down to its foot."""

    height: np.ndarray
    samples: np.ndarray
    half_samples: np.ndarray
    """Until half of the height is lost."""
    steepest: np.ndarray
    wave: np.ndarray
    """How far the slow wave beyond the foot rises above the baseline."""
    wave_swing: np.ndarray
    """How far it falls again."""
    wave_samples: np.ndarray
    """From the peak to the top of that wave."""


def span(traces: np.ndarray, start: float, stop: float) -> np.ndarray:
    """Of traces with their peak at `REACH`, the part between these seconds from the peak."""
    return traces[..., REACH + round(start * RATE) : REACH + round(stop * RATE)]


def flanks(traces: np.ndarray) -> tuple[Flank, Flank]:
    """Measure the rise and the fall of (count, samples) traces that peak upwards at `REACH`."""
    if traces.shape[1] < 2 * REACH:
        raise ValueError("a trace must reach as far after its peak as before it")
    traces = np.require(traces, np.float32, ["C", "W"])
    return _flank(traces, -1), _flank(traces, 1)


def base_samples(rise: Flank, fall: Flank) -> np.ndarray:
    """The length of each wave, from its width at half height: the feet are lost in noise."""
    return np.maximum(np.rint(2 * (rise.half_samples + fall.half_samples)), 2)


def _flank(traces: np.ndarray, step: int) -> Flank:
    measures = np.empty((7, len(traces)), np.float32)
    flank(traces, REACH, step, measures)
    height, foot, half, steepest, wave, swing, top = measures
    return Flank(height, foot.astype(int), half, steepest, wave, swing, top.astype(int))


def binned(traces: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The mean of the samples (last axis) between each two `edges`."""
    within = traces[..., edges[0] : edges[-1]]
    means = within.reshape(-1, within.shape[-1]) @ _averaging(tuple(edges.tolist()))
    return means.reshape(*traces.shape[:-1], len(edges) - 1)


@cache
def _averaging(edges: tuple[int, ...]) -> np.ndarray:
    sizes = np.diff(edges)
    return np.diag(1 / sizes).repeat(sizes, axis=0).astype(np.float32)
