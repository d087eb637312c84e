"""Sifting only the stretches around the riding waves of a long signal."""

import numpy as np
from numba import njit

from eegreview.kernels.emd_constants import LEVEL
from eegreview.kernels.source.envelopes import Splines, splines_in, subtract_mean_envelope
from eegreview.kernels.source.extrema import find_extrema
from eegreview.kernels.source.knots import place_knots
from eegreview.kernels.source.sifting import MIN_EXTREMA
from eegreview.kernels.source.simd import Pointer, pointer, step

_ROUNDS = 100
_SIFTS_PER_ROUND = 20
_CORE = 6
"""Extrema on each side of a riding wave that are sifted in full."""
_FADE = 8
"""Further extrema over which sifting fades out."""


@njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
def sift_riding_waves(length: int, work: np.ndarray, places: np.ndarray, near: np.ndarray) -> None:
    """Sift the first row of `work` in place."""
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
