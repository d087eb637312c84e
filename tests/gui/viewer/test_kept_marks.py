from dataclasses import replace

import pytest

from eegreview.detection import marks
from eegreview.detection.methods import DetectionModel
from eegreview.detection.scan import scan
from eegreview.events.packed_details import PackedDetails
from eegreview.gui.detection.tasks import ScanUpdate, detect
from eegreview.recording.cache import erase_results
from eegreview.simulation.demo import demo_recording


class Link:
    def __call__(self, fraction, message):
        pass

    def ask(self):
        return 0.0


@pytest.fixture(scope="module")
def recording():
    return replace(demo_recording(), format="EDF")


def updates(recording):
    return (item for item in detect(lambda: recording, Link()) if isinstance(item, ScanUpdate))


def with_details(events):
    return [(event, PackedDetails.of(event.details).text) for event in events]


def test_a_finished_scan_opens_with_the_same_marks_and_no_second_pass(recording, monkeypatch):
    whole = scan(recording, DetectionModel.shipped("default").detector)
    expected = marks.events_from(whole, recording)
    *_, last = updates(recording)
    assert [(e.kind, e.onset, e.channels) for e in last.proposals] == [
        (e.kind, e.onset, e.channels) for e in expected
    ]
    monkeypatch.setattr(marks, "events_from", None)
    (reopened,) = updates(recording)
    assert with_details(reopened.proposals) == with_details(last.proposals)
    assert any("reasons" in event.details for event in reopened.proposals)


def test_the_marks_of_an_interrupted_scan_never_pass_for_the_whole(recording):
    early = next(updates(recording))
    assert max(event.onset for event in early.proposals) < 300
    *_, last = updates(recording)
    assert max(event.onset for event in last.proposals) > 500


def test_erasing_a_recording_removes_its_marks(recording, home):
    list(updates(recording))
    erase_results([recording.fingerprint])
    assert not [path for path in (home / "cache").rglob("*") if path.is_file()]
