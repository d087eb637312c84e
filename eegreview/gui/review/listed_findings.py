"""The findings of the listed events, which are worked out in the background and kept current."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QObject, QTimer, Signal

from eegreview.events.event import SPIKE, Event
from eegreview.findings.location import Location
from eegreview.findings.patterns import Pattern
from eegreview.findings.seizures import Seizure
from eegreview.gui.state.detection_status import DetectionState
from eegreview.gui.window.interface import Window
from eegreview.progress import Progress
from eegreview.recording.recording import Recording
from eegreview.review.changed_stretch import changed_stretch
from eegreview.review.items import REJECTED, Item
from eegreview.review.queue import QueuedRun, RunIndex

if TYPE_CHECKING:
    from eegreview.findings.findings import Findings
    from eegreview.review.review import Review

PATTERN_SOURCE = "pattern search"
_JOB, _SEARCH_JOB = "findings", "pattern search"
_PAUSE_IN_PAGING = 1000  # ms
_CORRECTIONS = ("timed/location/", "timed/focus/")


class ListedReview(Protocol):
    """What the findings need of the `Session`."""

    window: Window
    runs: RunIndex

    @property
    def review(self) -> "Review | None":
        """The open review."""

    def run_of(self, item: Item) -> QueuedRun | None:
        """Give the run that an item belongs to."""


class ListedFindings(QObject):
    """Most verdicts change no location and no name, and then nothing is worked out again."""

    changed = Signal()

    def __init__(self, session: ListedReview) -> None:
        super().__init__(window := session.window)
        self._session, self._reading, self._jobs = session, window.reading, window.jobs
        self._sought: list[Event] | None = None
        self._paging = QTimer(self, singleShot=True, interval=_PAUSE_IN_PAGING)
        self._paging.timeout.connect(self.follow)
        self._clear()
        self._reading.page_changed.connect(self._note_paging)
        self._reading.recording_changed.connect(self._clear)
        self._reading.status_changed.connect(self._follow_end_of_scan)
        self._reading.status_changed.connect(self._search_for_patterns)

    def location_of(self, item: Item, run: QueuedRun | None = None) -> Location | None:
        """Say where an item lies, or its whole run. None until that has been worked out."""
        whole = self.finding_of(item) if run else None
        return whole.location if whole else self._locations.get(item.event)

    def finding_of(self, item: Item) -> Pattern | Seizure | None:
        """Give the pattern or the seizure that an item is, or is a discharge of."""
        is_single = item.event.kind == SPIKE and not self._session.run_of(item)
        return None if is_single else self._by_key.get(item.key)

    def laterality_of(self, item: Item) -> str:
        """Give the laterality of an item's row; "" until it has been worked out."""
        location = self.location_of(item, self._session.run_of(item))
        return location.laterality if location else ""

    def _clear(self) -> None:
        self._locations: dict[Event, Location] = {}
        self._by_key: dict[str, Pattern | Seizure] = {}
        self._items: Sequence[Item] = ()
        self._basis: tuple = ()
        self._sought = None

    def follow(self) -> None:
        """Take up a change of the review."""
        if (review := self._session.review) is None or self._paging.isActive():
            return
        if self._sought and PATTERN_SOURCE not in review.models:
            self._propose_patterns(self._sought)
            return
        before, self._items = self._items, review.items
        texts = {
            key: text for key, text in review.log.texts.items() if key.startswith(_CORRECTIONS)
        }
        runs = {(run.keys, run.items[0].state == REJECTED) for run in self._session.runs.runs}
        basis = (review.recording, id(self._reading.proposals), texts, runs)
        head, tail = changed_stretch(before, self._items)
        old, new = (
            {(item.key, item.event) for item in each[head : len(each) - tail]}
            for each in (before, self._items)
        )
        if basis != self._basis or new - old:
            self._basis = basis
            work = partial(_describe, review.recording, self._items, texts, review.proposed_events)
            self._jobs.run(_JOB, work, self._take)

    def _note_paging(self) -> None:
        """Each report of a scan has the foci drawn again, which waits for a pause in paging."""
        if self._reading.status.state is DetectionState.RUNNING:
            self._paging.start()

    def _follow_end_of_scan(self) -> None:
        if self._paging.isActive() and self._reading.status.state is not DetectionState.RUNNING:
            self._paging.stop()
            self.follow()

    def _take(self, findings: "Findings") -> None:
        self._locations = self._reading.locations = dict(findings.locations)
        self._by_key = {key: pattern for pattern in findings.patterns for key in pattern.keys}
        for seizure in findings.seizures:
            self._by_key |= dict.fromkeys(seizure.discharges or [seizure.key], seizure)
        self.changed.emit()

    def _search_for_patterns(self) -> None:
        """Search once the scan is done, which measures the delta along the way."""
        recording, proposals = self._reading.recording, self._reading.proposals
        if recording and self._reading.status.state == DetectionState.DONE:
            work = partial(_find_patterns, recording, proposals)
            self._jobs.run(_SEARCH_JOB, work, self._propose_patterns, title="Seeking patterns")

    def _propose_patterns(self, events: list[Event]) -> None:
        review: Review | None = self._session.review
        self._sought = events
        if review and (events or PATTERN_SOURCE in review.models):
            review.set_proposals(events, PATTERN_SOURCE, PATTERN_SOURCE)


def _describe(
    recording: Recording,
    items: Sequence[Item],
    texts: dict[str, str],
    proposals: Sequence[Event],
    progress: Progress,
) -> "Findings":
    from eegreview.findings.findings import described

    return described(recording, items, texts, progress, proposals)


def _find_patterns(
    recording: Recording, proposals: Sequence[Event], progress: Progress
) -> list[Event]:
    from eegreview.findings.findings import pattern_proposals

    return pattern_proposals(recording, proposals, progress)
