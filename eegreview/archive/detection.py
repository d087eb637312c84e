"""Detection over many recordings.

Workers only score. Settings are read and tables are written here, so the output does not depend
on who the workers are.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from eegreview.archive.outputs import Outputs, provenance
from eegreview.archive.scan_result import ScanResult, cause_of, quality_facts, quality_notes
from eegreview.archive.workers import Task, ThisProcess, Workers
from eegreview.detection.detector import CannotDetect, Detector
from eegreview.detection.methods import DetectionModel
from eegreview.detection.scan import blocks_of, score_block
from eegreview.detection.scores import Scores
from eegreview.detection.spikes.recurrence import for_second_pass
from eegreview.errors import EegReviewError
from eegreview.events.event import DEFAULT_THRESHOLD, SEIZURE, SPIKE
from eegreview.events.spans import Span
from eegreview.exchange.tables import or_background
from eegreview.progress import Progress, no_progress
from eegreview.recording.blocks import block_seconds
from eegreview.recording.buffered import BufferedRecording, buffered
from eegreview.recording.opening import open_recording
from eegreview.recording.recording import Recording

_LONGEST_TASK = 3 * 3600.0  # seconds of EEG
_FEWEST_BLOCKS = 2  # of a task, which also has to look into the blocks on either side
_Division = Callable[[Detector, Recording], list[Task]]


@dataclass(frozen=True)
class FileResult:
    """What detection came to for one recording: its counts and notes, or why it failed."""

    path: Path
    seizures: int = 0
    spikes: int = 0
    skipped: bool = False
    """Its tables were up to date."""
    failure: str = ""
    """Why it got no tables."""
    notes: tuple[str, ...] = ()


@dataclass(eq=False)
class _Scan:
    """One recording on its way through the workers."""

    path: Path
    outputs: Outputs
    recording: Recording | None = None
    origin: dict[str, Any] = field(default_factory=dict)
    parts: int = 1
    results: list[list[Scores]] = field(default_factory=list)
    outcome: FileResult | None = None


def detect_archive(
    names: Mapping[Path, Path],
    out: Path,
    model: DetectionModel,
    workers: Workers,
    progress: Progress = no_progress,
    *,
    unit: str | None = None,
) -> Iterator[FileResult]:
    """Write the tables of each recording under its name in `out`. No bad file stops it."""
    # Where there are files enough for all, no worker need help with another's.
    sharing = math.ceil(workers.count / max(len(names), 1))
    divide = _one_by_one if isinstance(workers, ThisProcess) else partial(_shared_out, sharing)
    tasks = (
        task
        for path, name in names.items()
        for task in _tasks(_Scan(path, Outputs(out / name)), model, unit, divide)
    )
    done = 0
    progress(0.0, "Starting")
    for scan, result in workers.run(tasks):
        if isinstance(result, Exception):
            scan.outcome = scan.outcome or _failed(scan, result)
        scan.results.append([] if scan.outcome else result)
        fraction = (done + len(scan.results) / scan.parts) / len(names)
        progress(fraction, f"{done + 1}/{len(names)} {scan.path.name}")
        if len(scan.results) == scan.parts:
            done += 1
            yield scan.outcome or _finish(scan)


def score_blocks(
    detector: Detector, recording: BufferedRecording, blocks: Sequence[Span], *, last: bool
) -> list[Scores]:
    """Score consecutive blocks, and return no more of the spikes than the tables need."""
    results = []
    for block in blocks:
        scores = score_block(detector, recording, block)
        spikes = tuple(map(for_second_pass, scores.spikes))
        results.append(replace(scores, spikes=spikes))
    if last:
        recording.close()
    return results


def _one_by_one(detector: Detector, recording: Recording) -> list[Task]:
    """Tasks in this process share one buffer, so they can be brief."""
    blocks, scanned = blocks_of(recording), buffered(recording)
    return [
        partial(score_blocks, detector, scanned, [block], last=block == blocks[-1])
        for block in blocks
    ]


def _shared_out(workers: int, detector: Detector, recording: Recording) -> list[Task]:
    """Long tasks of equal length, as many for each of the workers."""
    blocks, scanned = blocks_of(recording), buffered(recording)
    rounds = math.ceil(len(blocks) * block_seconds(recording) / _LONGEST_TASK / workers)
    count = max(min(rounds * workers, len(blocks) // _FEWEST_BLOCKS), 1)
    edges = [len(blocks) * number // count for number in range(count + 1)]
    return [
        partial(score_blocks, detector, scanned, blocks[first:stop], last=True)
        for first, stop in pairwise(edges)
    ]


def _tasks(
    scan: _Scan, model: DetectionModel, unit: str | None, divide: _Division
) -> list[tuple[_Scan, Task]]:
    try:
        scan.recording = recording = open_recording(scan.path, unit=unit)
        scan.origin = provenance(recording, model)
        if sidecar := scan.outputs.finished(scan.origin):
            scan.outcome = replace(_outcome(scan, sidecar), skipped=True)
        else:
            # Workers read the file themselves, and need nothing that names the patient.
            tasks = divide(model.detector, recording.without_patient())
            scan.parts = len(tasks)
            return [(scan, task) for task in tasks]
    except Exception as error:
        scan.outcome = _failed(scan, error)
    # An empty task keeps its place in the order.
    return [(scan, list)]


def _finish(scan: _Scan) -> FileResult:
    recording = scan.recording
    assert recording is not None
    try:
        blocks = [block for part in scan.results for block in part]
        findings = ScanResult.of(recording, blocks)
        seizures, spikes = findings.of_kind(SEIZURE), findings.of_kind(SPIKE)
        tables = {"events": or_background(seizures, recording), "spikes": spikes}
        facts = scan.origin | {
            "threshold": DEFAULT_THRESHOLD,
            "judged_seconds": findings.judged,
            "seizures": len(seizures),
            "spikes": len(spikes),
            **quality_facts(blocks),
        }
        kept = scan.outputs.write(recording, tables, facts)
        return _outcome(scan, facts, [f"the edited table is kept as {file.name}" for file in kept])
    except Exception as error:
        return _failed(scan, error)


def _outcome(scan: _Scan, facts: Mapping[str, Any], notes: Sequence[str] = ()) -> FileResult:
    assert scan.recording is not None
    quality = quality_notes(scan.recording, facts)
    remarks = (*quality, *(note.rstrip(".") for note in scan.recording.all_notes), *notes)
    return FileResult(
        scan.path, facts["seizures"], facts["spikes"], notes=tuple(filter(None, remarks))
    )


def _failed(scan: _Scan, error: Exception) -> FileResult:
    """Earlier tables go where they no longer hold; a share that is offline costs none."""
    with suppress(EegReviewError, OSError, TypeError):
        if isinstance(error, CannotDetect) or scan.outputs.describes_other_content(scan.path):
            scan.outputs.withdraw()
    return FileResult(scan.path, failure=cause_of(scan.path, error))
