"""Runs and periodic patterns: discharges of one field that follow each other closely."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import fmean, median

from eegreview.electrodes import side_of
from eegreview.events.event import Event

_FEWEST_IN_RUN = 3
_LONGEST_GAP_IN_RUN = 1.2  # seconds
_LONGEST_GAP_IN_LONG_RUN = 2.5
_BROAD = 6  # electrodes
# The ACNS asks for six cycles, most of which differ from the one before by less than half.
_FEWEST_PERIODIC = 6
_MOST_UNEVEN = 1.5
_FEWEST_IN_LONG_PATTERN = 20
_LONGEST_MEAN_INTERVAL = 1.5
_LEAST_REGULAR = 0.4  # share of the discharges
LONGEST_PERIOD = 4.0
"""Seconds. No run reaches across a longer pause."""
_MOSTLY = 0.75
_RECENT = 8  # discharges whose electrodes a newcomer is compared with

_Site = tuple[frozenset[str], int, bool]
"""A discharge's electrodes, their hemisphere, and whether they are many."""


@dataclass(frozen=True)
class Run:
    """When a run of discharges occurs, and how regularly. The findings name and locate it."""

    members: tuple[int, ...]
    """Positions among the spikes that were given, in order of time."""
    onset: float
    end: float
    rate: float
    """Discharges a second, from the median interval."""
    periodic: bool

    @property
    def duration(self) -> float:
        return self.end - self.onset


def discharge_runs(spikes: Sequence[Event]) -> list[Run]:
    """Find the runs among spikes, by onset. A spike belongs to one at most, and most to none."""
    peaks = [spike.middle for spike in spikes]
    runs = []
    for chain in _chains(spikes, peaks):
        for members in _runs_in(chain, peaks):
            times = [peaks[n] for n in members]
            interval = median(b - a for a, b in pairwise(times))
            if interval > 0:
                onset, end = spikes[members[0]].onset, spikes[members[-1]].end
                runs.append(Run(tuple(members), onset, end, 1 / interval, _is_periodic(times)))
    return sorted(runs, key=lambda run: run.onset)


def _chains(spikes: Sequence[Event], peaks: list[float]) -> list[list[int]]:
    """Independent foci that fire in turn make separate chains, and get separate verdicts."""
    sites = [_site_of(spike.electrodes) for spike in spikes]
    chains: list[list[int]] = []
    recent: list[list[int]] = []
    for n in sorted(range(len(spikes)), key=peaks.__getitem__):
        recent = [chain for chain in recent if peaks[n] - peaks[chain[-1]] <= LONGEST_PERIOD]
        shared = [_fit(sites[n], [sites[m] for m in chain[-_RECENT:]]) for chain in recent]
        if any(shared):
            recent[shared.index(max(shared))].append(n)
        else:
            chains.append([n])
            recent.append(chains[-1])
    return [chain for chain in chains if len(chain) >= _FEWEST_IN_RUN]


def _fit(own: _Site, others: list[_Site]) -> float:
    """Score how well a field fits a chain's: not at all if they keep to opposite hemispheres.

    The maximum of a generalised discharge wanders, so a broad field fits any other a little.
    """
    field, hemisphere, is_broad = own
    opposed, best = 0, 0.0
    for other, its_hemisphere, is_also_broad in others:
        opposed += hemisphere * its_hemisphere < 0
        if (overlap := len(field & other) + 0.5 * (is_broad or is_also_broad)) > best:
            best = overlap
    return 0.0 if opposed >= _MOSTLY * len(others) else best


@lru_cache(maxsize=4096)
def _site_of(electrodes: tuple[str, ...]) -> _Site:
    field = frozenset(electrodes or [""])
    return field, _hemisphere(field), len(field) >= _BROAD


def _hemisphere(field: frozenset[str]) -> int:
    """-1 or 1 where nearly all of a field's electrodes lie left or right, and else 0."""
    sides = Counter(side_of(name) for name in field if name)
    left, right = sides["left"], sides["right"]
    return (right > left) - (left > right) if max(left, right) >= _MOSTLY * (left + right) else 0


def _runs_in(chain: list[int], peaks: list[float]) -> Iterator[list[int]]:
    """The longer and the more even a run, the longer the pauses that it may have."""
    if _is_periodic([peaks[n] for n in chain]):
        yield chain
        return
    for part in _split(chain, peaks, _LONGEST_GAP_IN_LONG_RUN):
        if len(part) >= _FEWEST_PERIODIC:
            yield part
        else:
            yield from _split(part, peaks, _LONGEST_GAP_IN_RUN)


def _split(chain: list[int], peaks: list[float], longest_gap: float) -> Iterator[list[int]]:
    gaps = [peaks[after] - peaks[before] for before, after in pairwise(chain)]
    cuts = [n + 1 for n, gap in enumerate(gaps) if gap > longest_gap]
    for first, last in pairwise([0, *cuts, len(chain)]):
        if last - first >= _FEWEST_IN_RUN:
            yield chain[first:last]


def _is_periodic(times: list[float]) -> bool:
    """Apply the ACNS's rule to all of them, or to each six cycles of a long and dense run.

    A long pattern fluctuates, and a detector misses some of its discharges.
    """
    intervals = [after - before for before, after in pairwise(times)]
    even = [max(a, b) <= _MOST_UNEVEN * min(a, b) for a, b in pairwise(intervals)]
    if len(times) >= _FEWEST_PERIODIC and 2 * sum(even) > len(even):
        return True
    if len(times) < _FEWEST_IN_LONG_PATTERN or fmean(intervals) > _LONGEST_MEAN_INTERVAL:
        return False
    pairs = _FEWEST_PERIODIC - 1
    starts = (n for n in range(len(even) - pairs + 1) if 2 * sum(even[n : n + pairs]) > pairs)
    regular = {n + step for n in starts for step in range(_FEWEST_PERIODIC + 1)}
    return len(regular) >= _LEAST_REGULAR * len(times)
