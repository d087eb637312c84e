"""The knots of both envelopes in one list: even entries belong to one, odd to the other.

Past each end of the signal two knots of each envelope are mirrored (Rilling, Flandrin and
Gonçalvès 2003).
"""

from eegreview.kernels.emd_constants import LEVEL
from eegreview.kernels.source.simd import Pointer, step

MIRRORED = 4


@step
def place_knots(
    signal: Pointer, length: int, places: Pointer, count: int, times: Pointer, values: Pointer
) -> tuple[int, int]:
    """From three or more extrema. Returns the range of entries in use."""
    for index in range(count):
        times[MIRRORED + index] = places[index]
        values[MIRRORED + index] = signal[places[index]]
    first, last = MIRRORED, MIRRORED + count - 1
    before = _mirror(times, values, first, 1, count, 0.0, signal[0])
    after = _mirror(times, values, last, -1, count, length - 1.0, signal[length - 1])
    return first - before, last + after + 1


@step
def _mirror(
    times: Pointer,
    values: Pointer,
    outer: int,
    inward: int,
    count: int,
    edge: float,
    edge_value: float,
) -> int:
    """Adds knots beyond the extremum at `outer`, and returns how many."""
    second = values[outer + inward]
    beyond_second = second - edge_value if values[outer] > second else edge_value - second
    if beyond_second > -LEVEL:
        # The end swings as far as the second extremum, so it serves as a knot itself.
        times[outer - inward], values[outer - inward] = edge, edge_value
        for rank in range(MIRRORED - 1):
            _reflect(times, values, outer + rank * inward, outer - (rank + 2) * inward, edge)
        return MIRRORED
    added = min(MIRRORED, count - 1)
    axis = times[outer]
    if (2 * axis - times[outer + (added - 1) * inward] - edge) * inward <= 0:
        for rank in range(1, added + 1):
            _reflect(times, values, outer + rank * inward, outer - rank * inward, axis)
        return added
    # Mirrored about the outer extremum they would not reach the end. About the end they do,
    # and swapping neighbours keeps the two kinds alternating.
    added = min(MIRRORED, count & ~1)
    for rank in range(added):
        _reflect(times, values, outer + (rank ^ 1) * inward, outer - (rank + 1) * inward, edge)
    return added


@step
def _reflect(times: Pointer, values: Pointer, source: int, target: int, axis: float) -> None:
    times[target] = 2 * axis - times[source]
    values[target] = values[source]


@step
def straddle_zero(values: Pointer, first: int, stop: int) -> bool:
    """Whether no maximum lies below zero and no minimum above."""
    sign = 1.0 if (values[MIRRORED] > values[MIRRORED + 1]) == (first % 2 == 0) else -1.0
    for index in range(first, stop):
        if sign * values[index] < -LEVEL:
            return False
        sign = -sign
    return True
