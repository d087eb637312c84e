"""The window's tabs and status bar, and what two windows remember."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from tests.gui.driving import press
from tests.gui.recordings import made
from tests.review.samples import noise_file


def test_every_tab_keeps_its_whole_name(open_window, qtbot):
    window = open_window(made(20))
    press(window, "V", "B", "F", "Shift+K")
    qtbot.wait(20)
    (tabs,) = [bar for bar in window.findChildren(QTabBar) if bar.count() == 7 and bar.isVisible()]
    assert tabs.elideMode() == Qt.TextElideMode.ElideNone


@pytest.mark.parametrize(("message", "text"), [("Sorting", "Sorting"), ("F7", "Sorting: F7")])
def test_a_job_does_not_say_its_title_twice(open_window, message, text):
    window = open_window(parts=())
    window.jobs.run("sort", lambda progress: None, title="Sorting").message = message
    window.jobs.changed.emit()
    assert window.status.progress.label.text() == text


def test_two_windows_keep_each_others_places_and_recent_files(open_window, tmp_path):
    paths = [noise_file(tmp_path / f"{hour}.edf", time=f"{hour}.00.00") for hour in (10, 11)]
    windows = [open_window(path, parts=()) for path in paths]
    for window, start in zip(windows, (30, 60), strict=True):
        window.reading.go_to(start)
        window.close()
    again = [open_window(parts=()), *(open_window(path, parts=()) for path in paths)]
    assert set(again[0].files.recent) == set(paths)
    assert [window.reading.page_start for window in again[1:]] == [30, 60]
