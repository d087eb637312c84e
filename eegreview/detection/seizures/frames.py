"""A stretch of a recording as one frame a second, each with its surroundings."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from eegreview.detection.pairs import MIN_PAIRS, read_pairs
from eegreview.detection.seizures import features
from eegreview.kernels.catalogue import with_surroundings
from eegreview.recording.recording import Recording

_SURROUNDINGS = 3
_MARGIN = features.REACH + _SURROUNDINGS


@dataclass(frozen=True, eq=False)
class Frames:
    values: np.ndarray
    """(frames, 18, 2, features): at that second, and on average around it; NaN for a dead pair."""
    log_frequency: np.ndarray
    """(frames, 18) of the dominant rhythm; NaN for a dead pair."""

    @classmethod
    def of(cls, signals: np.ndarray) -> Self:
        """Describe (18, samples) signals. Frame k is centred on second k."""
        now, log_frequency = features.frame_features(signals)
        values = np.empty((*now.shape[:2], 2, now.shape[2]), np.float32)
        with_surroundings(np.ascontiguousarray(now, np.float32), _SURROUNDINGS, values)
        return cls(values, log_frequency)

    @classmethod
    def read(cls, recording: Recording, first: int, last: int) -> Self:
        """Read the frames centred on seconds `first` to `last`, both included."""
        # Time outside the recording is not worth its features.
        low = min(max(first - _MARGIN, -1), last)
        high = max(min(last + _MARGIN, math.ceil(recording.span) + 1), low + 1)
        read = cls.of(read_pairs(recording, low, high, features.FILTERS, features.RATE))
        seconds = np.arange(first, last + 1)
        # The first and the last frame of any signals are dead.
        return read[(seconds - low).clip(0, high - low)]

    def __getitem__(self, frames: slice | np.ndarray) -> Self:
        return type(self)(self.values[frames], self.log_frequency[frames])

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
        """(frames, 18)"""
        return features.rhythmic_power(self.values[:, :, 0])
