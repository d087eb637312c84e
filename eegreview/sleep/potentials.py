"""The 19 scalp potentials that sleep and the background are measured on, and their spectra."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from eegreview.detection.spikes.scalp import RATE, read_scalp
from eegreview.electrodes import TEN_TWENTY
from eegreview.recording.filters import Filters, butterworth_gain, each_band
from eegreview.recording.fourier import spectrum_of
from eegreview.recording.recording import Recording

_FILTERS = Filters(0.2, 45.0, (50.0, 60.0), clinical=True)
_HIGHEST_HZ = 32


def rows_of(electrodes: str) -> list[int]:
    """Give the rows of electrodes, named with spaces between them."""
    return [TEN_TWENTY.index(name) for name in electrodes.split()]


def pairs_of(values: np.ndarray, pairs: str) -> np.ndarray:
    """Derive pairs such as `F3-C3 F4-C4` from signals or complex spectra of the 19 electrodes."""
    rows = rows_of(pairs.replace("-", " "))
    return values[rows[::2]] - values[rows[1::2]]


def pairs_recorded(recorded: np.ndarray, pairs: str) -> np.ndarray:
    """Tell, from a mask of the 19 electrodes, where both electrodes of each pair are recorded."""
    rows = rows_of(pairs.replace("-", " "))
    return recorded[rows[::2]] & recorded[rows[1::2]]


PAIRS_BY_SIDE = ("T7-P7 P7-O1 F3-C3 C3-P3 P3-O1", "T8-P8 P8-O2 F4-C4 C4-P4 P4-O2")
"""The longitudinal pairs of the left and the right, without those near the eyes."""
OCCIPITAL, FRONT = rows_of("O1 O2"), rows_of("F3 Fz F4")


@dataclass(frozen=True, eq=False)
class Potentials:
    """Whole seconds of the electrodes of `TEN_TWENTY`, against their average, at `RATE`."""

    signals: np.ndarray
    """(19, samples) in µV; 0 where there is no good signal."""
    recorded: np.ndarray
    """(19, seconds): False where an electrode is bad or missing, and at most filled in."""

    @classmethod
    def read(cls, recording: Recording, start: int, stop: float) -> Self:
        seconds = math.ceil(stop - start - 1e-6)
        signals = np.zeros((len(TEN_TWENTY), seconds * RATE), np.float32)
        known = np.zeros(signals.shape, bool)
        for scalp in read_scalp(recording, start, start + seconds, _FILTERS):
            first = scalp.first - start * RATE
            own = slice(first, first + scalp.signals.shape[1])
            signals[:, own], known[:, own] = scalp.signals, scalp.recorded()
        return cls(signals, known.reshape(len(signals), seconds, RATE).min(axis=2))


def window_spectra(signals: np.ndarray, seconds: float, hop: float) -> np.ndarray:
    """Fourier transform Hann windows as (..., windows, bins), the bins 1 / `seconds` Hz apart.

    The squared magnitudes of a band's bins add up to its power in µV².
    """
    length = round(seconds * RATE)
    windows = np.lib.stride_tricks.sliding_window_view(signals, length, axis=-1)
    windows = windows[..., :: round(hop * RATE), :]
    taper = np.hanning(length + 1)[:-1]
    taper = (taper * np.sqrt(2 / (taper**2).sum())).astype(np.float32)
    centred = windows - windows.mean(axis=-1, keepdims=True)
    centred *= taper
    # A copy, so that the higher half of each spectrum is freed.
    return spectrum_of(centred)[..., : round(_HIGHEST_HZ * seconds)].copy()


def band_passed(signals: np.ndarray, low: float, high: float) -> np.ndarray:
    """Filter (rows, samples) between two frequencies, with mirrored ends."""
    margin = 2 * RATE
    padded = np.pad(signals, ((0, 0), (margin, margin)), "reflect")
    (filtered,) = each_band(padded, RATE, [butterworth_gain(low, high)])
    return filtered[:, margin:-margin]


def band_power(power: np.ndarray, low: float, high: float) -> np.ndarray:
    """Add the squared bins of `window_spectra` from `low` up to, but without, `high` Hz."""
    per_hertz = power.shape[-1] / _HIGHEST_HZ
    return power[..., math.ceil(low * per_hertz) : math.ceil(high * per_hertz)].sum(axis=-1)


def quantile_over(values: np.ndarray, recorded: np.ndarray, share: float = 0.5) -> np.ndarray:
    """Take a quantile over the first axis: of the recorded rows, or of all where none is."""
    counted = recorded | ~recorded.any(axis=0)
    ranks = np.rint((counted.sum(axis=0) - 1) * share).astype(int)
    return np.take_along_axis(np.sort(np.where(counted, values, np.inf), axis=0), ranks[None], 0)[0]
