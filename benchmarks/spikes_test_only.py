"""The shipped spike stage on real discharges. A test: never choose anything by its figures.

python -m benchmarks.spikes_test_only ../shared/data/test-only
"""

import argparse
import re
from collections import defaultdict
from pathlib import Path

from benchmarks.spike_folds import mark_at, marks
from eegreview import open_recording
from eegreview.detection.methods import DetectionModel

MARKED_AT = 2.0
TOLERANCE = 0.3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    stage = DetectionModel.shipped("default").detector.spikes

    def marks_in(name: str) -> dict[str, list]:
        files = sorted((folder / name).glob("*.edf"))
        return {file.stem: marks(stage, open_recording(file)) for file in files}

    found = defaultdict(list)
    for name, spikes in marks_in("spikes").items():
        for group in ("all", name.split("_")[0]):
            found[group].append(mark_at(spikes, MARKED_AT, TOLERANCE) is not None)
    for group, hits in found.items():
        print(f"spikes, {group}: {sum(hits)} of {len(hits)}")
    for name, spikes in marks_in("unmarked").items():
        print(f"unmarked, {name}: {len(spikes)} marks")
    patterns = defaultdict(list)
    for name, spikes in marks_in("icu-patterns").items():
        patterns[re.split(r"\d", name.split("_")[1])[0]].append(len(spikes))
    for pattern, counts in patterns.items():
        print(f"icu-patterns, {pattern}: {counts} marks a clip")


if __name__ == "__main__":
    main()
