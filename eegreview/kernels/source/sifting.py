"""The EMD kernel: sifting, and when it stops."""

import numpy as np
from numba import njit

from eegreview.kernels.source.envelopes import Splines, splines_in, subtract_mean_envelope
from eegreview.kernels.source.extrema import find_extrema
from eegreview.kernels.source.knots import place_knots, straddle_zero
from eegreview.kernels.source.simd import Pointer, pointer, step

MAX_MEAN_ENERGY = 0.2
"""Sifting goes on while the mean envelope holds more than this share of the energy."""
MIN_EXTREMA = 3
_SMALLEST_PEAK = 1e-300


@njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
def decompose(
    signals: np.ndarray, parts: np.ndarray, max_sifts: int, work: np.ndarray, ints: np.ndarray
) -> None:
    """Fill `parts`, which is (signals, IMFs + 1, samples)."""
    count, rows, length = parts.shape
    splines = splines_in(work)
    mode, spare, places = pointer(work, 0), pointer(work, work.shape[1]), pointer(ints, 0)
    for number in range(count):
        signal = pointer(signals, number * length)
        out = pointer(parts, number * rows * length)
        residue = pointer(parts, ((number + 1) * rows - 1) * length)
        peak = _peak(signal, length)
        if not peak < np.inf:
            _fill(out, 0, rows * length, np.nan)
            continue
        for sample in range(length):
            residue[sample] = signal[sample]
        found = 0
        while found < rows - 1 and peak > _SMALLEST_PEAK and length >= MIN_EXTREMA + 2:
            scale = 1 / peak
            for sample in range(length):
                mode[sample] = residue[sample] * scale
            is_imf, imf = _sift(mode, spare, length, max_sifts, places, splines)
            if not is_imf:
                break
            for sample in range(length):
                value = imf[sample] * peak
                out[found * length + sample] = value
                residue[sample] -= value
            found += 1
        _fill(out, found * length, (rows - 1) * length, 0.0)


@step
def _sift(
    mode: Pointer, before: Pointer, length: int, max_sifts: int, places: Pointer, splines: Splines
) -> tuple[bool, Pointer]:
    """Whether `mode` holds an IMF rather than a trend, and which of the two buffers has it."""
    first = stop = 0
    for sifts in range(max_sifts):
        extrema, crossings = find_extrema(mode, length, places)
        if extrema < MIN_EXTREMA:
            return False, mode
        if (
            sifts > 0
            and abs(extrema - crossings) <= 1
            and straddle_zero(splines.values, first, stop)
            and _changed_little(before, mode, length)
        ):
            break
        first, stop = place_knots(mode, length, places, extrema, splines.times, splines.values)
        subtract_mean_envelope(mode, length, splines, first, stop, before)
        mode, before = before, mode
    return True, mode


@njit(nogil=True, fastmath=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _changed_little(before: Pointer, after: Pointer, length: int) -> bool:
    change = energy = 0.0
    for sample in range(length):
        difference = before[sample] - after[sample]
        change += difference * difference
        energy += before[sample] * before[sample]
    return change < MAX_MEAN_ENERGY * energy


@step
def _peak(signal: Pointer, length: int) -> float:
    """The largest magnitude; NaN if any sample is."""
    peak, missing = 0.0, False
    for sample in range(length):
        size = abs(signal[sample])
        peak = size if size > peak else peak
        missing |= size != size
    return np.nan if missing else peak


@step
def _fill(target: Pointer, start: int, stop: int, value: float) -> None:
    for index in range(start, stop):
        target[index] = value
