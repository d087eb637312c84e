"""Sifting signals of minutes and hours.

Somewhere in a long signal there is always one more riding wave, so sifting the whole until none
is left takes hundreds of passes, which flatten the amplitude everywhere else. After a number of
passes that falls with the length, only the stretches around riding waves are sifted further
(the local EMD of Rilling, Flandrin and Gonçalvès 2003).
"""

import numpy as np
from numba import njit

from eegreview.hht.envelopes import Splines, subtract_mean_envelope
from eegreview.hht.extrema import LEVEL, find_extrema
from eegreview.hht.knots import place_knots
from eegreview.hht.sifting import MAX_SIFTS, MIN_EXTREMA, decompose
from eegreview.hht.simd import Pointer, pointer, step
from eegreview.hht.work_space import splines_in, work_space

SIFTED_SAMPLES = 6_000_000
"""Whole passes times length, per IMF."""
MIN_WHOLE_SIFTS = 20
_ROUNDS = 100
_SIFTS_PER_ROUND = 20
_CORE = 6
"""Extrema on each side of a riding wave that are sifted in full."""
_FADE = 8
"""Further extrema over which sifting fades out."""


def decompose_any_length(signals: np.ndarray, parts: np.ndarray) -> None:
    """As `decompose`, from which it differs only where a signal is long."""
    length = signals.shape[1]
    whole_sifts = max(SIFTED_SAMPLES // length, MIN_WHOLE_SIFTS)
    if whole_sifts >= MAX_SIFTS:
        decompose(signals, parts)
        return
    for signal, rows in zip(signals, parts, strict=True):
        peak = np.abs(signal).max()
        rows[:] = 0.0 if np.isfinite(peak) else np.nan
        rows[-1] += signal
        split = np.empty((1, 2, length))
        for imf in rows[:-1]:
            if not np.ptp(rows[-1]) > LEVEL * peak:
                break
            decompose(rows[-1:], split, whole_sifts)
            if not split[0, 0].any():
                break
            work, places = work_space(length)
            work[0, :length] = split[0, 0] / peak
            _sift_riding_waves(length, work, places, np.zeros_like(places))
            imf[:] = work[0, :length] * peak
            rows[-1] -= imf


@njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
def _sift_riding_waves(length: int, work: np.ndarray, places: np.ndarray, near: np.ndarray) -> None:
    """In place, on the first row of `work`."""
    mode, spare, splines = pointer(work, 0), pointer(work, work.shape[1]), splines_in(work)
    for _ in range(_ROUNDS):
        count, crossings = find_extrema(mode, length, pointer(places, 0))
        if abs(count - crossings) <= 1:
            return
        for wave in range(count - 1):
            if not _rides(mode, places[wave], places[wave + 1]):
                continue
            before, after = wave - _CORE, wave + 1 + _CORE
            start, rise = 0, 0
            if before - _FADE >= 0:
                start, rise = places[before - _FADE], places[before] - places[before - _FADE]
            stop, fall = length, 0
            if after + _FADE < count:
                stop, fall = places[after + _FADE], places[after + _FADE] - places[after]
            stretch = pointer(work, start)
            _sift_stretch(stretch, stop - start, rise, fall, spare, pointer(near, 0), splines)


@step
def _rides(mode: Pointer, place: int, next_place: int) -> bool:
    return (mode[place] > LEVEL) == (mode[next_place] > LEVEL)


@step
def _sift_stretch(
    mode: Pointer,
    length: int,
    rise: int,
    fall: int,
    sifted: Pointer,
    places: Pointer,
    splines: Splines,
) -> None:
    """Until nothing rides between the first `rise` and the last `fall` samples, where it fades."""
    for _ in range(_SIFTS_PER_ROUND):
        count, _crossings = find_extrema(mode, length, places)
        riding = False
        for wave in range(count - 1):
            if rise <= places[wave] < length - fall:
                riding |= _rides(mode, places[wave], places[wave + 1])
        if count < MIN_EXTREMA or not riding:
            return
        first, stop = place_knots(mode, length, places, count, splines.times, splines.values)
        subtract_mean_envelope(mode, length, splines, first, stop, sifted)
        for sample in range(length):
            depth = min((sample + 1) / (rise + 1), (length - sample) / (fall + 1), 1.0)
            mode[sample] += depth * depth * (3 - 2 * depth) * (sifted[sample] - mode[sample])
