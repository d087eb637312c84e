"""Joins "find more like these" to the window."""

from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from eegreview.gui.main_window import MainWindow


def attach(window: "MainWindow") -> None:
    window.add_dock("similar", "Find", partial(_panel, window), command="find_similar")


def _panel(window: "MainWindow") -> "QWidget":
    from eegreview.gui.similar.panel import SimilarPanel

    return SimilarPanel(window)
