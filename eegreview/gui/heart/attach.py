"""Joins the ECG lead to the window."""

from functools import partial
from typing import TYPE_CHECKING

from eegreview.gui.heart.beat_menu import extend_menu
from eegreview.gui.heart.locked import LockedSpikes
from eegreview.gui.heart.watch import HeartWatch

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from eegreview.gui.main_window import MainWindow


def attach(window: "MainWindow") -> None:
    watch = HeartWatch(window)
    LockedSpikes(watch)
    window.traces.menu_requested.connect(partial(extend_menu, watch))
    window.add_dock("heart", "Heart", partial(_panel, watch), command="heart")
    window.add_menu_item("Models", "Retrain Beats…", partial(_retrain, watch))


def _panel(watch: HeartWatch) -> "QWidget":
    from eegreview.gui.heart.panel import HeartPanel

    return HeartPanel(watch, partial(_retrain, watch))


def _retrain(watch: HeartWatch) -> None:
    from eegreview.gui.heart.retrain_dialog import RetrainBeatsDialog

    if review := watch.require_review():
        RetrainBeatsDialog(watch.window, review).open()
