"""Holds an event's details as JSON text, which takes a fraction of the memory."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from eegreview.events.event import Event

compact_json = json.JSONEncoder(separators=(",", ":"), default=lambda array: array.tolist()).encode


class PackedDetails(Mapping[str, Any]):
    """A mapping of details that is decoded when it is read, and stored as it is."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text

    @classmethod
    def of(cls, details: Mapping[str, Any]) -> "PackedDetails":
        return details if isinstance(details, cls) else cls(compact_json(dict(details)))

    def __getitem__(self, key: str) -> Any:
        return _decoded(self.text)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(_decoded(self.text))

    def __len__(self) -> int:
        return len(_decoded(self.text))

    def __or__(self, changes: Mapping[str, Any]) -> "PackedDetails":
        return type(self)(compact_json({**_decoded(self.text), **changes}))

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return type(self), (self.text,)

    def __repr__(self) -> str:
        return f"PackedDetails({self.text!r})"


def packed(events: Iterable[Event]) -> list[Event]:
    """Give events in little memory: their details as text, and equal channels stored once."""
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    return [
        replace(
            event,
            channels=shared.setdefault(event.channels, event.channels),
            details=PackedDetails.of(event.details),
        )
        for event in events
    ]


@lru_cache(maxsize=512)
def _decoded(text: str) -> dict[str, Any]:
    return dict(json.loads(text))
