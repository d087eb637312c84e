"""One model's scores and findings for one recording, in the cache on disk."""

import json
import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from typing import Any

import numpy as np

from eegreview.detection.mark_rules import MarkRules
from eegreview.detection.scores import REACH, Scores
from eegreview.detection.spikes.recurrence import Recurrence, RecurrenceRules
from eegreview.detection.spikes.waves import Waves
from eegreview.events.event import Event
from eegreview.events.packed_details import PackedDetails, packed
from eegreview.events.spans import Span
from eegreview.quality.faults import Quality
from eegreview.recording.cache import Arrays, ResultCache, as_array, result_key
from eegreview.recording.recording import Recording

_FAILURES = (LookupError, TypeError, ValueError)


def scan_key(recording: Recording, model_digest: str) -> str:
    """Give a key that differs wherever this model's results could."""
    return result_key(recording, model_digest)


class ScanStore:
    """The results of one model on one recording. Processes may share it."""

    def __init__(self, recording: Recording, model_digest: str) -> None:
        self._scores = ResultCache(recording, model_digest, "scores", REACH)
        self._marks = ResultCache(recording, f"{model_digest} marks", "scores")
        self._findings = ResultCache(recording, model_digest, "findings")
        self._span = recording.span

    def load_block(self, block: Span) -> Scores | None:
        with suppress(*_FAILURES):
            if arrays := self._scores.load(*block):
                document = json.loads(arrays["document"].tobytes())
                return Scores(
                    block[0],
                    arrays["seizure"],
                    arrays["pairs"],
                    tuple(_events_in(document)),
                    Quality(math.floor(block[0]), tuple(document["names"]), arrays["faults"]),
                    arrays["unjudged"],
                    _recurrence_in(document, arrays),
                    MarkRules.from_settings(document["rules"]),
                )
        return None

    def save_block(self, block: Span, scores: Scores) -> None:
        """Keep scores as `score_block` gave them."""
        if scores.quality and scores.unjudged is not None:
            arrays = {"seizure": scores.seizure, "pairs": scores.pairs[:]}
            arrays |= {"unjudged": scores.unjudged, "faults": scores.quality.faults}
            document = _document_of(scores.spikes)
            document |= {"names": scores.quality.names, "rules": scores.rules.to_settings()}
            if isinstance(recurrence := scores.second_pass, Recurrence):
                arrays |= {f.name: getattr(recurrence.waves, f.name) for f in fields(Waves)}
                document["recurrence"] = recurrence.rules.to_settings()
            self._scores.save(*block, arrays | {"document": as_array(document)})

    def load_marks(self) -> tuple[list[Event], bool] | None:
        """Give all that a finished scan proposes, and whether it left a heartbeat unmarked."""
        with suppress(*_FAILURES):
            if arrays := self._marks.load(0, self._span):
                document = json.loads(arrays["document"].tobytes())
                return _events_in(document), document["has_heartbeat"]
        return None

    def save_marks(self, events: Iterable[Event], has_heartbeat: bool) -> None:
        document = _document_of(events) | {"has_heartbeat": has_heartbeat}
        self._marks.save(0, self._span, {"document": as_array(document)})

    def load_findings(self) -> tuple[list[Event], float] | None:
        """Give the events of a finished scan, and the seconds that it could judge."""
        with suppress(*_FAILURES):
            if arrays := self._findings.load(0, self._span):
                return _events_in(json.loads(arrays["document"].tobytes())), float(arrays["judged"])
        return None

    def save_findings(self, events: Iterable[Event], judged: float) -> None:
        arrays = {"document": as_array(_document_of(events)), "judged": np.array(judged)}
        self._findings.save(0, self._span, arrays)


def _document_of(events: Iterable[Event]) -> dict[str, object]:
    """The details stay text, so that reading them back decodes none."""
    return {"events": [vars(e) | {"details": PackedDetails.of(e.details).text} for e in events]}


def _events_in(document: dict) -> list[Event]:
    def event(channels: list[str], details: str, **rest: Any) -> Event:
        return Event(channels=tuple(channels), details=PackedDetails(details), **rest)

    return packed(event(**each) for each in document["events"])


def _recurrence_in(document: dict, arrays: Arrays) -> Recurrence | None:
    if "recurrence" not in document:
        return None
    rules = RecurrenceRules.from_settings(document["recurrence"])
    return Recurrence(Waves(*(arrays[each.name] for each in fields(Waves))), rules)
