import os
import threading

import pytest

from tests.gui.driving import LEFT, settle
from tests.gui.recordings import made
from tests.gui.viewer import work


@pytest.fixture
def window(open_window):
    return open_window(parts=())


def test_only_the_newest_request_is_answered_on_the_window_s_thread(window, qtbot):
    gate, ran, answers = threading.Event(), [], []
    for number in range(4):
        window.jobs.run(
            "key",
            lambda progress, number=number: (ran.append(number), gate.wait(), number)[-1],
            lambda result: answers.append((result, threading.current_thread())),
        )
    gate.set()
    settle(qtbot, window)
    assert ran == [0, 3]
    assert answers == [(3, threading.main_thread())]


@pytest.mark.parametrize("process", [False, True])
def test_a_generator_s_items_arrive_in_order(window, qtbot, process):
    items = []
    window.jobs.run("key", work.count, process=process, on_item=items.append)
    settle(qtbot, window)
    assert items[:2] == [1, 2]
    assert (items[2] != os.getpid()) == process


@pytest.mark.parametrize(("task", "process"), [(work.endless, False), (work.deaf, True)])
def test_cancel_in_the_status_bar_stops_the_work(window, qtbot, task, process):
    told, progress = [], window.status.progress
    window.jobs.run(
        "key",
        task,
        told.append,
        title="Work",
        process=process,
        on_cancel=lambda: told.append("cancelled"),
    )
    qtbot.waitUntil(lambda: progress.label.text() == "Work: half", timeout=60_000)
    qtbot.mouseClick(progress.cancel, LEFT)
    settle(qtbot, window)
    assert told == ["cancelled"]
    assert not progress.isVisible()


@pytest.mark.parametrize(
    ("task", "text"),
    [(work.refuse, "a.edf: no"), (work.slip, "KeyError"), (work.crash, "ended early")],
)
def test_a_process_that_fails_or_dies_is_reported(window, qtbot, task, text):
    errors = []
    window.jobs.run("key", task, process=True, on_error=errors.append)
    settle(qtbot, window)
    assert text in str(errors[0])


def test_closing_the_recording_cancels_its_jobs_and_closing_the_window_all(window):
    window.files.show(made(5))
    window.jobs.run("own", work.endless)
    window.jobs.run("kept", work.deaf, process=True, keep=True)
    window.files.close()
    assert (window.jobs.is_running("own"), window.jobs.is_running("kept")) == (False, True)
    window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("job")]
