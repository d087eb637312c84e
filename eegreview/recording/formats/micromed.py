"""Micromed System98 `.TRC`, header type 4."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import takewhile
from pathlib import Path
from typing import Any

from eegreview.errors import EegReviewError
from eegreview.recording.annotations import Annotation
from eegreview.recording.formats.contents import Contents, Signal
from eegreview.recording.formats.files import DataFile
from eegreview.recording.formats.stored import uniform_records, whole_frames
from eegreview.recording.formats.timeline import timeline_of
from eegreview.recording.labels import reference_named
from eegreview.recording.limits import MAX_ANNOTATIONS, check_channel_count, check_limit, check_rate
from eegreview.recording.text import TextDecoder

_EXPORT = "export it as EDF from Micromed's own software"
_UNITS = {-1: "nV", 0: "uV", 1: "mV", 2: "V", 100: "%", 101: "bpm", 102: ""}
_COMMON_REFERENCE = "G2"
_ELECTRODE = "<2x6s6s5ih8xH82x"


class _Zones:
    """The named tables that the header points to."""

    def __init__(self, file: DataFile) -> None:
        self._file = file
        entries = struct.iter_unpack("<8sII", file.bytes_at(176, 15 * 16))
        self._places = {name.strip(b" \0"): (at, size) for name, at, size in entries}

    def rows(self, name: str, layout: str) -> list[tuple[Any, ...]]:
        at, size = self._places.get(name.encode(), (0, 0))
        count = size // struct.calcsize(layout)
        check_limit(self._file.path, count, MAX_ANNOTATIONS, f"entries in its {name} table")
        return list(
            struct.iter_unpack(layout, self._file.bytes_at(at, count * struct.calcsize(layout)))
        )


def read(path: Path, decoder: TextDecoder) -> Contents:
    file = DataFile(path)
    head = file.bytes_at(0, 176)
    offset, count, _, base_rate, width, compressed = struct.unpack_from("<I5H", head, 138)
    if head[175] != 4 or compressed or width not in (1, 2, 4):
        raise EegReviewError(f"{path}: is an old or compressed Micromed file; {_EXPORT}")
    check_channel_count(path, count)
    zones, notes = _Zones(file), list[str]()
    signals = _signals(zones, count, base_rate, decoder)
    if len(signals) != count or len({signal.rate for signal in signals}) > 1:
        raise EegReviewError(f"{path}: its channels are damaged or differ in rate; {_EXPORT}")
    check_rate(path, rate := signals[0].rate)
    samples = whole_frames(file.size - offset, count * width, None, notes)
    # A pruned file lists each kept part: its sample in the full recording, and in this file.
    parts = {0: 0} | {at: full for full, at in takewhile(any, zones.rows("TRONCA", "<II"))}
    runs = [(at / rate, full / rate) for at, full in parts.items()]
    timeline = timeline_of(runs, samples / rate, 0.5 / rate)
    start = _start(head, parts[0] / rate)
    if start is None:
        notes.append("The start time cannot be read, so there are no clock times.")
    return Contents(
        format="Micromed",
        files=[path],
        signals=signals,
        stored=uniform_records(file, offset, count, f"<u{width}"),
        segments=timeline.segments,
        start=start,
        annotations=[
            Annotation(timeline.true_time(at / rate), length / rate, text)
            for at, length, text in _events(zones, decoder)
            if 0 < at < 0xFFFFFFFF
        ],
        patient=[" ".join(decoder.fields([head[86:106], head[64:86]]))],
        notes=[*notes, *timeline.notes],
    )


def _signals(zones: _Zones, count: int, base_rate: int, decoder: TextDecoder) -> list[Signal]:
    table = zones.rows("LABCOD", _ELECTRODE)
    rows = [table[code] for (code,) in zones.rows("ORDER", "<H")[:count]]
    labels, references = (decoder.fields([row[column] for row in rows]) for column in (0, 1))
    signals = []
    for label, reference, row in zip(labels, references, rows, strict=True):
        digital_low, digital_high, ground, low, high, unit, multiple = row[2:]
        gain = (high - low) / max(digital_high - digital_low + 1, 1)
        named = "" if reference.upper() == _COMMON_REFERENCE else reference_named(reference)
        rate = base_rate * multiple
        signals.append(
            Signal(label, rate, _UNITS.get(unit, ""), gain, -ground * gain, reference=named)
        )
    return signals


def _events(zones: _Zones, decoder: TextDecoder) -> Iterator[tuple[int, int, str]]:
    """Sample, length and text. Unused entries are at sample 0, or all ones."""
    notes = [row for row in zones.rows("NOTE", "<I40s") if row[0]]
    for (at, _), text in zip(notes, decoder.fields([text for _, text in notes]), strict=True):
        yield at, 0, text
    for at, code in zones.rows("TRIGGER", "<IH"):
        yield at, 0, f"Trigger {code}"
    for at, end in zones.rows("FLAGS", "<II"):
        yield at, end - at, "Flag"


def _start(head: bytes, seconds: float) -> datetime | None:
    day, month, year, hour, minute, second = head[128:134]
    with suppress(ValueError):
        return datetime(1900 + year, month, day, hour, minute, second) + timedelta(seconds=seconds)
    return None
