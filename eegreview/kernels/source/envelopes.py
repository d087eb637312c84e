"""The mean of the two cubic-spline envelopes, as one piecewise cubic.

The knots alternate (see `knots`), so an entry's neighbours in its own envelope lie two away,
and one pass over the list serves both envelopes.
"""

from typing import NamedTuple

import numpy as np

from eegreview.kernels.source.simd import LANES, Pointer, load, pointer, ramp, step, store


class Splines(NamedTuple):
    """Work space, an entry per knot. Widths and slopes run to the envelope's next knot."""

    times: Pointer
    values: Pointer
    widths: Pointer
    slopes: Pointer
    bends: Pointer
    """A sixth of the second derivative."""
    ratios: Pointer
    constant: Pointer
    linear: Pointer
    square: Pointer
    cube: Pointer


@step
def splines_in(work: np.ndarray) -> Splines:
    """Lay the splines out in the rows that follow the two of the signals."""
    size = work.shape[1]
    return Splines(
        pointer(work, 2 * size),
        pointer(work, 3 * size),
        pointer(work, 4 * size),
        pointer(work, 5 * size),
        pointer(work, 6 * size),
        pointer(work, 7 * size),
        pointer(work, 8 * size),
        pointer(work, 9 * size),
        pointer(work, 10 * size),
        pointer(work, 11 * size),
    )


@step
def subtract_mean_envelope(
    signal: Pointer, length: int, splines: Splines, first: int, stop: int, result: Pointer
) -> None:
    times, values = splines.times, splines.values
    for knot in range(first, stop - 2, LANES):
        width = load(times, knot + 2) - load(times, knot)
        store(splines.widths, knot, width)
        store(splines.slopes, knot, (load(values, knot + 2) - load(values, knot)) / width)
    _solve_bends(splines, first, stop)
    _join_pieces(splines, first, stop)
    start = 0
    for knot in range(first + 1, stop - 2):
        end = length if knot == stop - 3 else min(int(times[knot + 1]), length)
        constant, linear = splines.constant[knot], splines.linear[knot]
        square, cube = splines.square[knot], splines.cube[knot]
        time = ramp() + (start - times[knot])
        # What runs past the end of a piece is overwritten by the next.
        for sample in range(start, end, LANES):
            mean = ((time * cube + square) * time + linear) * time + constant
            store(result, sample, load(signal, sample) - mean)
            time = time + float(LANES)
        start = max(start, end)


@step
def _solve_bends(splines: Splines, first: int, stop: int) -> None:
    """Thomas's algorithm with not-a-knot ends; an envelope of three knots is a parabola.

    The envelopes take turns, so that one's division runs while the other waits for its own.
    """
    widths, slopes, bends, ratios = splines.widths, splines.slopes, splines.bends, splines.ratios
    ratio = bend = other_ratio = other_bend = 0.0
    for knot in range(first + 2, stop - 2):
        left, right = widths[knot - 2], widths[knot]
        turn = slopes[knot] - slopes[knot - 2]
        diagonal = 2 * (left + right)
        opens, closes = knot < first + 4, knot >= stop - 4
        if opens and closes:
            diagonal, left, right = 3 * (left + right), 0.0, 0.0
        elif opens:
            turn *= right / (left + right)
            diagonal, left, right = left + 2 * right, 0.0, right - left
        elif closes:
            turn *= left / (left + right)
            diagonal, left, right = 2 * left + right, left - right, 0.0
        inverse = 1 / (diagonal - left * ratio)
        ratios[knot], bends[knot] = right * inverse, (turn - left * bend) * inverse
        ratio, other_ratio = other_ratio, right * inverse
        bend, other_bend = other_bend, (turn - left * bend) * inverse
    bend = other_bend = 0.0
    for knot in range(stop - 3, first + 1, -1):
        bend, other_bend = other_bend, bends[knot] - ratios[knot] * bend
        bends[knot] = other_bend
    for knot in range(first, first + 2):
        change = bends[knot + 2] - bends[knot + 4] if knot + 6 < stop else 0.0
        bends[knot] = bends[knot + 2] + change * widths[knot] / widths[knot + 2]
    for knot in range(stop - 2, stop):
        change = bends[knot - 2] - bends[knot - 4] if knot - 6 >= first else 0.0
        bends[knot] = bends[knot - 2] + change * widths[knot - 2] / widths[knot - 4]


@step
def _join_pieces(splines: Splines, first: int, stop: int) -> None:
    """From each knot to the next of either kind: half its own cubic and half the other's."""
    times, values, bends = splines.times, splines.values, splines.bends
    for knot in range(first, stop - 2, LANES):
        width, bend, next_bend = (
            load(splines.widths, knot),
            load(bends, knot),
            load(bends, knot + 2),
        )
        store(splines.ratios, knot, (next_bend - bend) / width)
        slope = load(splines.slopes, knot) - width * (bend * 2.0 + next_bend)
        store(splines.slopes, knot, slope)
    for knot in range(first + 1, stop - 2, LANES):
        shift = load(times, knot) - load(times, knot - 1)
        cube, square = load(splines.ratios, knot - 1), load(bends, knot - 1) * 3.0
        linear, constant = load(splines.slopes, knot - 1), load(values, knot - 1)
        constant = ((cube * shift + square) * shift + linear) * shift + constant
        linear = (cube * shift * 3.0 + square * 2.0) * shift + linear
        square = cube * shift * 3.0 + square
        store(splines.constant, knot, (constant + load(values, knot)) * 0.5)
        store(splines.linear, knot, (linear + load(splines.slopes, knot)) * 0.5)
        store(splines.square, knot, (square + load(bends, knot) * 3.0) * 0.5)
        store(splines.cube, knot, (cube + load(splines.ratios, knot)) * 0.5)
