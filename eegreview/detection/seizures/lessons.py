"""A reviewer's labels as lessons for the memory."""

import math
from collections.abc import Sequence

import numpy as np

from eegreview.detection.examples import Example, Label, Truth
from eegreview.detection.seizures.committee import Committee
from eegreview.detection.seizures.frames import Frames
from eegreview.detection.seizures.memory import Lessons, descriptions
from eegreview.detection.seizures.stock import is_usable, pieces_of, spread
from eegreview.progress import Progress, tracked
from eegreview.spans import Span, uncovered

_LONGEST_PIECE = 120.0
_MOST_PIECES_OF_A_LABEL = 30
_MOST_PIECES = 400
_LEAST_LABEL_WEIGHT = 15.0  # in frames, so that a brief seizure counts too
_CORRECTION_WEIGHT = 2.0


def lessons_from(
    examples: Sequence[Example], committee: Committee, progress: Progress
) -> Lessons | None:
    """None where no label says anything about seizures in EEG that can be judged."""
    pieces = [
        (example, label, piece)
        for example in filter(is_usable, examples)
        for label in example.labels
        for piece in spread(_pieces(example, label), _MOST_PIECES_OF_A_LABEL)
    ]
    # Hours of pages read as normal are sampled; every decision is used.
    decided = [each for each in pieces if each[1].corrected or each[1].truth is Truth.SEIZURE]
    read = [each for each in pieces if not each[1].corrected and each[1].truth is not Truth.SEIZURE]
    parts = [
        _lessons(committee, *each)
        for each in tracked(decided + spread(read, _MOST_PIECES), progress, "Reading the labels")
    ]
    return Lessons.joined(*parts) if any(len(part.truth) for part in parts) else None


def _pieces(example: Example, label: Label) -> list[Span]:
    span = (label.onset, label.onset + label.duration)
    spans = [span] if label.truth is Truth.SEIZURE else []
    if label.truth is Truth.NO_SEIZURE:
        spans = uncovered(example.spans(Truth.SEIZURE), *span)
    return pieces_of(example.recording, spans, 0.4, _LONGEST_PIECE)


def _lessons(committee: Committee, example: Example, label: Label, piece: Span) -> Lessons:
    first, last = math.ceil(piece[0]), math.floor(piece[1])
    frames = Frames.read(example.recording, min(first, last), max(first, last))
    inputs, live = committee.inputs(frames), frames.live
    weight = max(_LEAST_LABEL_WEIGHT / max(label.duration, len(live)), 1.0)
    return Lessons(
        descriptions(inputs, live).astype(np.int8),
        committee.judge(inputs, live)[0],
        np.full(len(live), 1.0 if label.truth is Truth.SEIZURE else -1.0),
        np.full(len(live), weight * (_CORRECTION_WEIGHT if label.corrected else 1.0)),
    ).only(frames.judged)
