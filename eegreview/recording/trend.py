"""The spectrogram of each hemisphere over a whole recording."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from eegreview.progress import Progress
from eegreview.recording.derivation import Derivation
from eegreview.recording.montages import (
    is_bad,
    lay_out,
    opening_montage,
    standard_montages,
)
from eegreview.recording.recording import Recording
from eegreview.recording.traces import rate_of, read_traces

WINDOW = 2.0
FREQUENCIES = np.arange(1, 41) / WINDOW
_MOST_COLUMNS = 1800
_MOST_TRACES = 8
_READ_SECONDS = 120.0
_PIECES = 40


@dataclass(frozen=True, eq=False)
class TrendPiece:
    names: tuple[str, ...]
    step: float
    """Seconds per column."""
    first: int
    power: np.ndarray
    """(names, frequencies, columns) in µV²/Hz; NaN where nothing was recorded."""


def trend_groups(recording: Recording) -> dict[str, list[Derivation]]:
    """Left and right; or one group, where the sides are not known."""
    chains = lay_out(opening_montage(recording, standard_montages()[0]), recording)
    traces = [t for chain in chains for t in chain if t.kind == "eeg" and not is_bad(recording, t)]
    groups = {side.title(): [t for t in traces if t.side == side] for side in ("left", "right")}
    if not all(groups.values()):
        groups = {"EEG": traces} if traces else {}
    return {name: each[:: math.ceil(len(each) / _MOST_TRACES)] for name, each in groups.items()}


def trend_pieces(opener: Callable[[], Recording], progress: Progress) -> Iterator[TrendPiece]:
    """Every window counts, however long the recording: a short seizure is never skipped."""
    recording = opener()
    groups = trend_groups(recording)
    per_column = max(math.ceil(recording.span / WINDOW / _MOST_COLUMNS), 1)
    step = per_column * WINDOW
    columns = math.ceil(recording.span / step)
    batch = max(math.ceil(columns / _PIECES), math.floor(_READ_SECONDS / step))
    for first in range(0, columns if groups else 0, batch):
        count = min(batch, columns - first)
        total = np.zeros((2, len(groups), count, len(FREQUENCIES)))
        start, stop = first * step, (first + count) * step
        for begin in np.arange(start, stop, _READ_SECONDS).tolist():
            progress(begin / recording.span, "")
            end = min(begin + _READ_SECONDS, stop)
            if not recording.segments_touching(begin, end):
                continue
            for number, traces in enumerate(groups.values()):
                sums, counts = _window_power(recording, traces, begin, end)
                column = (round((begin - start) / WINDOW) + np.arange(len(sums))) // per_column
                np.add.at(total[0, number], column, sums)
                np.add.at(total[1, number], column, counts)
        power = total[0] / np.where(total[1] > 0, total[1], np.nan)
        yield TrendPiece(tuple(groups), step, first, power.transpose(0, 2, 1))


def _window_power(
    recording: Recording, traces: list[Derivation], start: float, stop: float
) -> tuple[np.ndarray, np.ndarray]:
    """The sum over the traces, (windows, frequencies), and how many went into it."""
    rate = max(rate_of(recording, trace) for trace in traces)
    length = max(int(WINDOW * rate), 2)
    # The recording's last window is moved back, so that it is whole.
    times = start + np.arange(round((stop - start) / WINDOW)) * WINDOW
    times = np.where(times < recording.span, np.minimum(times, recording.span - WINDOW), times)
    samples = read_traces(recording, traces, times[0], stop + 2 / rate)
    firsts = np.floor((times - times[0]) * rate).astype(int)
    windows = samples.take(firsts[:, None] + np.arange(length), axis=1, mode="clip")
    taper = np.hanning(length + 2)[1:-1]
    spectra = np.fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * taper)
    below_nyquist = spectra[..., 1 : len(FREQUENCIES) + 1]
    power = np.full((*windows.shape[:2], len(FREQUENCIES)), np.nan)
    power[..., : below_nyquist.shape[2]] = 2 * np.abs(below_nyquist) ** 2 / (rate * taper @ taper)
    return np.nansum(power, axis=0), np.isfinite(power).sum(axis=0)
