"""Scoring a whole recording, a block at a time so that memory does not grow with its length."""

import math

from eegreview.detection.detector import Detector
from eegreview.detection.pairs import usable_pairs
from eegreview.detection.scores import Scores, joined
from eegreview.progress import Progress, no_progress, tracked
from eegreview.recording.recording import Recording
from eegreview.spans import Span

BLOCK = 300.0
"""Seconds scored at once: long enough that reading the margins costs little."""


def scan(recording: Recording, detector: Detector, progress: Progress = no_progress) -> Scores:
    """The scores from the first sample to the last. Raises `CannotDetect`."""
    usable_pairs(recording)
    blocks = tracked(recorded_blocks(recording), progress, f"Scanning {recording.path.name}")
    return joined([detector.score(recording, *block) for block in blocks])


def recorded_blocks(recording: Recording) -> list[Span]:
    """The blocks that hold samples, in order."""
    numbers = {
        number
        for start, end in recording.segments
        for number in range(int(start // BLOCK), math.ceil(end / BLOCK))
    }
    return [(n * BLOCK, min((n + 1) * BLOCK, recording.span)) for n in sorted(numbers)]
