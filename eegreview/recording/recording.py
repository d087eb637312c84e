"""An open recording, whatever its format."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Protocol

import numpy as np

from eegreview.errors import EegReviewError
from eegreview.recording.channels import Channel
from eegreview.spans import Span


class Source(Protocol):
    """A format's stored samples, end to end without the gaps. Safe to call from any thread."""

    def read(self, indices: Sequence[int], first: int, count: int) -> np.ndarray:
        """Channels of one rate as (channels, count), voltages in µV."""

    def fingerprint(self) -> str:
        """Hex digits that follow the content, not the name or the place."""


@dataclass(frozen=True)
class Annotation:
    onset: float
    duration: float
    text: str


@dataclass(frozen=True, eq=False)
class Recording:
    """Times are seconds from the first sample, gaps included; sample k lies at k / rate."""

    path: Path
    format: str
    channels: tuple[Channel, ...]
    segments: tuple[Span, ...]
    """The recorded stretches, in order."""
    source: Source = field(repr=False)
    start: datetime | None = None
    """Local clock time of the first sample."""
    annotations: Sequence[Annotation] = ()
    patient: str = ""
    """The header's patient code or name; "" where it has none."""
    notes: tuple[str, ...] = ()
    """What was odd about the file, a sentence each."""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def span(self) -> float:
        return self.segments[-1][1] if self.segments else 0.0

    @property
    def gaps(self) -> list[Span]:
        return [(before[1], after[0]) for before, after in pairwise(self.segments)]

    @cached_property
    def fingerprint(self) -> str:
        return self.source.fingerprint()

    def index_of(self, channel: str | int) -> int:
        """The first channel with this label, or the index itself once checked."""
        labels = [each.label for each in self.channels]
        if isinstance(channel, str):
            if channel in labels:
                return labels.index(channel)
        elif 0 <= channel < len(labels):
            return int(channel)
        raise EegReviewError(f"{self.path}: no channel {channel!r}")

    def read(self, channel: str | int, start: float, stop: float) -> np.ndarray:
        """µV at the channel's own rate, from the sample nearest `start` up to that nearest `stop`.

        NaN in gaps and outside the recording.
        """
        return self.read_many([self.index_of(channel)], start, stop)[0]

    def read_many(self, indices: Sequence[int], start: float, stop: float) -> np.ndarray:
        """As `read`, for channels that share a rate: (channels, samples)."""
        rate = self.channels[indices[0]].rate
        first, last = round(start * rate), round(stop * rate)
        samples = np.full((len(indices), max(last - first, 0)), np.nan)
        for number in self.segments_touching(start - 1 / rate, stop + 1 / rate):
            begin = round(self.segments[number][0] * rate)
            stored, stored_end = (round(t * rate) for t in self._stored_before[number : number + 2])
            low, high = max(first, begin), min(last, begin + stored_end - stored)
            if high > low:
                samples[:, low - first : high - first] = self.source.read(
                    indices, stored + low - begin, high - low
                )
        return samples

    def segments_touching(self, start: float, stop: float) -> range:
        """Positions in `segments` of those with time between `start` and `stop`."""
        return range(
            bisect_right(self.segments, start, key=lambda segment: segment[1]),
            bisect_right(self.segments, stop, key=lambda segment: segment[0]),
        )

    @cached_property
    def _stored_before(self) -> list[float]:
        return list(accumulate((end - start for start, end in self.segments), initial=0.0))
