"""An event in the review: what was proposed, and what the reviewer made of it."""

import json
import sys
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from eegreview.events.event import SPIKE, Event
from eegreview.events.packed_details import PackedDetails, compact_json

PROPOSED = "proposed"
CONFIRMED = "confirmed"
REJECTED = "rejected"
STATES = (PROPOSED, CONFIRMED, REJECTED)

DETECTOR = "detector"
REVIEWER = "reviewer"
IMPORTED = "import"

BEAT = "beat"
"""Beats' kinds are this word, a space and their type."""


class Verdict(NamedTuple):
    """What one reader made of an event. Its state is `PROPOSED` if they only moved or commented."""

    reader: str
    state: str
    event: Event
    comment: str = ""


@dataclass(frozen=True, slots=True)
class Item:
    """One event of a review, with its state, its origin and the readers' verdicts."""

    key: str
    """Stays the same from the proposal through every decision about it."""
    event: Event
    state: str = PROPOSED
    source: str = DETECTOR
    model: str = ""
    """The version of the model that proposed it."""
    proposal: Event | None = None
    """As the model had it; None for what a reviewer added."""
    comment: str = ""
    verdicts: tuple[Verdict, ...] = ()
    """Each reader's own, on a recording that has been reviewed at several workstations."""
    disputed: bool = False
    """The readers' verdicts differ. Until someone settles it, its state is `PROPOSED`."""
    settled_by: str = ""
    joins: tuple[str, ...] = ()
    """Of a stored mark: the keys of the marks that its reader saw as the same event."""
    overrules: tuple[str, ...] = ()
    """Of a stored settlement: the verdicts that it settles. Any other reopens the dispute."""

    @property
    def verdict(self) -> str:
        """Readers agree where this is the same."""
        return f"{self.state} as {self.event.kind}" if self.state == CONFIRMED else self.state

    @property
    def corrects_model(self) -> bool:
        """Rejected, given another type, or missed."""
        agreed = self.proposal is not None and self.proposal.kind == self.event.kind
        return self.state == REJECTED or (self.state == CONFIRMED and not agreed)


def family_of(kind: str) -> str:
    """Give a kind's family: beats of every type are one, and any other kind is its own."""
    return BEAT if kind.startswith(f"{BEAT} ") else kind


def is_instant(kind: str) -> bool:
    """Say whether an event of this kind is timed by its peak, and not by its onset."""
    return family_of(kind) in (SPIKE, BEAT)


def time_of(event: Event) -> float:
    return event.middle if is_instant(event.kind) else event.onset


def item_to_json(item: Item) -> str:
    document = {
        "event": _event_document(item.event, {}),
        "state": item.state,
        "source": item.source,
        "model": item.model,
        "proposal": item.proposal and _event_document(item.proposal, None),
        "comment": item.comment,
        **({"term": item.event.term} if item.event.term else {}),
        **({"joins": item.joins} if item.joins else {}),
        **({"overrules": item.overrules} if item.overrules else {}),
    }
    text = compact_json(document)
    if item.proposal is None:
        return text
    # No text of a user's can look like this, because its quotes are escaped.
    details = PackedDetails.of(item.proposal.details).text
    return text.replace('"details":null', f'"details":{details}', 1)


def item_from_json(key: str, text: str) -> Item:
    document = json.loads(text)
    proposal = document["proposal"] and _event_from(document["proposal"])
    event = _event_from(document["event"] | {"details": proposal.details if proposal else {}})
    if term := document.get("term"):
        event = replace(event, term=_word(term))
    if event == proposal:
        event = proposal
    if document["state"] not in STATES:
        raise ValueError("an unknown state")
    source, model, comment = (_word(document[name]) for name in ("source", "model", "comment"))
    joins, overrules = (tuple(document.get(name, ())) for name in ("joins", "overrules"))
    state = _word(document["state"])
    return Item(
        key, event, state, source, model, proposal, comment, joins=joins, overrules=overrules
    )


def _event_document(event: Event, details: object) -> dict[str, Any]:
    return {
        "kind": event.kind,
        "onset": event.onset,
        "duration": event.duration,
        "channels": event.channels,
        "confidence": event.confidence,
        "details": details,
    }


def _event_from(document: dict[str, Any]) -> Event:
    details, channels = document["details"], document["channels"]
    if not isinstance(details, dict | PackedDetails):
        raise TypeError("an event's details are not named")
    return Event(
        _word(document["kind"]),
        float(document["onset"]),
        float(document["duration"]),
        tuple(map(sys.intern, channels)),
        float(document["confidence"]),
        PackedDetails.of(details),
    )


def _word(value: object) -> str:
    """A night's decisions share one copy of it."""
    return sys.intern(str(value))
