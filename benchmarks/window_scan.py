"""The real window through the scan of one file, in a process of its own, for `speed.py`.

It prints JSON: seconds to whole marks and trends, and page turns during and after the scan.
"""

import argparse
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.processes import cpu_seconds
from benchmarks.viewer_run import SECONDS, SIZE, page_turns, wait
from eegreview.threads import use_one_numeric_thread

_LONGEST_SCAN = 3600
_IDLE_TURNS = 500


def run(options: argparse.Namespace) -> dict[str, Any]:
    use_one_numeric_thread()  # as the entry point does
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    from eegreview.gui.app.application import start
    from eegreview.gui.state.detection_status import DetectionState

    _, window = start()
    reading, traces = window.reading, window.traces
    window.resize(*SIZE)

    def running() -> bool:
        return reading.status.state is DetectionState.RUNNING

    def whole() -> bool:
        return reading.status.state is DetectionState.DONE and bool(window.overview.trend.finished)

    def failed() -> bool:
        return reading.status.state in (DetectionState.FAILED, DetectionState.DID_NOT_RUN)

    def shown() -> float:
        page = traces.painted.traces if traces.painted else {}
        return next((samples.start for samples in page.values()), -1.0)

    def turns(go_on: Callable[[], bool], most: int) -> list[float]:
        reading.go_to(0)
        wait(0.2, lambda: shown() == 0 and reading.page_seconds == SECONDS)
        timed = page_turns(lambda: QTest.keyClick(traces, Qt.Key.Key_Right), shown, go_on, most)
        return [milliseconds for milliseconds, _ in timed]

    def seconds_to_whole(begin: Callable[[], object]) -> tuple[float, float]:
        """By the clock, and in CPU time."""
        began, cpu = time.perf_counter(), cpu_seconds()
        begin()
        wait(until=lambda: whole() or failed(), limit=_LONGEST_SCAN, every=20)
        if failed():
            cause = reading.status.text
            window.close()
            raise SystemExit(cause)
        return time.perf_counter() - began, cpu_seconds() - cpu

    def open_and_page() -> None:
        window.files.open(options.file)
        wait(until=lambda: reading.recording is not None)
        if options.hilbert:
            window.commands["hht_panel"].setChecked(True)
        if options.page:
            window.activateWindow()
            wait(until=lambda: window.isActiveWindow() and reading.scores is not None)
            wait(2, lambda: not window.jobs.shown)
            result["busy_turns"] = turns(running, int(reading.last_start // SECONDS))

    result: dict[str, Any] = {}
    result["first"] = seconds_to_whole(open_and_page)
    wait(1, lambda: window.jobs.idle, _LONGEST_SCAN)
    if options.page:
        result["idle_turns"] = turns(lambda: True, _IDLE_TURNS)
    if options.retrained:
        from eegreview.model_file import load_model
        from eegreview.training.library import Library

        window.files.close()
        wait(1, lambda: window.jobs.idle, _LONGEST_SCAN)
        result["reopened"] = seconds_to_whole(lambda: window.files.open(options.file))
        wait(1, lambda: window.jobs.idle, _LONGEST_SCAN)
        Library().add(load_model(options.retrained), adopt=True)
        result["again"] = seconds_to_whole(window.detection.restart)
    window.close()
    return result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "--page", action="store_true", help="turn pages throughout and after the scan"
    )
    parser.add_argument("--hilbert", action="store_true", help="show the Hilbert-Huang panel")
    parser.add_argument("--retrained", type=Path, help="then reopen, and adopt this model")
    print(json.dumps(run(parser.parse_args())))
