"""Features that assume no shape: how far, how briefly and where a transient stands out."""

import numpy as np

from eegreview.detection.spikes.candidates import Candidates
from eegreview.detection.spikes.geometry import OPPOSITE, PLACES
from eegreview.detection.spikes.morphology import REACH, binned
from eegreview.detection.spikes.scalp import RATE, Scalp
from eegreview.detection.spikes.windows import PeakWindows
from eegreview.kernels.catalogue import power_around
from eegreview.recording.filters import butterworth_gain, each_band
from eegreview.recording.fourier import shortest_quick_length, signals_of, spectrum_of

SALIENCE = slice(360, 443)
"""Where these features lie in a row."""
POLARITY = SALIENCE.stop - 1
_BANDS = ((2.0, 7.0), (7.0, 16.0), (16.0, 36.0))  # Hz
_GAINS = tuple(butterworth_gain(low, high) for low, high in _BANDS)
_BIN = RATE // 16  # samples
_BINS = REACH // _BIN  # on each side of the peak
_COURSE = _BINS + np.array([-16, -10, -6, -3, -1, 2, 4, 7, 11, 17])
_TINY = 1e-9


def salience(
    scalp: Scalp,
    candidates: Candidates,
    windows: PeakWindows,
    neighbours: np.ndarray,
    traces: np.ndarray,
) -> list[np.ndarray]:
    """Give the columns of `SALIENCE`.

    `neighbours` is (candidates, 19, 4), and `traces` (candidates, views, samples).
    """
    starts = (scalp.first % _BIN + windows.starts) // _BIN
    return [
        *(
            m
            for power in _band_powers(scalp)
            for m in _standing_out(power, starts, candidates.electrodes)
        ),
        *_source(windows, candidates.electrodes, neighbours),
        *_repetition(traces[:, 0]),
        candidates.positive,
    ]


def _band_powers(scalp: Scalp) -> list[np.ndarray]:
    """For each band, (19, bins) from `_BINS` before the stretch, on the recording's own grid."""
    count, lead = scalp.signals.shape[1], scalp.first % _BIN
    length = shortest_quick_length((count + lead) // _BIN + 2 * _BINS + 2) * _BIN
    padded = np.pad(
        scalp.signals, ((0, 0), (REACH + lead, length - count - REACH - lead)), "reflect"
    )
    bins = (band.reshape(len(PLACES), -1, _BIN) for band in each_band(padded, RATE, _GAINS))
    return [np.square(each) @ np.ones(_BIN, np.float32) for each in bins]


def _log(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.log((above + _TINY) / (below + _TINY) + 1e-4) / 2


def _standing_out(
    power: np.ndarray, starts: np.ndarray, electrodes: np.ndarray
) -> list[np.ndarray]:
    """`power` is (19, bins) in one band, and each candidate's bins begin at one of `starts`."""
    rows, highest = np.arange(len(starts)), np.empty(len(starts), np.float32)
    event = np.empty((len(starts), len(power)), np.float32)
    blocks = np.empty((*event.shape, _BINS // 2), np.float32)
    course = np.empty((len(starts), 2 * _BINS + 1), np.float32)
    power_around(np.ascontiguousarray(power), starts, event, blocks, course, highest)
    blocks.sort()
    quiet, usual, loud = blocks[..., 3], blocks[..., 8], blocks[..., 13]
    own, whole = event[rows, electrodes], event.sum(axis=1, keepdims=True) + _TINY
    level = (event / whole * usual).sum(axis=1, keepdims=True)
    return [
        *(_log(own, each[rows, electrodes]) for each in (quiet, usual, loud)),
        *(_log(event.sum(axis=1), each.sum(axis=1)) for each in (quiet, usual, loud)),
        np.sort(_log(event, usual))[:, [2, 9, -3, -1]],
        _log(own, event.max(axis=1)),
        _log(own, event[rows, OPPOSITE[electrodes]]),
        _log(usual[rows, electrodes], np.sort(usual)[:, len(power) // 2]),
        _log(own, highest),
        _log(binned(course / whole, _COURSE), level),
    ]


def _source(
    windows: PeakWindows, electrodes: np.ndarray, neighbours: np.ndarray
) -> list[np.ndarray]:
    """Whether the whole complex, and not its peak alone, has a field that a brain could make."""
    rows = np.arange(len(electrodes))
    wide = windows.between(-0.16, 0.2)
    slopes = wide[..., 3:] - wide[..., :-3]
    power = np.einsum("nes,nes->ne", slopes, slopes) + _TINY
    total, own = power.sum(axis=1), power[rows, electrodes]
    regression = np.einsum("nes,ns->ne", slopes, slopes[rows, electrodes]) / own[:, None]
    laplacians = np.tile(np.eye(len(PLACES), dtype=np.float32), (len(rows), 1, 1))
    np.put_along_axis(laplacians, neighbours, -1 / neighbours.shape[2], axis=2)
    rough = laplacians @ slopes
    shares = power / total[:, None]
    return [
        np.sort(np.take_along_axis(regression, neighbours[rows, electrodes], axis=1))[:, 2:],
        regression[rows, OPPOSITE[electrodes]],
        (regression**2).sum(axis=1) * own / total,
        _log((rough**2).sum(axis=(1, 2)), total),
        _log(own, power.max(axis=1)),
        shares @ np.abs(PLACES[:, 0]),
        shares @ PLACES[:, 1],
        np.abs(shares @ PLACES[:, 0]),
    ]


def _repetition(traces: np.ndarray) -> list[np.ndarray]:
    """How well, and how large, the wave comes again before and after it."""
    slopes = np.diff(traces[:, ::2], axis=1, prepend=traces[:, :1])
    centre, before, length = REACH // 2, 8, 24
    template = slopes[:, centre - before :][:, :length]
    count = slopes.shape[1]
    padded = np.pad(template, ((0, 0), (0, count - length)))
    spectra = spectrum_of(slopes) * spectrum_of(padded).conj()
    products = count**0.5 * signals_of(spectra, count)[:, : count - length]
    sums = np.cumsum(np.pad(slopes**2, ((0, 0), (1, 0))), axis=1)
    energy = sums[:, length:count] - sums[:, : count - length]
    own = (template**2).sum(axis=1, keepdims=True) + _TINY
    match = 2 * products / (np.abs(energy) + own)
    at = centre - before
    earlier, later = match[:, : at - 14].max(axis=1), match[:, at + 14 :].max(axis=1)
    beside = match[:, at - 14 : at - 3].max(axis=1), match[:, at + 4 : at + 14].max(axis=1)
    return [np.minimum(earlier, later), np.maximum(earlier, later), *beside]
