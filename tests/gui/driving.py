"""Keys and clicks, as a reader gives them."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


def press(window, *keys):
    """Keys as the shortcut table spells them: `Right`, `Ctrl+Z`."""
    for key in keys:
        combination = QKeySequence(key)[0]
        target = window.focusWidget() or window
        QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
        QApplication.processEvents()


def point(window, time, label):
    """Where `time` lies on the baseline of the trace with this label."""
    row = next(row for row in window.traces.rows if row.derivation.label == label)
    return QPoint(round(window.time_axis.x_of(time, window.traces.width())), round(row.y))


def click(window, time, label):
    QTest.mouseClick(window.traces, LEFT, PLAIN, point(window, time, label))
    QApplication.processEvents()


def drag(window, start, stop, label, last_label=None, modifiers=PLAIN):
    end = point(window, stop, last_label or label)
    QTest.mousePress(window.traces, LEFT, modifiers, point(window, start, label))
    QTest.mouseMove(window.traces, end)
    QTest.mouseRelease(window.traces, LEFT, modifiers, end)
    QApplication.processEvents()


def settle(qtbot, window):
    """Wait for every background job."""
    qtbot.waitUntil(lambda: window.jobs.idle, timeout=300_000)
    QApplication.processEvents()
