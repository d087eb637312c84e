"""Extrema and zero crossings of a signal scaled to a peak of 1, found 64 samples at a time."""

from numpy import uint64

from eegreview.kernels.emd_constants import LEVEL, WORD
from eegreview.kernels.source.simd import LANES, Pointer, above, count_bits, load, lowest_bit, step


@step
def find_extrema(signal: Pointer, length: int, places: Pointer) -> tuple[int, int]:
    """Writes the places of the extrema, which alternate in kind; counts them and the crossings."""
    count = crossings = 0
    one, last_bit = uint64(1), uint64(WORD - 1)
    level = uint64(0)
    rose = uint64(signal[1] - signal[0] > LEVEL)
    was_positive = uint64(signal[0] > LEVEL)
    for first in range(0, length - 1, WORD):
        rises = falls = positive = uint64(0)
        for lane in range(0, WORD, LANES):
            if first + lane >= length - 1:
                break
            following = load(signal, first + lane + 1)
            change = following - load(signal, first + lane)
            rises |= above(change, LEVEL) << uint64(lane)
            falls |= above(-LEVEL, change) << uint64(lane)
            positive |= above(following, LEVEL) << uint64(lane)
        inside = ~uint64(0) >> uint64(max(first + WORD - (length - 1), 0))
        level |= ~(rises | falls) & inside
        crossings += count_bits((positive ^ (positive << one | was_positive)) & inside)
        turns = (rises ^ (rises << one | rose)) & inside
        rose, was_positive = rises >> last_bit, positive >> last_bit
        found = count + count_bits(turns)
        # Eight at a time, wanted or not: a loop of the exact length would be mispredicted.
        while count < found:
            for slot in range(count, count + 8):
                places[slot] = first + lowest_bit(turns)
                turns &= turns - one
            count += 8
        count = found
    if level:
        count = _find_among_plateaus(signal, length, places)
    return count, crossings


@step
def _find_among_plateaus(signal: Pointer, length: int, places: Pointer) -> int:
    """A flat top or bottom is one extremum, at its middle."""
    count = direction = since = 0
    for index in range(length - 1):
        change = signal[index + 1] - signal[index]
        heading = int(change > LEVEL) - int(change < -LEVEL)
        twice = since + index
        # Halves round to even, which shifts neither way on average.
        places[count] = (twice + (twice >> 1 & 1)) >> 1
        count += heading * direction < 0
        direction = heading if heading else direction
        since = index + 1 if heading else since
    return count
