import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from eegreview import open_recording
from eegreview.gui.channels.dialog import ChannelsDialog
from tests.gui.driving import settle
from tests.recording.edf_files import Sig, write_test_edf


@pytest.fixture
def window(open_window, qtbot, tmp_path):
    signals = [Sig(label, unit="mV") for label in ("Ch1", "Ch2", "<b>Ch3")]
    texts = {1: b"+1\x14%b\x14\0" % "발작".encode("cp949")}
    path = write_test_edf(tmp_path / "a.edf", signals, texts=texts, records=-1)
    window = open_window(path, parts=("channels",))
    settle(qtbot, window)
    return window


def reminder(window):
    return window.findChild(QToolButton, "channels-reminder")


@pytest.fixture
def dialog(window, qtbot):
    reminder(window).click()
    dialog = window.findChild(ChannelsDialog)
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    return dialog


def type_label(qtbot, dialog, text):
    dialog.role.setFocus()
    dialog.role.lineEdit().selectAll()
    qtbot.keyClicks(dialog.role, text)


def test_one_choice_sets_the_unit_of_every_doubted_channel(qtbot, window, dialog):
    assert "Check units" in reminder(window).text()
    assert "unfinished copy" in dialog.notes.toPlainText()
    for _ in range(2):
        qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Down)
    dialog.accept()
    settle(qtbot, window)
    for recording in (window.reading.recording, open_recording(window.reading.recording.path)):
        assert recording.read(2, 0, 10) == pytest.approx(Sig().values)
    assert reminder(window).text() == "Name electrodes…"


def test_labels_are_typed_one_after_another_and_the_last_needs_no_enter(qtbot, window, dialog):
    dialog.table.setCurrentIndex(dialog.model.index(1, 0))
    dialog.table.setCurrentIndex(dialog.model.index(0, 0))
    for text in ("Fp1", "f7"):
        type_label(qtbot, dialog, text)
        qtbot.keyClick(dialog.role, Qt.Key.Key_Return)
    type_label(qtbot, dialog, "T3")
    dialog.accept()
    settle(qtbot, window)
    assert [c.electrode for c in window.reading.recording.channels] == ["Fp1", "F7", "T7"]


def test_an_unknown_label_is_refused_and_cancel_changes_nothing(qtbot, window, dialog):
    before = window.reading.recording
    qtbot.keyClick(dialog.unit, Qt.Key.Key_Down)
    type_label(qtbot, dialog, "Fq1")
    dialog.accept()
    assert dialog.isVisible()
    assert "“Fq1” is not known" in dialog.hint.text()
    dialog.reject()
    settle(qtbot, window)
    assert window.reading.recording is before
    assert open_recording(before.path).channels == before.channels


def test_a_label_stays_text_in_its_tooltip(dialog):
    assert "&lt;b&gt;Ch3" in dialog.model.index(2, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_choosing_an_encoding_reads_the_annotations_again(qtbot, window, dialog):
    dialog.code_page.setCurrentText("Korean")
    dialog.accept()
    settle(qtbot, window)
    assert window.reading.recording.annotations[0].text == "발작"
