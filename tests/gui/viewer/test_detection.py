import subprocess
import sys

from eegreview.gui.controls.detection_indicator import DetectionIndicator
from eegreview.gui.state.detection_status import DetectionState
from eegreview.recording.overrides import set_bad
from tests.gui.driving import LEFT, settle
from tests.gui.recordings import made, sine

SEIZURE = "seizures/chbmit/chb01_chb01_03_t2996_sz.edf"


def test_detection_can_be_stopped_resumed_and_follows_bad_channels(open_window, qtbot, data):
    window = open_window(data / SEIZURE, parts=(), detect=True)
    reading, indicator = window.reading, window.findChild(DetectionIndicator)
    qtbot.mouseClick(indicator.button, LEFT)
    assert indicator.label.text().startswith("Detection stopped")
    qtbot.mouseClick(indicator.button, LEFT)
    settle(qtbot, window)
    assert reading.status.state is DetectionState.DONE
    assert reading.model_version.startswith("default")
    assert any(event.kind == "seizure" and event.onset < 30 for event in reading.proposals)
    recording = reading.recording
    for index in range(2, len(recording.channels)):
        recording = set_bad(recording, index)
    reading.replace_recording(recording)
    settle(qtbot, window)
    assert reading.status.state is DetectionState.DID_NOT_RUN
    assert not reading.proposals


def test_detection_that_cannot_run_says_why(open_window, qtbot):
    window = open_window(made(20, ["X1", "X2"], {"X1": sine(9, 20)}), parts=(), detect=True)
    settle(qtbot, window)
    label = window.findChild(DetectionIndicator).label
    assert label.text().startswith("Detection did not run: it needs 4 bipolar pairs")
    assert label.property("role") == "warning"


def test_the_first_page_needs_no_slow_library(data):
    program = """
import sys
from pathlib import Path
from eegreview.gui.app.application import start
application, window = start(Path(sys.argv[1]))
window.settings.set("hht_introduced", True)  # that panel imports pyqtgraph
while window.jobs.is_running("open"):
    application.processEvents()
assert window.traces.scene.traces
print(*{"mne", "numba", "scipy.signal", "sklearn"} & set(sys.modules))
window.close()
"""
    command = [sys.executable, "-c", program, str(data / SEIZURE)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == ""
