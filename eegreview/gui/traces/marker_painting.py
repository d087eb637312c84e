"""Markers on the traces they concern, and the file's own annotations.

Proposed is dashed and marked `?`, confirmed solid and `✓`, rejected dotted, hatched and `✕`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from eegreview.gui.drawing import CENTRE, pen, sized, text_width, write
from eegreview.gui.markers import CONFIRMED, REJECTED, Marker
from eegreview.gui.theme import translucent
from eegreview.gui.traces.rows import Row, rows_of
from eegreview.gui.traces.scene import LANE_HEIGHT, Scene

NARROWEST = 28.0
"""Pixels: the outline of a spike stands clear of its waveform."""
_WIDEST_LABEL = 280.0
_LANES = 3


@dataclass(frozen=True)
class Target:
    box: QRectF
    marker: Marker
    part: Literal["box", "label", "annotation"]


def paint_marker_boxes(painter: QPainter, scene: Scene) -> list[Target]:
    targets = []
    for marker in sorted(scene.markers, key=lambda marker: -marker.event.duration):
        colour, selected = _colour_of(scene, marker), marker.event == scene.selected_event
        left, right = scene.x_near(marker.event.onset), scene.x_near(marker.event.end)
        grow = max(NARROWEST - (right - left), 0) / 2
        left, right = left - grow, right + grow
        fill = QBrush(translucent(colour, 30 if marker.state == CONFIRMED else 15))
        if marker.state == REJECTED:
            fill = QBrush(translucent(colour, 60), Qt.BrushStyle.FDiagPattern)
        boxes = [
            QRectF(left, top, right - left, bottom - top)
            for top, bottom in _bands(rows_of(marker.event, scene.rows))
        ]
        for box in boxes:
            painter.fillRect(box, fill)
            if selected:
                painter.setPen(pen(translucent(scene.colours.accent, 90), 5))
                painter.drawRect(box)
            painter.setPen(pen(colour, 2 if marker.state == CONFIRMED else 1, _style_of(marker)))
            painter.drawRect(box)
        # The bar stands for the event even where its traces are hidden.
        painter.fillRect(QRectF(left, scene.plot.top(), right - left, 2), QColor(colour))
        targets += [Target(box, marker, "box") for box in boxes]
    return targets


def paint_marker_labels(painter: QPainter, scene: Scene, taken: list[QRectF]) -> list[Target]:
    """On every page that the event touches. Where they crowd, the first have the room."""
    colours = scene.colours
    targets: list[Target] = []
    for marker in scene.markers:
        selected, colour = marker.event == scene.selected_event, _colour_of(scene, marker)
        font = sized(scene.font, 11, bold=selected)
        font.setStrikeOut(marker.state == REJECTED)
        painter.setFont(font)
        text = ("… " if marker.event.onset < scene.page[0] else "") + marker.text
        if box := _take_place(painter, scene, marker, text, taken):
            filled = marker.state == CONFIRMED
            if selected:
                painter.setPen(pen(translucent(colours.accent, 110), 5))
                painter.drawRoundedRect(box, 3, 3)
            painter.setPen(pen(colour, 1, _style_of(marker)))
            painter.setBrush(QColor(colour if filled else colours.paper))
            painter.drawRoundedRect(box, 3, 3)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            write(painter, box, text, colours.paper if filled else colour, CENTRE)
            targets.append(Target(box, marker, "label"))
    return targets


def paint_annotation_lines(painter: QPainter, scene: Scene) -> None:
    colour, plot = scene.colours.other, scene.plot
    painter.setPen(pen(translucent(colour, 150), 1, Qt.PenStyle.DashDotLine))
    for note in scene.annotations:
        left, right = scene.x_near(note.event.onset), scene.x_near(note.event.end)
        painter.drawLine(QLineF(left, plot.top(), left, plot.bottom()))
        painter.fillRect(QRectF(left, plot.bottom() - 2, right - left, 2), QColor(colour))


def paint_annotation_labels(painter: QPainter, scene: Scene, taken: list[QRectF]) -> list[Target]:
    painter.setFont(sized(scene.font, 11))
    targets: list[Target] = []
    for note in scene.annotations:
        if box := _take_place(painter, scene, note, note.label, taken):
            painter.fillRect(box, translucent(scene.colours.paper, 235))
            painter.fillRect(box, translucent(scene.colours.other, 35))
            write(painter, box, note.label, scene.colours.text, CENTRE)
            targets.append(Target(box, note, "annotation"))
    return targets


def _take_place(
    painter: QPainter, scene: Scene, marker: Marker, text: str, taken: list[QRectF]
) -> QRectF | None:
    plot, width = scene.plot, min(text_width(painter, text) + 8, _WIDEST_LABEL)
    left = max(min(scene.x_of(marker.event.onset), plot.right() - width), plot.left())
    for lane in range(_LANES):
        box = QRectF(
            round(left) + 0.5, plot.top() + lane * LANE_HEIGHT + 3.5, width, LANE_HEIGHT - 4
        )
        if not any(map(box.intersects, taken)):
            taken.append(box)
            return box
    return None


def _bands(rows: Sequence[Row]) -> list[tuple[float, float]]:
    """Top and bottom of each run of neighbouring rows."""
    bands: list[tuple[float, float]] = []
    for number, row in enumerate(rows):
        joined = number and rows[number - 1].position == row.position - 1
        bands.append((bands.pop()[0] if joined else row.y - row.height / 2, row.y + row.height / 2))
    return bands


def _colour_of(scene: Scene, marker: Marker) -> str:
    colours = scene.colours
    return colours.muted if marker.state == REJECTED else colours.of_kind(marker.event.kind)


def _style_of(marker: Marker) -> Qt.PenStyle:
    styles = {CONFIRMED: Qt.PenStyle.SolidLine, REJECTED: Qt.PenStyle.DotLine}
    return styles.get(marker.state, Qt.PenStyle.DashLine)
