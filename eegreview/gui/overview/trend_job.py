"""The open recording's trends, measured once in the background for every view of them."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from eegreview.events.spans import Span
from eegreview.gui.background.jobs import Jobs
from eegreview.gui.background.worker import opener_of
from eegreview.gui.overview.tasks import TrendItem, measured_trends, stored_trends
from eegreview.gui.state.detection_status import DetectionState
from eegreview.gui.state.reading import Reading
from eegreview.progress import Progress
from eegreview.recording.blocks import recorded_blocks
from eegreview.recording.cache import REACH
from eegreview.recording.recording import Recording
from eegreview.trends.series import Trends, step_of

_KEY = "trend"
_AFTER_FIRST_PAGE = 150  # ms
_REPORT_MILLISECONDS = 1000
_AFTER_GROWTH = 10_000  # ms
_LONGEST_IN_A_THREAD = 900.0


class TrendJob(QObject):
    """Loads what is on disk, where a running scan adds to it, and then measures the rest."""

    changed = Signal()

    def __init__(self, reading: Reading, jobs: Jobs) -> None:
        super().__init__(reading)
        self._reading, self._jobs = reading, jobs
        self._starter = QTimer(self, singleShot=True)
        self._starter.timeout.connect(self._load)
        self._reporter = QTimer(self, singleShot=True, interval=_REPORT_MILLISECONDS)
        self._reporter.timeout.connect(self.changed)
        self._restart()
        reading.recording_changed.connect(self._restart)
        reading.channels_changed.connect(self._restart)
        reading.extended.connect(self._follow_growth)

    @property
    def finished(self) -> Trends | None:
        return self.trends if self.trends and self.trends.span == self._measured else None

    def _restart(self) -> None:
        self._jobs.cancel(_KEY)
        self.trends: Trends | None = None
        """As far as they have been measured."""
        self.problem = ""
        self._measured = 0.0
        """The span up to which they are complete."""
        self._span_at: dict[Span, float] = {}
        """For each block that they hold, the recording's span when it was measured."""
        self._starter.start(_AFTER_FIRST_PAGE)
        self.changed.emit()

    def _follow_growth(self) -> None:
        assert self._reading.recording
        span, blocks = self._reading.recording.span, recorded_blocks(self._reading.recording)
        if self.trends and self.trends.step != step_of(blocks):
            self._restart()
        elif self.trends and self.trends.span < span:
            self.trends = self.trends.lengthened(span, blocks)
            self._go_on()
            self.changed.emit()

    def _go_on(self) -> None:
        if not (self.finished or self._starter.isActive() or self._jobs.is_running(_KEY)):
            self._starter.start(_AFTER_GROWTH)

    def _missing(self, recording: Recording) -> list[Span]:
        return [
            block
            for block in recorded_blocks(recording)
            if self._span_at.get(block, 0.0) < min(block[1] + REACH, recording.span)
        ]

    def _load(self) -> None:
        if recording := self._reading.recording:
            work = partial(stored_trends, recording, self._missing(recording))
            self._run(recording, work, self._measure_the_rest)

    def _measure_the_rest(self, recording: Recording) -> None:
        missing = self._missing(recording)
        long = sum(stop - start for start, stop in missing) > _LONGEST_IN_A_THREAD
        if not missing:
            self._finish(recording)
        elif self._reading.status.state is DetectionState.RUNNING and (
            recording.span - self._measured > _LONGEST_IN_A_THREAD
        ):
            self._starter.start(_REPORT_MILLISECONDS)
        else:
            apart = long and recording.format != "memory"
            opener = opener_of(recording) if apart else lambda: recording
            self._run(recording, partial(measured_trends, opener, missing), self._finish, apart)

    def _run(
        self,
        recording: Recording,
        work: Callable[[Progress], Iterator[TrendItem]],
        then: Callable[[Recording], None],
        process: bool = False,
    ) -> None:
        self._jobs.run(
            _KEY,
            work,
            lambda _: then(recording),
            process=process,
            on_item=partial(self._add, recording.span),
            on_error=self._fail,
        )

    def _add(self, span: float, item: TrendItem) -> None:
        if isinstance(item, list):
            recording = self._reading.recording
            assert recording
            blocks = recorded_blocks(recording)
            self.trends = self.trends or Trends(tuple(item), recording.span, blocks)
        elif self.trends:
            block, trends = item
            self.trends.add(trends)
            self._span_at[block] = span
            if not self._reporter.isActive():
                self._reporter.start()

    def _finish(self, recording: Recording) -> None:
        self._measured, self.problem = recording.span, ""
        self._go_on()
        self._reporter.stop()
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.problem = f"No trends: {error}"
        self.changed.emit()
