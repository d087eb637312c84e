import numpy as np
import pytest

from eegreview.events.event import SEIZURE, Event
from eegreview.gui.review.event_list import EventList
from eegreview.gui.review.location_dialog import LocationDialog
from eegreview.gui.review.why import WhyPanel
from eegreview.gui.state.detection_status import DetectionState, DetectionStatus
from eegreview.simulation.fields import place
from eegreview.simulation.seizures import evolving_seizure
from tests.findings.scalp_signals import RATE, eeg, referential
from tests.findings.test_patterns import BIFRONTAL, delta
from tests.gui.driving import press, settle


@pytest.fixture
def window(reviewing, qtbot):
    seizure = evolving_seizure(np.random.default_rng(1), RATE, 25, place("F8")), 45.0
    recording = referential(eeg(70, delta(BIFRONTAL), seizure))
    window = reviewing(recording, (Event(SEIZURE, 45, 25, ("Fp1-F3",), 0.9),))
    window.reading.set_status(DetectionStatus(DetectionState.DONE, 1.0))
    settle(qtbot, window)
    return window


def rows(window):
    model = window.findChild(EventList).model
    return [
        (model.index(r, 2).data().split()[0], model.index(r, 3).data())
        for r in range(model.rowCount())
    ]


def test_the_list_shows_and_filters_by_what_the_signal_says(window):
    assert rows(window) == [("GRDA", "Gen. 2.0 Hz"), ("seizure", "R F8")]
    sides = window.findChild(EventList).sides
    sides.setCurrentIndex(sides.findData("generalised"))
    assert rows(window) == [("GRDA", "Gen. 2.0 Hz")]


def test_a_reader_sees_the_evidence_and_corrects_the_side(window, qtbot):
    press(window, "Shift+Z", "W")
    why = window.findChild(WhyPanel)
    assert "times as large on the right" in why.evidence.text()
    why.correct.click()
    dialog = window.findChild(LocationDialog)
    dialog.laterality.setCurrentText("Left")
    dialog.accept()
    settle(qtbot, window)
    assert rows(window)[1] == ("seizure", "L anterior temporal")
    assert why.evidence.text().startswith("Set by the reader. Measured: right anterior temporal.")


@pytest.mark.parametrize("scan_ends", [False, True])
def test_during_a_scan_a_new_mark_is_located_when_paging_pauses(reviewing, qtbot, scan_ends):
    seizure = evolving_seizure(np.random.default_rng(1), RATE, 25, place("F8")), 45.0
    window = reviewing(referential(eeg(70, seizure)), ())
    reading = window.reading
    reading.set_status(DetectionStatus(DetectionState.RUNNING))
    reading.go_to(10)
    reading.set_proposals((Event(SEIZURE, 45, 25, ("Fp1-F3",), 0.9),), None)
    assert len(reading.markers) == 1
    assert not window.jobs.is_running("findings")
    if scan_ends:
        reading.set_status(DetectionStatus(DetectionState.STOPPED))
        assert window.jobs.is_running("findings")
    qtbot.waitUntil(lambda: rows(window) == [("seizure", "R F8")], timeout=60_000)
