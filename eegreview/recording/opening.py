"""From a path to a recording."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import edfio
import numpy as np

from eegreview.errors import EegReviewError
from eegreview.recording.labels import channel_from_label
from eegreview.recording.memory import ArraySource
from eegreview.recording.recording import Recording


class _EdfSource:
    def __init__(self, signals: Sequence[edfio.EdfSignal], span: float) -> None:
        self._signals, self._span = signals, span

    def read(self, indices: Sequence[int], first: int, count: int) -> np.ndarray:
        rate = self._signals[indices[0]].sampling_frequency
        start, stop = first / rate, (first + count) / rate
        return np.array([self._signals[index].get_data_slice(start, stop) for index in indices])

    def fingerprint(self) -> str:
        return ArraySource(
            [s.get_data_slice(0, min(self._span, 60)) for s in self._signals]
        ).fingerprint()


def open_recording(path: str | PathLike[str]) -> Recording:
    """Reads the header only; samples are read when asked for."""
    path = Path(path)
    try:
        edf = edfio.read_edf(path, lazy_load_data=True)
    except (OSError, ValueError) as error:
        raise EegReviewError(f"{path}: {error}") from error
    channels = tuple(channel_from_label(s.label, s.sampling_frequency) for s in edf.signals)
    return Recording(
        path, "EDF", channels, ((0.0, edf.duration),), _EdfSource(edf.signals, edf.duration)
    )


def find_recordings(paths: Iterable[Path]) -> list[Path]:
    """The files themselves, and one path for each recording under the folders."""
    return [f for path in paths for f in (sorted(path.rglob("*.edf")) if path.is_dir() else [path])]
