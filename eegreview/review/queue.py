"""Which events the reviewer works through, and in what order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from eegreview.review.items import PROPOSED, STATES, Item

TIME, TYPE, SIDE, CONFIDENCE, STATE, USEFUL = (
    "time",
    "type",
    "side",
    "confidence",
    "state",
    "useful",
)
_KEYS: dict[str, Callable[[Item], Any]] = {
    TYPE: lambda item: item.event.kind.casefold(),
    SIDE: lambda item: (not item.event.side, item.event.side, item.event.channels[:1]),
    CONFIDENCE: lambda item: -(item.proposal or item.event).confidence,
    STATE: lambda item: STATES.index(item.state),
}


@dataclass(frozen=True)
class Listing:
    """An empty filter lets everything through."""

    kind: str = ""
    state: str = ""
    side: str = ""
    least_confidence: float = 0.0
    order: str = TIME
    reverse: bool = False

    def of(self, items: Sequence[Item]) -> list[Item]:
        """`items` come in order of time. `USEFUL` is left to the caller, who knows the model."""
        rows = [
            item
            for item in items
            if self.kind in ("", item.event.kind)
            and self.state in ("", item.state)
            and item.event.confidence >= self.least_confidence
            and (not self.side or item.event.side == self.side)
        ]
        if self.order in _KEYS:
            return sorted(rows, key=_KEYS[self.order], reverse=self.reverse)
        return rows[::-1] if self.reverse else rows


def next_pending(before: Sequence[Item], key: str, now: Sequence[Item]) -> Item | None:
    """The first that is pending `now`, going on and round from where `key` stood `before`."""
    pending = {item.key: item for item in now if item.state == PROPOSED}
    place = next((i for i, item in enumerate(before) if item.key == key), -1)
    following = (*before[place + 1 :], *before[: place + 1], *now)
    return next((pending[item.key] for item in following if item.key in pending), None)
