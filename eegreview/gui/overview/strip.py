"""The whole recording at a glance. A page turn only moves the frame over a kept picture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QToolTip, QWidget

from eegreview.gui.background.jobs import Jobs
from eegreview.gui.overview import bands
from eegreview.gui.overview.hypnogram import LEGEND, paint_hypnogram, stage_text
from eegreview.gui.overview.page_frame import paint_page_frame
from eegreview.gui.overview.trend_job import TrendJob
from eegreview.gui.state.detection_status import DetectionState
from eegreview.gui.state.reading import Reading
from eegreview.gui.state.time_axis import LEFT, RIGHT
from eegreview.gui.style import drawing
from eegreview.gui.style.text import clock_text, elapsed_text, plain_tip
from eegreview.gui.style.theme import Theme, translucent
from eegreview.sleep.hypnogram import ASLEEP, Hypnogram
from eegreview.trends.rows import spectrograms
from eegreview.trends.series import SIDES, Trends

_SLEEP = "Sleep"
_TOP = 5
_AXIS_HEIGHT = 14
_ROOMY_WINDOW = 900
_REDRAW_MILLISECONDS = 120
_REDRAW_IN_A_SCAN = 700  # ms; a scan changes something all the time, and paging would stutter
_POOLING_MILLISECONDS_AN_HOUR = 150
_SPECTROGRAM_COLUMNS = 1200


@dataclass(frozen=True)
class _Row:
    name: str
    height: int
    tip: str
    paint: Callable[[bands.Band], None]


class Overview(QWidget):
    hypnogram_changed = Signal()

    def __init__(self, reading: Reading, theme: Theme, jobs: Jobs) -> None:
        super().__init__()
        self._reading, self._theme = reading, theme
        self.trend = TrendJob(reading, jobs)
        self._spectrograms: tuple[np.ndarray, np.ndarray] | None = None
        self._extra: dict[str, _Row] = {}
        self.hypnogram = Hypnogram()
        self._compact = False
        self._canvas: QPixmap | None = None
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self._redraw)
        self._trends: Trends | None = None
        self._pooling_later = QTimer(self, singleShot=True)
        self._pooling_later.timeout.connect(self._pool_again)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("Overview of the recording")
        reading.page_changed.connect(self.update)
        reading.closing.connect(lambda: self._extra.clear())
        reading.recording_changed.connect(self._redraw)
        reading.extended.connect(self._redraw)
        theme.changed.connect(self._redraw)
        self.trend.changed.connect(self._follow_trends)
        self._state = reading.status.state
        reading.status_changed.connect(self._follow_status)
        for signal in (
            reading.markers_changed,
            reading.proposals_changed,
            reading.read_changed,
            reading.seen_changed,
            reading.annotations_changed,
        ):
            signal.connect(self._redraw_soon)

    def set_row(
        self,
        name: str,
        times: Sequence[float] | np.ndarray,
        values: Sequence[float] | np.ndarray,
        unit: str,
    ) -> None:
        """A curve in order of time, broken at NaNs. It goes when the recording closes."""
        arrays = np.asarray(times, float), np.asarray(values, float)
        tip = f"{name} in {unit}"
        self._extra[name] = _Row(name, 18, tip, lambda band: bands.paint_curve(band, *arrays, unit))
        self._redraw()

    def remove_row(self, name: str) -> None:
        if self._extra.pop(name, None):
            self._redraw()

    def set_hypnogram(self, hypnogram: Hypnogram) -> None:
        """Show these stages here, and in the trends."""
        if hypnogram != self.hypnogram:
            self.hypnogram = hypnogram
            self._redraw()
            self.hypnogram_changed.emit()

    def set_compact(self, compact: bool) -> None:
        """In a short window, leave out the trend and the curves."""
        self._compact = compact
        self._redraw()

    def time_at(self, x: float) -> float:
        span = self._reading.recording.span if self._reading.recording else 0.0
        return min(max((x - LEFT) / max(self.width() - LEFT - RIGHT, 1), 0), 1) * span

    def _rows(self) -> list[_Row]:
        roomy = self.window().height() >= _ROOMY_WINDOW
        sides = self.trend.trends.sides if self.trend.trends else SIDES
        height = (56 if roomy else 36) // len(sides)
        trend_tip = "Power from 0.5 Hz (bottom) to 20 Hz; brighter is stronger, hatched unknown"
        own = [
            ("Seizure", 18 if roomy else 13, "Confidence in a seizure; hatched where not judged"),
            ("Spikes", 14 if roomy else 11, "Spike density; hatched where not judged"),
            ("Events", 12, "Filled: confirmed. Hollow: proposed. Dash: rejected. Tick: annotation"),
            ("Bad signal", 10, "Full height: not judged. Low: a bad electrode was left out"),
            ("Seen", 10, "Grey: has been on the screen. Green: marked as read and normal"),
        ]
        painters = [bands.paint_seizure, bands.paint_spikes, bands.paint_events]
        painters += [bands.paint_quality, bands.paint_read]
        rows = [
            _Row(side[0].upper() + side[1:], height, trend_tip, partial(self._paint_trend, number))
            for number, side in enumerate(sides)
        ]
        rows += self._extra.values()
        if self._compact and not roomy:
            rows = []
        if self.hypnogram.seconds(*ASLEEP) or (rows and not self.hypnogram.declined):
            paint_stages = partial(paint_hypnogram, hypnogram=self.hypnogram)
            rows.append(_Row(_SLEEP, 25 if roomy else 20, LEGEND, paint_stages))
        for row, paint in zip(own, painters, strict=True):
            rows.append(_Row(*row, partial(paint, reading=self._reading)))
        return rows

    def _follow_status(self) -> None:
        if self._state != self._reading.status.state:
            self._state = self._reading.status.state
            self._later.stop()
            self._redraw_soon()

    def _follow_trends(self) -> None:
        """Pooling a day's spectra takes a page turn's time, so it is done seldom."""
        trends, before = self.trend.trends, self._trends
        self._trends = trends
        if trends is None or trends is not before or self.trend.finished:
            self._pool_again()
        elif not self._pooling_later.isActive():
            self._pooling_later.start(round(_POOLING_MILLISECONDS_AN_HOUR * trends.span / 3600))

    def _pool_again(self) -> None:
        self._spectrograms = None
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        if not self._later.isActive():
            is_scanning = self._reading.status.state is DetectionState.RUNNING
            self._later.start(_REDRAW_IN_A_SCAN if is_scanning else _REDRAW_MILLISECONDS)

    def _redraw(self) -> None:
        self.setFixedHeight(_TOP + sum(row.height + 1 for row in self._rows()) + _AXIS_HEIGHT)
        self._canvas = None
        self.update()

    def _band(self, painter: QPainter, top: float, height: float) -> bands.Band:
        span = self._reading.recording.span if self._reading.recording else 0.0
        box = QRectF(LEFT, top, max(self.width() - LEFT - RIGHT, 1), height)
        return bands.Band(painter, box, span or 1.0, self._theme.colours)

    def _paint_trend(self, number: int, band: bands.Band) -> None:
        band.hatch(band.box)
        if trends := self.trend.trends:
            if self._spectrograms is None:
                self._spectrograms = spectrograms(trends, _SPECTROGRAM_COLUMNS)
            edges, pictures = self._spectrograms
            bands.paint_spectrogram(band, edges, pictures[number])
        if self.trend.problem and number == 0:
            band.say(self.trend.problem, band.colours.warning)

    def _paint_rows(self, painter: QPainter) -> None:
        recording, colours, top = self._reading.recording, self._theme.colours, _TOP
        painter.fillRect(self.rect(), QColor(colours.window))
        painter.fillRect(0, 0, self.width(), 1, QColor(colours.border))
        if recording is None:
            return
        painter.setFont(drawing.sized(self.font(), 10))
        for row in self._rows():
            band = self._band(painter, top, row.height)
            label = QRectF(0, top, LEFT - 7, row.height)
            drawing.write(painter, label, row.name, colours.muted, drawing.RIGHT)
            painter.fillRect(band.box, QColor(colours.paper))
            row.paint(band)
            top += row.height + 1
        whole = self._band(painter, _TOP, top - _TOP)
        for gap in whole.covering(recording.gaps):
            painter.fillRect(gap, translucent(colours.muted, 80))
            if gap.width() > drawing.text_width(painter, "gap"):
                label = QRectF(gap.left(), gap.top(), gap.width(), 30)
                drawing.write(painter, label, "gap", colours.text, drawing.CENTRE)
        step = max(drawing.time_step(90 * whole.span / whole.box.width()), 1)
        for time in drawing.multiples(step, 0, recording.span):
            box = QRectF(whole.box_of(time, time).left() + 3, top, 60, _AXIS_HEIGHT - 1)
            painter.fillRect(QRectF(box.left() - 3, top, 1, 5), QColor(colours.muted))
            if box.right() < self.width():
                drawing.write(painter, box, elapsed_text(time), colours.muted)

    def paintEvent(self, event: QPaintEvent) -> None:
        canvas = drawing.canvas_for(self, self._canvas)
        if canvas is not self._canvas:
            self._canvas = canvas
            with QPainter(canvas) as painter:
                self._paint_rows(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, canvas)
            whole = self._band(painter, _TOP, self.height() - _AXIS_HEIGHT - _TOP)
            paint_page_frame(painter, whole.box_of(*self._reading.page), whole.colours)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (recording := self._reading.recording):
            time, rows = self.time_at(event.x()), self._rows()
            bottoms = _TOP + np.cumsum([row.height + 1 for row in rows])
            row = rows[min(int(np.searchsorted(bottoms, event.y())), len(rows) - 1)]
            when = "  ·  ".join(filter(None, [elapsed_text(time), clock_text(recording, time)]))
            near = self.time_at(event.x() - 1), self.time_at(event.x() + 1)
            stage = stage_text(self.hypnogram, time) if row.name == _SLEEP else ""
            lines = filter(None, [when, stage, bands.quality_text(self._reading, *near), row.tip])
            QToolTip.showText(event.globalPos(), plain_tip("\n".join(lines)), self)
            return True
        if event.type() == QEvent.Type.Resize:
            self._redraw_soon()
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._reading.centre_on(self.time_at(event.position().x()))
