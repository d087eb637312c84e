"""What is on the screen, as numbers."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor, QContextMenuEvent, QImage
from PySide6.QtWidgets import QApplication, QMenu

from eegreview.recording.filters import Filters
from tests.gui.driving import point


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    return rows[..., :3].astype(int)


def ink(window, colour):
    """y and x of the pixels of this colour between the margins."""
    found = (pixels(window.traces) == QColor(colour).getRgb()[:3]).all(axis=2)
    found[:, : window.time_axis.left] = False
    return np.nonzero(found)


def unfiltered(window, **scales):
    """Sharp lines of the raw samples, at 4 pixels to the millimetre."""
    window.traces.content.set_smooth(False)
    window.traces.set_pixels_per_mm(4.0)
    window.reading.set_filters(Filters())
    window.reading.set_scales(replace(window.reading.scales, **scales))
    return window


def labels(window):
    return [row.derivation.label for row in window.traces.rows]


def menu_at(window, label):
    """The actions of a right-click on this trace, by text."""
    place = point(window, window.reading.page_start + 1, label)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place)
    QApplication.sendEvent(window.traces, event)
    menu = next(menu for menu in window.traces.findChildren(QMenu) if menu.isVisible())
    menu.hide()
    window.activateWindow()
    return {action.text(): action for action in menu.actions()}
