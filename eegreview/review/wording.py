"""Events and times in words, for the history and the report."""

from collections.abc import Sequence

from eegreview.detection.events import ARTIFACT, SEIZURE, SPIKE
from eegreview.review.items import Item, time_of


def elapsed(seconds: float) -> str:
    """`1:02:03`; hours run past 24."""
    whole = int(max(seconds, 0) + 1e-6)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def duration_text(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    if seconds < 10:
        return f"{round(seconds, 1):g} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 2:
        return f"{round(seconds)} s"
    if minutes < 60:
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    return f"{minutes // 60} h {minutes % 60} min"


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("ch") else "s")


def summary_of(items: Sequence[Item]) -> str:
    """`spike at 0:01:02`, `12 spikes` or `3 events`."""
    kinds = {item.event.kind for item in items}
    if len(items) == 1:
        return f"{items[0].event.kind} at {elapsed(time_of(items[0].event))}"
    plain = len(kinds) == 1 and kinds <= {SPIKE, SEIZURE, ARTIFACT}
    return count_of(len(items), kinds.pop() if plain else "event")
