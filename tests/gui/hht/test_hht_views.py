import numpy as np
import pytest
from PySide6.QtCore import QPoint

from eegreview.gui.hht.grid import Cells
from eegreview.gui.hht.panel import HhtPanel
from eegreview.gui.hht.scalp_dock import ScalpDock
from eegreview.recording.memory import recording_from_arrays
from tests.cleaning.signals import LABELS, brain
from tests.gui.conftest import TIMEOUT
from tests.gui.driving import LEFT, click, press, settle


@pytest.fixture
def window(open_window):
    signals = brain(40)
    signals[LABELS.index("F7"), 595:606] -= 400 * np.hanning(11)
    return open_window(recording_from_arrays(signals, LABELS, 200), parts=("hht",))


def shown(qtbot, view):
    qtbot.waitUntil(lambda: view.result is not None, timeout=TIMEOUT)
    return view.result


def test_the_first_click_opens_the_panel_in_line_with_the_traces(window, qtbot):
    click(window, 2.0, "F7-T7")
    panel = window.findChild(HhtPanel)
    shown(qtbot, panel.plots)
    assert panel.title.text() == "F7-T7"
    window.reading.set_cursor(None)
    image = panel.plots.grab().toImage()
    y = round(panel.plots.height() * 0.75)
    axis = window.time_axis
    lightness = [
        image.pixelColor(x, y).lightness() for x in range(axis.left, image.width() - axis.right)
    ]
    assert abs(axis.left + np.argmax(lightness) - axis.x_of(3.0, window.traces.width())) < 8


def test_it_follows_paging_and_never_shows_another_page(window, qtbot):
    press(window, "H")
    plots = window.findChild(HhtPanel).plots
    shown(qtbot, plots)
    press(window, "Right")
    assert plots.result is None or plots.result.modes.stretch.start > 0
    assert shown(qtbot, plots).modes.stretch.start == pytest.approx(
        window.reading.page_start, abs=0.005
    )


def test_ticked_imfs_are_summed_over_the_trace(window, qtbot, monkeypatch):
    overlays = []
    monkeypatch.setattr(window.traces, "set_overlay", lambda *given: overlays.append(given[-1]))
    press(window, "H")
    plots = window.findChild(HhtPanel).plots
    parts = shown(qtbot, plots).modes.parts
    for row in (0, 2):
        qtbot.mouseClick(plots, LEFT, pos=QPoint(30, round(plots.row_box(row).center().y())))
    np.testing.assert_array_equal(overlays[-1], parts[0] + parts[2])


def test_an_ensemble_can_be_cancelled_or_awaited(window, qtbot):
    press(window, "H")
    panel = window.findChild(HhtPanel)
    shown(qtbot, panel.plots)
    panel.method.setCurrentText("CEEMDAN")
    panel.method.textActivated.emit("CEEMDAN")
    (job,) = [job for job in window.jobs.shown if job.title == "CEEMDAN"]
    window.jobs.cancel(job.key)
    assert panel.method.currentText() == panel.plots.result.modes.method == "EMD"
    panel.method.textActivated.emit("EEMD")
    settle(qtbot, window)
    assert panel.method.currentText() == panel.plots.result.modes.method == "EEMD"


def test_the_grid_has_every_trace_and_a_click_selects_one(window, qtbot):
    press(window, "G")
    cells = window.findChild(Cells)
    assert [picture.title for picture in shown(qtbot, cells)] == [
        trace.label for trace in window.reading.derivations
    ]
    trace, box = cells.boxes()[7]
    qtbot.mouseClick(cells, LEFT, pos=box.center().toPoint())
    assert window.reading.selected == trace


def test_the_scalp_map_shows_the_field_at_the_cursor(window, qtbot):
    press(window, "V")
    dock = window.findChild(ScalpDock)
    window.reading.set_cursor(3.0)
    qtbot.waitUntil(lambda: bool(dock.map.values), timeout=TIMEOUT)
    assert min(dock.map.values, key=dock.map.values.get) == "F7"
