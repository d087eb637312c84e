"""The foci of a recording, which the groups, the trends and the report all share.

They are drawn from everything that the model proposes, so that no verdict and no position of the
sensitivity slider moves a spike from one focus to another.
"""

import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from weakref import WeakKeyDictionary

import numpy as np

from eegreview.events.event import DEFAULT_THRESHOLD, SPIKE, Event
from eegreview.findings.centres import Centres, find_centres
from eegreview.findings.discharges import (
    DischargeTable,
    discharge_table,
    is_measured,
    is_of_older_release,
)
from eegreview.findings.focus import SCATTERED, UNPLACED, Focus, focus_of
from eegreview.findings.focus_corrections import OWN_KEY, FocusCorrection, corrections_in
from eegreview.findings.marks import CONFIRMED, Mark
from eegreview.progress import Progress, no_progress
from eegreview.recording.recording import Recording

_SAME_PEAK = 0.1  # seconds
# What a focus is drawn from, by preference: proposals that are shown by default, fainter ones,
# and marks that no model proposed.
_SHOWN, _FAINT, _ADDED = range(3)


@dataclass(frozen=True, eq=False)
class _SortedProposals:
    events: list[Event]
    table: DischargeTable
    origins: np.ndarray
    keys: np.ndarray
    centres: list[Centres]


_SORTING = threading.Lock()
_latest: WeakKeyDictionary[Recording, _SortedProposals] = WeakKeyDictionary()


def foci_of(
    recording: Recording,
    marks: Iterable[Mark],
    texts: Mapping[str, str] = MappingProxyType({}),
    progress: Progress = no_progress,
    proposals: Iterable[Event] | None = None,
) -> list[Focus]:
    """Sort the spikes among `marks` into foci: the largest first, and the scattered spikes last.

    `texts` are the review's, with the reader's corrections. `proposals` are all of the model's
    events; without them the marks are taken to be all there is.
    """
    spikes = [mark for mark in marks if mark.event.kind == SPIKE]
    if not spikes:
        return []
    if proposals is None:
        proposals = [
            mark.event for mark in spikes if mark.state != CONFIRMED or is_measured(mark.event)
        ]
    # At the end of a scan two jobs ask at once. In turn they share the sorting, and the memory.
    with _SORTING:
        proposed = _sorted(recording, [e for e in proposals if e.kind == SPIKE], progress)
        return _foci(recording, spikes, proposed, texts, progress)


def _foci(
    recording: Recording,
    spikes: list[Mark],
    proposed: _SortedProposals,
    texts: Mapping[str, str],
    progress: Progress,
) -> list[Focus]:
    rows = _rows_of([mark.event for mark in spikes], proposed)
    others = np.flatnonzero(rows < 0)
    added = discharge_table(recording, [spikes[n].event for n in others], progress)
    rows[others] = len(proposed.table) + np.arange(len(added))
    table = proposed.table + added
    origins = np.r_[proposed.origins, np.full(len(added), _ADDED)]
    keys = np.r_[proposed.keys, _keys_of_added(added, proposed.centres)]
    keys[keys == ""] = np.where(table.fields[keys == ""].any(axis=1), SCATTERED, UNPLACED)
    corrections = corrections_in(texts)
    keys = _corrected(keys, table.peaks, corrections)
    foci, names = [], Counter[str]()
    for key in sorted(set(keys), key=lambda key: (key.startswith(OWN_KEY), key)):
        own, members = np.flatnonzero(keys[rows] == key), keys == key
        whole = table[members & (origins == origins[members].min())]
        listed = [spikes[n] for n in own.tolist()]
        focus = focus_of(key, whole, listed, table[rows[own]], corrections.get(key))
        names[focus.name] += 1
        foci += [replace(focus, number=names[focus.name])] * bool(listed)
    return sorted(foci, key=lambda f: (f.scattered, -len(f.marks), f.table.peaks.min()))


def _sorted(recording: Recording, events: list[Event], progress: Progress) -> _SortedProposals:
    if (latest := _latest.get(recording)) and latest.events == events:
        return latest
    table = discharge_table(recording, events, progress)
    origins = np.array(
        [_FAINT if e.confidence < DEFAULT_THRESHOLD else _SHOWN for e in events], int
    )
    clear = find_centres(table[origins == _SHOWN])
    keys = clear.nearest(table)
    rest = (keys == "") & (origins == _FAINT)
    faint = find_centres(table[rest])
    keys[rest] = faint.nearest(table[rest])
    _latest[recording] = latest = _SortedProposals(events, table, origins, keys, [clear, faint])
    return latest


def _rows_of(spikes: Sequence[Event], proposed: _SortedProposals) -> np.ndarray:
    """The proposal that each mark is, or -1. Another model's mark of the same peak is one too."""
    known = {event: row for row, event in enumerate(proposed.events)}
    rows = np.array([known.get(spike, -1) for spike in spikes], int)
    older = [n for n, row in enumerate(rows) if row < 0 and is_of_older_release(spikes[n])]
    rows[older] = _matching(np.array([spikes[n].middle for n in older]), proposed.table.peaks)
    return rows


def _keys_of_added(added: DischargeTable, known: list[Centres]) -> np.ndarray:
    """A mark that a reader made is a finding even if it is the only one of its kind."""
    keys = np.full(len(added), "", object)
    for centres in known:
        keys[keys == ""] = centres.nearest(added[keys == ""])
    rest = added[keys == ""]
    keys[keys == ""] = find_centres(rest, every_one=True).nearest(rest)
    return keys


def _corrected(
    measured: np.ndarray, peaks: np.ndarray, corrections: Mapping[str, FocusCorrection]
) -> np.ndarray:
    keys = measured.copy()
    for key, correction in corrections.items():
        keys[np.isin(measured, correction.takes)] = key
    for key, correction in corrections.items():
        keys[_matching(peaks, np.array(correction.peaks)) >= 0] = key
    return keys


def _matching(times: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """For each time, the position of the same peak among `peaks`, or -1."""
    if not len(peaks):
        return np.full(len(times), -1)
    order = np.argsort(peaks)
    nearest = order[np.searchsorted((peaks[order][1:] + peaks[order][:-1]) / 2, times)]
    return np.where(np.abs(peaks[nearest] - times) <= _SAME_PEAK, nearest, -1)
