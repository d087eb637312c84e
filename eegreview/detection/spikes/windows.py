"""The samples of all electrodes around each candidate, read in place by compiled loops."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.detection.spikes.candidates import Candidates
from eegreview.detection.spikes.morphology import REACH
from eegreview.detection.spikes.scalp import RATE, Scalp
from eegreview.kernels.catalogue import change_products, mix, sizes_and_jitter


@dataclass(frozen=True, eq=False)
class PeakWindows:
    """Each has `REACH` samples before its peak, and is turned so that the peak is negative."""

    padded: np.ndarray
    """(19, samples), mirrored beyond the ends of the stretch."""
    starts: np.ndarray
    signs: np.ndarray

    @classmethod
    def of(cls, scalp: Scalp, candidates: Candidates) -> Self:
        padded = np.pad(scalp.signals, ((0, 0), (REACH, REACH)), "reflect")
        starts = candidates.samples.astype(np.int64)
        return cls(np.ascontiguousarray(padded, np.float32), starts, candidates.signs)

    def of_electrodes(self, electrodes: np.ndarray) -> np.ndarray:
        """Give one electrode of each window, as (candidates, samples)."""
        windows = sliding_window_view(self.padded, 2 * REACH, axis=1)
        return windows[electrodes, self.starts] * self.signs[:, None]

    def between(self, start: float, stop: float) -> np.ndarray:
        """Give (candidates, 19, samples) between these seconds from each peak, not turned over."""
        first, last = _offsets(start, stop)
        windows = sliding_window_view(self.padded, last - first, axis=1).swapaxes(0, 1)
        return windows[self.starts + first]

    def mixed(self, weights: np.ndarray, start: float = -2.0, stop: float = 2.0) -> np.ndarray:
        """Mix the electrodes by (candidates, views, 19) weights, into a trace for each view."""
        first, last = _offsets(start, stop)
        traces = np.zeros((*weights.shape[:2], last - first), np.float32)
        turned = np.ascontiguousarray(weights * self.signs[:, None, None], np.float32)
        mix(self.padded, self.starts + first, turned, traces)
        return traces

    def change_products(self, offsets: np.ndarray, lag: int) -> np.ndarray:
        """Give the (candidates, 19, 19) products of the changes that begin at these samples."""
        products = np.empty((len(self.starts), len(self.padded), len(self.padded)), np.float32)
        # Whole vectors, of which the last is filled up with zeros.
        changes = np.zeros((len(self.padded), -(-len(offsets) // 32) * 32), np.float32)
        change_products(self.padded, self.starts, offsets.astype(np.uint32), lag, changes, products)
        return products

    def sizes_and_jitter(self, start: float, stop: float) -> tuple[np.ndarray, np.ndarray]:
        """Give each electrode's largest absolute value, and its mean absolute second difference."""
        first, last = _offsets(start, stop)
        sizes, jitter = np.empty((2, len(self.starts), len(self.padded)), np.float32)
        sizes_and_jitter(self.padded, self.starts + first, last - first, sizes, jitter)
        return sizes, jitter


def _offsets(start: float, stop: float) -> tuple[int, int]:
    return REACH + round(start * RATE), REACH + round(stop * RATE)
