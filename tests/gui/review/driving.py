"""The review's menus, dialogs and lists, as a reader works them."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.gui.driving import LEFT
from tests.review.samples import seizure, spike

PROPOSALS = (spike(3), spike(33, 0.6, "T8"), seizure(50), spike(90, 0.3), spike(110, 0.95))


def states(window):
    return "".join(marker.text[0] for marker in window.reading.markers)


def choose_from_menu(key):
    QTest.keyClick(QApplication.activePopupWidget(), key)
    QApplication.processEvents()


def type_into(window, dialog_class, text):
    dialog = window.findChildren(dialog_class)[-1]
    QTest.keyClicks(dialog.focusWidget(), text)
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    window.activateWindow()
    QApplication.processEvents()


def click_row(view, index):
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())


def pick_file(window, path):
    dialog = window.findChildren(QFileDialog)[-1]
    dialog.focusWidget().setText(str(path))
    dialog.accept()
