"""Every figure of the scan in docs/speed.md, each as a ratio in this one run.

xvfb-run -s "-noreset -screen 0 1920x1080x24" python -m benchmarks.speed [--frozen PROGRAM]
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from benchmarks import frozen_start
from benchmarks.long_recording import long_edf
from benchmarks.processes import Usage, usage_of
from benchmarks.scan import detect, floor_seconds, pyemd_seconds
from eegreview import open_recording
from eegreview.detection.examples import Example, Label, Truth
from eegreview.detection.marks import events_from
from eegreview.detection.methods import DetectionModel
from eegreview.detection.scan import scan
from eegreview.events.event import SPIKE
from eegreview.gui.state.settings import Settings
from eegreview.model_file import save_model
from eegreview.progress import no_progress

ROWS = ("hour", "cores", "cache", "window")
T = TypeVar("T")


def say(what: str, figure: str, detail: str) -> None:
    print(f"{what:44}{figure:>10}   {detail}", flush=True)


def retrained(hour: Path, path: Path) -> Path:
    """A model that has had a verdict on every mark of the hour, and ten minutes read as normal."""
    recording, model = open_recording(hour), DetectionModel.shipped("default")
    labels = [Label(truth, 1800, 600) for truth in (Truth.NO_SEIZURE, Truth.NO_SPIKE)]
    for number, event in enumerate(events_from(scan(recording, model.detector), recording)):
        truth = (
            (Truth.SPIKE, Truth.NO_SPIKE)[number % 2] if event.kind == SPIKE else Truth.NO_SEIZURE
        )
        corrected = truth is not Truth.SPIKE
        labels.append(Label(truth, event.onset, event.duration, event.channels, corrected))
    detector = model.detector.adapt([Example(recording, "reader", tuple(labels))], no_progress)
    save_model(DetectionModel.of(detector, {}).file, path)
    return path


def in_window(file: Path, *flags: object) -> tuple[dict[str, Any], Usage]:
    """With empty settings and caches of results, as for a recording not seen before."""
    with tempfile.TemporaryDirectory() as home:
        settings = Settings(Path(home) / "settings.json")
        settings.set("display", {"sensitivity": 7, "speed": 30, "page_length": 10})
        settings.set("hht_introduced", True)
        settings.save()
        usage = usage_of([sys.executable, "-m", "benchmarks.window_scan", file, *flags], home)
    return json.loads(usage.output.splitlines()[-1]), usage


def middle_round(rounds: Iterable[T], ratio: Callable[[T], float]) -> tuple[T, str]:
    """Give the round of the median ratio, and the range of all.

    A round times both sides in turn, because a shared machine's speed changes within minutes.
    """
    ranked = sorted(rounds, key=ratio)
    return ranked[len(ranked) // 2], f"{ratio(ranked[0]):.3g} to {ratio(ranked[-1]):.3g}"


def one_hour(hour: Path) -> None:
    detect(hour)
    rounds = ((pyemd_seconds(hour), detect(hour), floor_seconds(hour)) for _ in range(7))
    (peer, ours, floor), spread = middle_round(rounds, lambda each: each[0] / each[1].seconds)
    times = f"{ours.seconds:.1f} s, {ours.resident:.0f} MB; {peer:.0f} s; rounds {spread}"
    say("detect of 1 h, times as fast as PyEMD", f"{peer / ours.seconds:.0f}", times)
    say("the same over reading and filtering once", f"{ours.seconds / floor:.1f}", f"{floor:.2f} s")


def two_cores(night: Path) -> None:
    rounds = ((detect(night), detect(night, jobs=2)) for _ in range(3))
    (one, two), spread = middle_round(rounds, lambda each: each[0].seconds / each[1].seconds)
    times = f"{two.seconds:.1f} s, {one.seconds:.1f} s; rounds {spread}"
    say(f"{night.stem} on two cores, beside one", f"{one.seconds / two.seconds:.2f}", times)


def from_the_cache(night: Path, model: Path) -> None:
    times, _ = in_window(night, "--retrained", model)
    for key, what in (("again", "marked again after a retraining"), ("reopened", "reopened")):
        (seconds, cpu), (first, first_cpu) = times[key], times["first"]
        detail = f"{seconds:.1f} s of {first:.1f} s; in CPU time {cpu:.1f} s of {first_cpu:.1f} s"
        say(f"{night.stem} {what}", f"{seconds / first:.3f}", detail)


def while_scanning(day: Path, *flags: str) -> None:
    times, usage = in_window(day, "--page", *flags)
    shared = f"{usage.proportional:.0f} MB where shared pages count once; {times['first'][0]:.0f} s"
    say(f"peak memory, scanning {day.stem}", f"{usage.resident:.0f} MB", shared)
    busy, idle = (np.percentile(times[key], 95) for key in ("busy_turns", "idle_turns"))
    turns = f"{busy:.1f} ms in {len(times['busy_turns'])} turns, {idle:.1f} ms"
    say("page turn, 95th percentile over idle", f"{busy / idle:.2f}", turns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--night", type=int, default=12, help="hours, for cores and cache")
    parser.add_argument("--day", type=int, default=24, help="hours, for the window")
    parser.add_argument("--only", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument("--no-hilbert", action="store_true", help="hide the Hilbert-Huang panel")
    parser.add_argument("--frozen", type=Path, help="the frozen executable, to time its start")
    parser.add_argument("--folder", type=Path, help="keep the long recordings here")
    options = parser.parse_args()
    # An installed program has its bytecode, and does not compile it at each start.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as scratch:

        def file(hours: int) -> Path:
            path = (options.folder or Path(scratch)) / f"{hours}h.edf"
            return path if path.exists() else long_edf(path.parent, hours)

        # This also compiles the kernels.
        model = retrained(file(1), Path(scratch) / "retrained.eegmodel")
        if "hour" in options.only:
            one_hour(file(1))
        if "cores" in options.only:
            two_cores(file(options.night))
        if "cache" in options.only:
            from_the_cache(file(options.night), model)
        if "window" in options.only:
            while_scanning(file(options.day), *["--hilbert"] * (not options.no_hilbert))
        if options.frozen:
            frozen, pip = frozen_start.medians(options.frozen, file(1))
            say("frozen start over pip's", f"{frozen / pip:.2f}", f"{frozen:.2f} s, {pip:.2f} s")


if __name__ == "__main__":
    main()
