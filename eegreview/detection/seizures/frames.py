"""A stretch of a recording as one frame a second, each with its surroundings."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from eegreview.detection.pairs import MIN_PAIRS, read_pairs
from eegreview.detection.seizures import features
from eegreview.recording.recording import Recording

_SURROUNDINGS = 3
_MARGIN = features.REACH + _SURROUNDINGS


@dataclass(frozen=True, eq=False)
class Frames:
    values: np.ndarray
    """(frames, 18, 2, features): at that second, and on average around it; NaN for a dead pair."""

    @classmethod
    def of(cls, signals: np.ndarray) -> Self:
        """Frame k is centred on second k of these signals."""
        now = features.frame_features(signals)
        return cls(np.stack([now, running_mean(now, np.ones(2 * _SURROUNDINGS + 1))], axis=2))

    @classmethod
    def read(cls, recording: Recording, first: int, last: int) -> Self:
        """Those centred on seconds `first` to `last`, both included."""
        span = (first - _MARGIN, last + _MARGIN)
        signals = read_pairs(recording, *span, features.FILTERS, features.RATE)
        return cls(cls.of(signals).values[_MARGIN:-_MARGIN])

    @property
    def live(self) -> np.ndarray:
        """(frames, 18)"""
        return np.isfinite(self.values[:, :, 0, 0])

    @property
    def judged(self) -> np.ndarray:
        """(frames,) whether enough pairs carry a signal."""
        return self.live.sum(axis=1) >= MIN_PAIRS

    @property
    def rhythmic_power(self) -> np.ndarray:
        """(frames, 18) the logarithm of the power at 2-16 Hz times its rhythmicity."""
        now, names = self.values[:, :, 0], features.NAMES
        bands = now[..., names.index("power 2-3") : names.index("power 16-21")]
        rhythm = now[..., [name.startswith("rhythm") for name in names]].max(axis=-1)
        relative = np.exp(2 * bands).sum(axis=-1) * np.maximum(rhythm, 0.05)
        return 2 * now[..., names.index("amplitude")] + np.log(relative)


def running_mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Along the first axis, over what is not NaN: an edge neither raises nor lowers it."""
    reach, known = len(weights) // 2, np.isfinite(values)
    ends = [(reach, reach)] + [(0, 0)] * (values.ndim - 1)

    def summed(array: np.ndarray) -> np.ndarray:
        padded = np.pad(array.astype(np.float32), ends)
        total = np.zeros(array.shape, np.float32)
        for shift, weight in enumerate(weights.tolist()):
            total += weight * padded[shift : shift + len(array)]
        return total

    with np.errstate(invalid="ignore"):
        return summed(np.where(known, values, 0)) / summed(known)
