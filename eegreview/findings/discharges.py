"""Where single discharges lie, whether a model, a reader or an older release marked them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from eegreview.detection.spikes.candidates import Candidates, find_candidates
from eegreview.detection.spikes.criteria import CONTEXT, SHAPE_SAMPLES, spike_events
from eegreview.detection.spikes.geometry import PAIRS, PLACES
from eegreview.detection.spikes.scalp import RATE, scalps_around
from eegreview.detection.spikes.sharp_phase import levelled, steps
from eegreview.electrodes import TEN_TWENTY, position
from eegreview.events.event import Event
from eegreview.findings.fields import asymmetry, field_location
from eegreview.findings.location import Location, unknown_location
from eegreview.progress import Progress, no_progress
from eegreview.recording.recording import Recording

SHAPE_TIMES = SHAPE_SAMPLES / RATE
_NO_FIELD = "No transient stands out at this time on the scalp electrodes."
_NAMED_ONLY = "No transient stands out at this time, so the mark's own channels place it."
_SEARCHED = (0.1, 1.0)  # seconds on each side of a mark's middle: half its length, within these
_ON_THE_PEAK = 0.01  # seconds
_LEAST_PROMINENCE = 3.0
_OTHER_POLE = -0.5  # the correlation with the commonest field, in bipolar form
_NEAR_CHANNELS = 0.75  # head radii
_REACH = 0.6  # head radii over which the field falls round an electrode that is only named

_measured: WeakKeyDictionary[Recording, dict[Event, Mapping[str, Any]]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class DischargeTable:
    """A row for each discharge, with zeros for what is not known."""

    peaks: np.ndarray
    fields: np.ndarray
    """(discharges, 19): 1 at the maximum, whatever the polarity."""
    gradients: np.ndarray
    """(discharges, `PAIRS`): the largest is 1."""
    names: np.ndarray
    """(discharges, 19): the electrode that recorded each site, or ""."""
    shapes: np.ndarray
    """(discharges, `SHAPE_TIMES`) negative up, at most 1 in size."""
    positive: np.ndarray
    microvolts: np.ndarray
    milliseconds: np.ndarray

    def __len__(self) -> int:
        return len(self.peaks)

    def __getitem__(self, rows: np.ndarray) -> "DischargeTable":
        return DischargeTable(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: "DischargeTable") -> "DischargeTable":
        if not other:
            return self
        columns = zip(vars(self).values(), vars(other).values(), strict=True)
        return DischargeTable(*map(np.concatenate, columns))

    @property
    def placed(self) -> "DischargeTable":
        """Those that have a field."""
        has_field = self.fields.any(axis=1)
        return self if has_field.all() else self[np.flatnonzero(has_field)]

    def mean_field(self) -> np.ndarray:
        """Average the fields, of which a few may have taken the other pole for the source."""
        bipolar = unit_steps(self.fields)
        along = bipolar @ np.linalg.eigh(bipolar.T @ bipolar)[1][:, -1]
        # Of two opposite fields alone, the first decides.
        opposed = along * np.sign(along.sum() + along[0] / 100) < _OTHER_POLE
        mean = np.where(opposed[:, None], -self.fields, self.fields).mean(axis=0, keepdims=True)
        return levelled(mean, mean.argmax(axis=1))[0]

    def location(self) -> Location:
        """Say where the mean field lies, on the electrodes that recorded most of them."""
        if not (placed := self.placed):
            return unknown_location(_NO_FIELD)
        recorded = placed.names != ""
        first = placed.names[recorded.argmax(axis=0), np.arange(len(TEN_TWENTY))]
        names = np.where(recorded.mean(axis=0) >= min(0.5, recorded.mean(axis=0).max()), first, "")
        location = field_location(
            placed.mean_field(), placed.gradients.mean(axis=0), names.tolist()
        )
        return location if placed.shapes.any() else replace(location, evidence=(_NAMED_ONLY,))


def unit_steps(fields: np.ndarray) -> np.ndarray:
    """Give fields as bipolar differences of unit length, so that products compare them."""
    bipolar = steps(fields)
    return bipolar / (np.linalg.norm(bipolar, axis=1, keepdims=True) + 1e-9)


def locate_discharges(
    recording: Recording, spikes: Sequence[Event], progress: Progress = no_progress
) -> list[Location]:
    """Say where each discharge lies. The signal is read for marks that carry no measures."""
    table = discharge_table(recording, spikes, progress)
    return [table[np.array([row])].location() for row in range(len(table))]


def common_location(recording: Recording, spikes: Sequence[Event]) -> Location:
    """Say where the mean field of these discharges lies, which is surer than any one of them."""
    return discharge_table(recording, spikes).location()


def is_measured(spike: Event) -> bool:
    """Tell whether a mark carries the field of its sharp phase, and still names its maximum."""
    details = spike.details
    if "gradients" not in details or not spike.channels:
        return False
    names = details.get("recorded", TEN_TWENTY)
    return (spike.channels[0], 100) in zip(names, details["field"], strict=True)


def is_of_older_release(spike: Event) -> bool:
    """Tell whether a model made this mark before discharges were located by their gradients."""
    return "field" in spike.details and "gradients" not in spike.details


def discharge_table(
    recording: Recording, spikes: Sequence[Event], progress: Progress = no_progress
) -> DischargeTable:
    """Gather the measures of these marks, and read the signal for those that carry none."""
    count = len(spikes)
    fields = np.zeros((count, len(TEN_TWENTY)), np.float32)
    gradients = np.zeros((count, len(PAIRS)), np.float32)
    shapes = np.zeros((count, len(SHAPE_TIMES)), np.float32)
    names = np.tile(np.array(TEN_TWENTY, "U4"), (count, 1))
    positive, sizes = np.zeros(count, bool), np.zeros((2, count))

    def enter(row: int, details: Mapping[str, Any]) -> None:
        fields[row], shapes[row] = details["field"], details["shape"]
        gradients[row] = details["gradients"]
        positive[row] = details.get("positive", False)
        sizes[:, row] = details["microvolts"], details["milliseconds"]
        if "recorded" in details:
            names[row] = details["recorded"]

    bare = {}
    for row, spike in enumerate(spikes):
        if spike.on_contacts:
            continue
        if is_measured(spike):
            enter(row, spike.details)
        else:
            bare[row] = spike
    known = _measured.setdefault(recording, {})
    known |= _measure(recording, [s for s in bare.values() if s not in known], progress)
    for row, spike in bare.items():
        if known[spike]:
            enter(row, known[spike])
        elif spike.electrodes:
            fields[row] = 100 * _field_round(spike.electrodes)
            gradients[row] = np.abs(steps(fields[row]))
    fields += fields.any(axis=1, keepdims=True) * _tie_breaks(gradients)
    peaks = np.array([spike.middle for spike in spikes], float)
    return DischargeTable(
        peaks, fields / 100, gradients / 100, names, shapes / 100, positive, *sizes
    )


def _tie_breaks(gradients: np.ndarray) -> np.ndarray:
    """Parts of a per cent, to settle equal maxima alike on a head and its mirror image."""
    x, y, _ = PLACES.T
    return 0.1 * y + 0.03 * np.abs(x) + 0.01 * np.outer(np.sign(asymmetry(gradients)), x)


def _measure(
    recording: Recording, spikes: list[Event], progress: Progress
) -> dict[Event, Mapping[str, Any]]:
    """The details of the peak that each mark means; empty where none stands out."""
    details: dict[Event, Mapping[str, Any]] = {spike: {} for spike in spikes}
    middles, done = [spike.middle for spike in spikes], 0
    for scalp, positions in scalps_around(recording, middles, CONTEXT + _SEARCHED[1]):
        progress(done / len(spikes), "Measuring spikes")
        done += len(positions)
        candidates = find_candidates(scalp, _LEAST_PROMINENCE)
        peaks = scalp.times(candidates.samples)
        meant = {spikes[n]: _meant(spikes[n], candidates, peaks) for n in positions}
        found = {spike: number for spike, number in meant.items() if number is not None}
        chosen = candidates[np.array(list(found.values()), int)]
        events = spike_events(scalp, chosen, np.ones(len(chosen)))
        details |= {spike: event.details for spike, event in zip(found, events, strict=True)}
    return details


def _meant(spike: Event, candidates: Candidates, peaks: np.ndarray) -> int | None:
    """The most prominent peak in a mark; one near the mark's channels, if there is any."""
    apart = np.abs(peaks - spike.middle)
    if is_of_older_release(spike) and (apart <= _ON_THE_PEAK).any():
        return int(apart.argmin())
    near = apart <= np.clip(spike.duration / 2, *_SEARCHED)
    if spike.electrodes:
        named = _distances_to(spike.electrodes).min(axis=1)[candidates.electrodes] <= _NEAR_CHANNELS
        near &= named | ~(near & named).any()
    return int(np.where(near, candidates.prominence, 0).argmax()) if near.any() else None


def _distances_to(electrodes: Sequence[str]) -> np.ndarray:
    return np.linalg.norm(PLACES[:, None] - [position(name) for name in electrodes], axis=2)


def _field_round(electrodes: Sequence[str]) -> np.ndarray:
    heights = [1.0] + [0.9] * (len(electrodes) - 1)
    return (np.exp(-((_distances_to(electrodes) / _REACH) ** 2)) * heights).max(axis=1)
