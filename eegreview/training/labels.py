"""Labelled examples from the tables that lie beside recordings."""

import csv
from collections.abc import Iterable
from pathlib import Path

from eegreview.detection.examples import Example, Label, Truth
from eegreview.errors import EegReviewError
from eegreview.recording.opening import find_recordings, open_recording


def examples_from(paths: Iterable[Path]) -> list[Example]:
    """One example for each labelled recording under `paths`."""
    paths = list(paths)
    files = [file for file in find_recordings(paths) if _table(file, "events").is_file()]
    rows = {file: _rows(_table(file, "events")) for file in files}
    patients = {_person(f) for f in files if any(r[0].startswith("sz") for r in rows[f])}
    examples = []
    for file in files:
        labels = []
        for kind, onset, duration in rows[file]:
            truths = {"sz": [Truth.SEIZURE], "spike": [Truth.SPIKE], "bckg": [Truth.NO_SEIZURE]}[
                kind
            ]
            if kind == "bckg" and _person(file) not in patients:
                truths.append(Truth.NO_SPIKE)
            labels += [Label(truth, onset, duration) for truth in truths]
        examples.append(Example(open_recording(file), _person(file), tuple(labels)))
    if not examples:
        raise EegReviewError(f"{', '.join(map(str, paths))}: no labelled recording")
    return examples


def _person(file: Path) -> str:
    return file.stem.split("_")[0]


def _table(file: Path, kind: str) -> Path:
    return file.with_name(f"{file.stem}_{kind}.tsv")


def _rows(table: Path) -> list[tuple[str, float, float]]:
    with table.open(encoding="utf-8-sig", newline="") as stream:
        rows = csv.DictReader(stream, delimiter="\t")
        return [(r["eventType"], float(r["onset"]), float(r["duration"])) for r in rows]
