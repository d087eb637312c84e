"""Detection as the window's worker process runs it."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eegreview.detection.block_rows import BlockRows
from eegreview.detection.scores import Scores, joined
from eegreview.events.event import Event
from eegreview.events.packed_details import packed
from eegreview.gui.background.worker import Link
from eegreview.recording.buffered import buffered
from eegreview.recording.recording import Recording

_LEAST_PAUSE = 1.0
_PAUSE_PER_EVENT = 0.003
_PAUSE_PER_SECOND_SPENT = 20  # on the second pass, which each report runs over all that is known


@dataclass(frozen=True)
class Started:
    model_path: Path
    model_version: str


@dataclass(frozen=True)
class ScanUpdate:
    proposals: Sequence[Event]
    scores: Scores
    has_heartbeat: bool = False
    """Whether ECG artifact was left unmarked."""


def detect(
    opener: Callable[[], Recording], link: Link, *, catching_up: bool = False
) -> Iterator[Started | ScanUpdate | float]:
    """Yield the model, then the fraction done and, now and then, everything found so far.

    While `catching_up` with a file that has grown, the marks near its end must not vanish
    meanwhile, so there is only the last report.
    """
    from eegreview.background.scan import BACKGROUND
    from eegreview.detection.marks import events_from
    from eegreview.detection.methods import DetectionModel
    from eegreview.detection.pairs import usable_pairs
    from eegreview.detection.scan_cache import cached_scan
    from eegreview.detection.scan_store import ScanStore
    from eegreview.detection.spikes.heartbeat import heartbeat_spans
    from eegreview.findings.delta_measures import DELTA_MEASURE
    from eegreview.training.library import version_for
    from eegreview.trends.scan import TRENDS

    recording = opener()
    # Measured from the samples that detection reads anyway. Their own jobs find them on disk.
    measures = [TRENDS, DELTA_MEASURE, BACKGROUND]
    usable_pairs(recording)
    path = version_for(recording).path
    model = DetectionModel.load(path)
    yield Started(path, model.version)

    # Placing a seizure's edges reads a few seconds, whose quality the scan has left on disk.
    assessed = buffered(recording, on_disk=True)
    store = ScanStore(recording, model.file.digest)

    def marks_of(scores: Scores) -> tuple[list[Event], bool]:
        """The proposals, and whether a heartbeat was left unmarked. The final ones are kept."""
        is_whole = fraction == 1
        if is_whole and (kept := store.load_marks()):
            return kept
        marks = packed(events_from(scores, assessed)), bool(heartbeat_spans(scores))
        if is_whole:
            store.save_marks(*marks)
        return marks

    def found() -> ScanUpdate:
        scores = joined(blocks)
        proposals, has_heartbeat = marks_of(scores)
        # The window needs none of what the marks were made from.
        unused = BlockRows((), (len(scores.seizure), scores.pairs.shape[1]))
        slim = replace(scores, pairs=unused, spikes=(), second_pass=None)
        return ScanUpdate(proposals, slim, has_heartbeat)

    blocks: list[Scores] = []
    fraction, due, reported = 0.0, 0.0, 0

    def note(done: float, message: str) -> None:
        nonlocal fraction
        fraction = done
        link(done, message)

    for block in cached_scan(recording, model, note, link.ask, measures):
        blocks.append(replace(block, spikes=tuple(packed(block.spikes))))
        if catching_up:
            continue
        yield fraction
        if time.monotonic() >= due:
            began = time.thread_time()
            update, reported = found(), len(blocks)
            costly = _PAUSE_PER_SECOND_SPENT * (time.thread_time() - began)
            yield update
            # The window handles every event of each report, so many events get fewer reports.
            pause = max(_LEAST_PAUSE, _PAUSE_PER_EVENT * len(update.proposals), costly)
            due = time.monotonic() + pause
    if reported < len(blocks):
        yield found()
