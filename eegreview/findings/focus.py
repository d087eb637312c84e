"""A focus: the discharges of one field, as one finding with one name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eegreview.detection.spikes.waves import unit_rows
from eegreview.electrodes import TEN_TWENTY, side_of
from eegreview.findings.discharges import SHAPE_TIMES, DischargeTable
from eegreview.findings.focus_corrections import (
    SHARP_WAVES,
    SPIKE_AND_WAVE,
    SPIKES,
    FocusCorrection,
)
from eegreview.findings.location import OTHER_SIDE, Location
from eegreview.findings.marks import CONFIRMED, REJECTED, Mark
from eegreview.findings.regions import mirror_of

SCATTERED, UNPLACED = "scattered spikes", "spikes without a field"
"""The keys and names of the groups that are no focus."""

_LONGEST_SPIKE = 80  # ms: 70, and what filtering adds; a sharp wave is longer
_TALL_WAVE = 0.65  # of the spike, for the two to be spike-and-wave
_MOSTLY = 0.75


@dataclass(frozen=True, eq=False)
class Focus:
    """Its name, field and shape are those of the whole focus, whichever marks were asked about."""

    key: str
    """Stays the same through verdicts, corrections and the sensitivity slider."""
    marks: tuple[Mark, ...]
    """The least typical first."""
    table: DischargeTable
    """The measures of `marks`."""
    location: Location
    kind: str
    """One of `KINDS`."""
    positive: bool
    voltages: dict[str, float]
    """The mean field, -1 at its maximum, or 1 if it is positive."""
    shape: np.ndarray
    """The mean waveform at `SHAPE_TIMES`, negative up."""
    spread: np.ndarray
    """Its standard deviation."""
    microvolts: float
    """The median height of `marks`."""
    correction: FocusCorrection | None = None
    number: int = 1
    """Tells apart the foci that would have one name, such as the parts of a split."""

    @property
    def scattered(self) -> bool:
        """Whether these are the spikes that fit no focus."""
        return self.key in (SCATTERED, UNPLACED)

    @property
    def name(self) -> str:
        """Such as `right anterior temporal sharp waves, maximum F8`."""
        return self._unnumbered_name + f" ({self.number})" * (self.number > 1)

    @property
    def _unnumbered_name(self) -> str:
        if self.scattered:
            return self.key
        place, kind = self.location, "positive " * self.positive + self.kind
        if place.laterality == "generalised":
            return f"generalised {kind}" + (f", largest {place.region}" if place.region else "")
        side = place.laterality.replace("unknown", "")
        parts = [" ".join(word for word in (side, place.region, kind) if word)]
        parts += ["side unknown"] * (not side)
        return ", ".join(parts + [f"maximum {self.maximum}"] * bool(self.maximum))

    @property
    def maximum(self) -> str:
        """The electrode where it is largest, with its mirror image if it has no side."""
        electrodes, laterality = self.location.electrodes, self.location.laterality
        if not electrodes:
            return ""
        top = electrodes[0]
        if laterality not in OTHER_SIDE and mirror_of(top) in electrodes:
            return " and ".join(sorted({top, mirror_of(top)}, key=side_of))
        # The maximum of a source that lies across the midline would seem to give it a side.
        return "" if laterality in ("midline", "bilateral") else top

    @property
    def confirmed(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.state == CONFIRMED]

    @property
    def example(self) -> Mark:
        """The largest of the more typical half, and a confirmed one if there is any."""
        ranks = np.array([(m.state == CONFIRMED) - (m.state == REJECTED) for m in self.marks])
        rows = np.flatnonzero(ranks == ranks.max())
        typical = rows[len(rows) // 2 :]
        return self.marks[typical[self.table.microvolts[typical].argmax()]]

    def to_json(self) -> dict[str, Any]:
        return self.location.to_json() | {
            "electrodes": list(self.location.electrodes),
            "count": len(self.marks),
            "confirmed": len(self.confirmed),
            "name": self.name,
        }


def focus_of(
    key: str,
    whole: DischargeTable,
    marks: Sequence[Mark],
    table: DischargeTable,
    correction: FocusCorrection | None,
) -> Focus:
    """Describe a focus by the discharges that define it, and list `marks`, measured in `table`."""
    field = whole.mean_field() if whole.fields.any() else np.zeros(len(TEN_TWENTY))
    has_shape = whole.shapes.any(axis=1)
    drawn = whole[np.flatnonzero(has_shape)] if has_shape.any() and not has_shape.all() else whole
    positive = bool(drawn.positive.mean() >= _MOSTLY)
    shapes = drawn.shapes[drawn.positive == (drawn.positive.mean() > 0.5)]
    shape = shapes.mean(axis=0)
    likeness = np.abs(_likeness(table.fields, field)) + _likeness(table.shapes, shape)
    order = np.argsort(likeness, kind="stable")
    named = correction or FocusCorrection()
    voltages = (field if positive else -field).tolist()
    return Focus(
        key,
        tuple(marks[row] for row in order.tolist()),
        table[order],
        _scattered(table) if key == SCATTERED else _corrected(whole.location(), named),
        named.kind or _kind(shape, _median_of_known(drawn.milliseconds)),
        positive and not named.kind,
        dict(zip(TEN_TWENTY, voltages, strict=True)) if field.any() else {},
        shape,
        shapes.std(axis=0),
        _median_of_known(table.microvolts),
        correction,
    )


def _scattered(table: DischargeTable) -> Location:
    maxima = table.names[
        np.arange(len(table)), np.where(table.names != "", table.fields, -1).argmax(axis=1)
    ]
    names, counts = np.unique(maxima, return_counts=True)
    electrodes = tuple(names[np.argsort(-counts, kind="stable")].tolist())
    return Location(electrodes=electrodes, evidence=("These spikes have no field in common.",))


def _corrected(measured: Location, correction: FocusCorrection) -> Location:
    """A maximum that contradicts the reader is no longer named."""
    laterality = correction.laterality or measured.laterality
    region = measured.region if correction.region is None else correction.region or None
    if (laterality, region) == (measured.laterality, measured.region):
        return measured
    maximum = measured.electrodes[:1]
    agrees = region == measured.region and not any(
        laterality in (*OTHER_SIDE, "midline") and side_of(name) != laterality for name in maximum
    )
    return replace(
        measured,
        laterality=laterality,
        region=region,
        electrodes=measured.electrodes if agrees else (),
        evidence=(f"A reader corrected this from {measured.words}.",),
        by_reader=True,
    )


def _kind(shape: np.ndarray, milliseconds: float) -> str:
    if milliseconds > _LONGEST_SPIKE:
        return SHARP_WAVES
    peak = shape[SHAPE_TIMES == 0][0]
    wave = (np.sign(peak) * shape[SHAPE_TIMES > 0.1]).max()
    return SPIKE_AND_WAVE if wave > _TALL_WAVE * abs(peak) else SPIKES


def _likeness(rows: np.ndarray, typical: np.ndarray) -> np.ndarray:
    return unit_rows(rows) @ unit_rows(typical[None])[0]


def _median_of_known(values: np.ndarray) -> float:
    return float(np.median(values[values > 0])) if values.any() else 0.0
