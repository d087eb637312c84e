"""`eegreview detect` on 1 h and 10 h, against PyEMD merely decomposing the hour.

python -m benchmarks.scan [--hours 10] [--model NAME]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PyEMD import EMD
from scipy import signal
from threadpoolctl import threadpool_limits

from benchmarks.long_recording import long_edf
from benchmarks.processes import Usage, usage_of
from eegreview import open_recording
from eegreview.detection.pairs import read_pairs
from eegreview.recording.blocks import recorded_blocks
from eegreview.recording.filters import Filters

WINDOWS_PER_HOUR = 16 * 1800


def pyemd_seconds(path: Path) -> float:
    """For 16 pairs in 2 s windows of 400 samples, from 480 windows spread over the hour."""
    recording = open_recording(path)
    starts = range(30, 3600, 120)
    windows = np.vstack([read_pairs(recording, t, t + 2, Filters(1, 60), 200)[:16] for t in starts])
    began = time.process_time()
    with threadpool_limits(1):
        for window in windows:
            EMD().emd(window, max_imf=8)
    return (time.process_time() - began) / len(windows) * WINDOWS_PER_HOUR


def floor_seconds(path: Path) -> float:
    """Time reading every channel and filtering it once, in blocks, with SciPy's band-pass."""
    began, recording = time.process_time(), open_recording(path)
    sections = signal.butter(2, (1, 40), "bandpass", fs=recording.channels[0].rate, output="sos")
    for block in recorded_blocks(recording):
        signal.sosfiltfilt(sections, recording.read_many(range(len(recording.channels)), *block))
    return time.process_time() - began


def detect(path: Path, model: str = "default", jobs: int = 1) -> Usage:
    """Run the command from start to exit."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "eegreview", "detect", path, "--out", out]
        return usage_of([*command, "--model", model, "--jobs", jobs], out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=int, default=10)
    parser.add_argument("--model", default="default")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        hour = long_edf(Path(folder), 1)
        detect(hour, arguments.model)  # Compiles the kernels.
        peer = pyemd_seconds(hour)
        print(f"PyEMD, 1 h:   {peer:6.1f} s")
        print(f"floor, 1 h:   {floor_seconds(hour):6.1f} s")
        for hours in sorted({1, arguments.hours}):
            ours = detect(long_edf(Path(folder), hours), arguments.model)
            ratio = f"1/{hours * peer / ours.seconds:.0f} of PyEMD"
            print(f"detect, {hours} h: {ours.seconds:6.1f} s, {ratio}; {ours.resident:.0f} MB")


if __name__ == "__main__":
    main()
