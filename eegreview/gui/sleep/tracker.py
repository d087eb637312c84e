"""Keeps the open recording's background and hypnogram up to date with its review."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal

from eegreview.errors import EegReviewError
from eegreview.gui.background.worker import opener_of
from eegreview.gui.sleep.tasks import measures_of
from eegreview.gui.state.detection_status import DetectionState
from eegreview.gui.window.interface import Window
from eegreview.gui.window.saving import save_change
from eegreview.recording.recording import Recording
from eegreview.sleep.hypnogram import Hypnogram

if TYPE_CHECKING:
    from eegreview.background.assessment import Assessment
    from eegreview.background.scan import EegMeasures
    from eegreview.review.background import AssessmentInputs
    from eegreview.review.review import Review

_MEASURING, _JOB = "measuring the background", "judging the background"
_AFTER_OPENING, _AFTER_A_VERDICT, _AFTER_GROWTH = 1000, 600, 30_000  # ms
_LONGEST_IN_A_THREAD_S = 1800.0


class AssessmentTracker(QObject):
    """It waits for the scan, which measures most of what it needs along the way."""

    changed = Signal()

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.window, self.reading = window, window.reading
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._update)
        self._regrown = QTimer(self, singleShot=True, interval=_AFTER_GROWTH)
        self._regrown.timeout.connect(self._measure_growth)
        self.restart()
        reading = self.reading
        reading.recording_changed.connect(self.restart)
        reading.channels_changed.connect(self.restart)
        reading.extended.connect(self._follow_growth)
        reading.review_changed.connect(self._follow_review)
        reading.status_changed.connect(self._follow_status)

    def restart(self) -> None:
        self._regrown.stop()
        for job in (_MEASURING, _JOB):
            self.window.jobs.cancel(job)
        self.problem = ""
        self._measured: Recording | None = None
        self._inputs: AssessmentInputs | None = None
        self._show(None)
        self._later.start(_AFTER_OPENING)

    @property
    def waiting_text(self) -> str:
        """Why there is no assessment yet."""
        if self.reading.status.state is DetectionState.RUNNING:
            return "The results follow when detection has finished."
        return self.problem or "Measuring…"

    def store(self, change: Callable[["Review"], Any]) -> bool:
        """Make a change to the review, and say whether it is stored."""
        if (review := self.reading.review) is None:
            self.window.notify("The review is not open, so nothing can be corrected.")
            return False
        if not save_change(self.window, review, change):
            return False
        self._later.start(0)
        return True

    def _follow_review(self) -> None:
        if (review := self.reading.review) and self._update_soon not in review.listeners:
            review.listeners.append(self._update_soon)
        self._update_soon()

    def _follow_status(self) -> None:
        if self.reading.status.state is not DetectionState.RUNNING:
            self._update_soon(0)
        if self.assessment is None:
            self.changed.emit()

    def _update_soon(self, milliseconds: int = _AFTER_A_VERDICT) -> None:
        if not 0 <= self._later.remainingTime() <= milliseconds:
            self._later.start(milliseconds)

    def _follow_growth(self) -> None:
        if not self._regrown.isActive():
            self._regrown.start()

    def _measure_growth(self) -> None:
        if self._measured:
            self._measure()

    def _update(self) -> None:
        if self._measured:
            self._assess(self._measured)
        elif self.reading.status.state is not DetectionState.RUNNING:
            self._measure()

    def _measure(self) -> None:
        recording, jobs = self.reading.recording, self.window.jobs
        if recording is None or self.problem or jobs.is_running(_MEASURING):
            return
        apart = recording.span > _LONGEST_IN_A_THREAD_S and recording.format != "memory"
        jobs.run(
            _MEASURING,
            partial(measures_of, opener_of(recording) if apart else lambda: recording),
            partial(self._take_measures, recording),
            title="Background and sleep" if apart and not self.assessment else "",
            process=apart,
            on_error=self._fail,
            on_cancel=partial(self._fail, EegReviewError("Measuring was cancelled.")),
        )

    def _take_measures(self, recording: Recording, measures: "EegMeasures | None") -> None:
        from eegreview.background.scan import keep_measures

        if measures:
            keep_measures(recording, measures)
        self._measured, self._inputs = recording, None
        self._assess(recording)
        if recording is not self.reading.recording:
            self._follow_growth()

    def _assess(self, recording: Recording) -> None:
        from eegreview.review.background import AssessmentInputs

        review = self.reading.review
        inputs = AssessmentInputs.of(review) if review else AssessmentInputs([], [], [], {})
        if inputs != self._inputs:
            self._inputs, work = inputs, partial(inputs.assess, recording)
            self.window.jobs.run(_JOB, work, self._show, on_error=self._fail)

    def _show(self, assessment: "Assessment | None") -> None:
        self.assessment = assessment
        self.window.overview.set_hypnogram(assessment.hypnogram if assessment else Hypnogram())
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, EegReviewError):
            self.window.show_error(error)
        self.problem = str(error)
        self._show(None)
