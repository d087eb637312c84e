"""The page's bad electrodes and unjudged time, assessed in the background."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from eegreview.errors import EegReviewError
from eegreview.events.spans import uncovered
from eegreview.gui.background.jobs import Jobs
from eegreview.gui.state.detection_status import DetectionState
from eegreview.gui.state.reading import Reading
from eegreview.progress import Progress
from eegreview.quality.faults import Quality, fault_spans
from eegreview.quality.layout import names_in
from eegreview.recording.derivation import Derivation

_JOB = "page quality"
_AROUND = 60.0  # seconds, so that the next pages have their marks at once
_AFTER_TURN_MILLISECONDS = 30


class PoorSignal(NamedTuple):
    start: float
    end: float
    text: str
    trace: Derivation | None = None
    """None for time that is not judged at all."""


class PageQuality(QObject):
    changed = Signal()

    def __init__(self, reading: Reading, jobs: Jobs) -> None:
        super().__init__(reading)
        self._reading, self._jobs = reading, jobs
        self._quality: Quality | None = None
        self._asked = (0.0, 0.0)
        self._unjudged: list[PoorSignal] = []
        reading.recording_changed.connect(self._forget)
        reading.channels_changed.connect(self._forget)
        reading.extended.connect(self._assess_again)
        reading.proposals_changed.connect(self._follow_scan)
        self._after_turn = QTimer(self, singleShot=True, interval=_AFTER_TURN_MILLISECONDS)
        self._after_turn.timeout.connect(self._assess)
        reading.page_changed.connect(self._follow_page)
        reading.status_changed.connect(self._assess)

    def marks(self, traces: Sequence[Derivation]) -> list[PoorSignal]:
        page, recording = self._reading.page, self._reading.recording
        marks = [mark for mark in self._unjudged if mark.start < page[1] and mark.end > page[0]]
        quality = self._quality.between(*page) if self._quality else None
        if recording is None or quality is None or not quality.faults.any():
            return marks
        for start, end, fault in fault_spans(quality.poor, quality.start):
            marks += _beside(marks, PoorSignal(start, end, f"Not judged: {fault.text}"))
        whole = list(marks)
        bad = quality.bad_spans()
        for trace, shown in zip(traces, names_in(recording, *traces), strict=True):
            for name, start, end, fault in (span for span in bad if span.name in shown):
                marks += _beside(whole, PoorSignal(start, end, f"{name}: {fault.text}", trace))
        return marks

    def _forget(self) -> None:
        self._jobs.cancel(_JOB)
        self._quality, self._asked, self._unjudged = None, (0.0, 0.0), []
        self._assess()

    def _follow_page(self) -> None:
        """The pages ahead are assessed after the turn, whose painting a thread would slow."""
        if not self._has_asked_for(*self._reading.page):
            self._assess()
        elif not self._after_turn.isActive():
            self._after_turn.start()

    def _has_asked_for(self, start: float, stop: float) -> bool:
        return self._asked[0] <= start and stop <= self._asked[1]

    def _assess_again(self) -> None:
        self._asked = (0.0, 0.0)
        self._assess()

    def _follow_scan(self) -> None:
        spans = self._reading.scores.unjudged_spans() if self._reading.scores else []
        unjudged = [PoorSignal(a, b, f"Not judged: {fault.text}") for a, b, fault in spans]
        if unjudged != self._unjudged:
            self._unjudged = unjudged
            self.changed.emit()

    def _assess(self) -> None:
        """The marks say what the detectors leave out, so there are none without detection."""
        recording, page = self._reading.recording, self._reading.page
        if recording is None or self._reading.status.state is DetectionState.OFF:
            return
        if self._has_asked_for(page[0] - _AROUND / 3, page[1] + _AROUND / 3):
            return
        asked = self._asked = (page[0] - _AROUND, page[1] + _AROUND)

        def work(progress: Progress) -> Quality:
            from eegreview.quality.assessment import assess

            return assess(recording, *asked, on_disk=True)

        self._jobs.run(_JOB, work, self._take, on_error=self._fail)

    def _take(self, quality: Quality) -> None:
        self._quality = quality
        if quality.faults.any():
            self.changed.emit()

    def _fail(self, error: Exception) -> None:
        """The page itself reports a file that cannot be read."""
        self._asked = (0.0, 0.0)
        if not isinstance(error, EegReviewError | OSError):
            self._jobs.failed.emit(error)


def _beside(others: Sequence[PoorSignal], mark: PoorSignal) -> list[PoorSignal]:
    parts = uncovered([(other.start, other.end) for other in others], mark.start, mark.end)
    return [mark._replace(start=start, end=end) for start, end in parts]
