"""Canonical correlation between the EEG and itself one sample earlier, for a run of steps.

Signals are cut into tiles one step long. A step lies on the border of two tiles, which are its
window, and is unmixed from `CONTEXT_TILES` on either side.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

STEP_SECONDS = 2.0
CONTEXT_TILES = 4

# Duplicate, flat and average-referenced channels leave directions that hold only rounding.
_SMALLEST_VARIANCE_SHARE = 1e-9
_SMALLEST_VARIANCE = 1e-4  # µV²


@dataclass(frozen=True)
class Unmixing:
    """Components come in falling autocorrelation; those past the rank are zero."""

    filters: np.ndarray
    """(steps, components, channels): gives components of unit variance over the context."""
    patterns: np.ndarray
    """(steps, channels, components): each one's µV on the channels."""


def tiled(samples: np.ndarray, tile: int) -> np.ndarray:
    """(channels, samples) as (tiles, channels, tile)."""
    return samples.reshape(len(samples), -1, tile).transpose(1, 0, 2)


def unmix(samples: np.ndarray, tile: int) -> Unmixing:
    """One step for each tile border that has its whole context in `samples`."""
    now = tiled(samples, tile)
    before = tiled(np.concatenate([samples[:, :1], samples[:, :-1]], axis=1), tile)
    # A tile's first sample is left out, so that no step reaches past its context.
    now, before = now[..., 1:], before[..., 1:]
    c_xx, c_xy, c_yy = (
        _over_context(left @ right.mT) / (tile - 1)
        for left, right in ((now, now), (now, before), (before, before))
    )
    whiten_x, whiten_y = _whitening(c_xx), _whitening(c_yy)
    coupling = whiten_x.mT @ c_xy @ whiten_y
    weights = whiten_x @ np.linalg.eigh(coupling @ coupling.mT).eigenvectors[..., ::-1]
    return Unmixing(weights.mT, c_xx @ weights)


def _over_context(per_tile: np.ndarray) -> np.ndarray:
    taper = np.hanning(2 * CONTEXT_TILES + 2)[1:-1]
    return sliding_window_view(per_tile, len(taper), axis=0) @ (taper / taper.sum())


def _whitening(covariance: np.ndarray) -> np.ndarray:
    variance, axes = np.linalg.eigh(covariance)
    floor = np.maximum(variance[:, -1:] * _SMALLEST_VARIANCE_SHARE, _SMALLEST_VARIANCE)
    return axes * np.where(variance > floor, np.maximum(variance, floor) ** -0.5, 0)[:, None]
