"""The second pass: a wave's score moves with the scores of all the recording's waves like it.

A focus fires again and again with one field, and most waves of that field then score well. A
chance wave of the background has many look-alikes that score badly.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from eegreview.detection.constants import Constants, positive
from eegreview.detection.network import probability
from eegreview.detection.spikes.beat_trains import HeartbeatRules, heartbeats
from eegreview.detection.spikes.sleep import asleep_at
from eegreview.detection.spikes.waves import FIELD, LEVELS, SHAPE, Waves
from eegreview.events.event import LOWEST_THRESHOLD, Event
from eegreview.events.packed_details import PackedDetails

FLOOR = -8.0
"""No wave's score counts for less."""
SAME_DISCHARGE = 0.24
"""Seconds. Peaks that are closer are phases of one discharge."""
_BATCH = 64
_HEIGHT = "microvolts"
_RECURRENCE, _SLEEP = "Like waves in this recording", "Sleep, which has many normal transients"
_FAINT = "Too faint to rank with the clear ones"


@dataclass(frozen=True)
class RecurrenceRules(Constants):
    weight: float = 1.8
    neutral: float = -4.2
    """The mean score of like waves that moves nothing."""
    prior: float = -5.3
    """The background's usual score, which is lent to a short clip with few look-alikes."""
    lacking: float = 4.0
    """How many waves of that score the shortest clip is lent."""
    most_shift: tuple[float, float] = (-1.2, 6.0)
    in_sleep: float = -0.4
    spindle_reach: float = 20.0
    """Seconds on either side of a spindle that count as sleep."""
    field_reach: float = positive(0.25)
    """1 - correlation, at which likeness has fallen to 1 / e."""
    shape_reach: float = positive(4.0)
    unlike: float = 0.15
    """Likeness that counts as none."""
    nearby: float = positive(30.0)
    """Seconds in which every wave counts in full, so that a brief pattern is not diluted."""
    distant: float = positive(120.0)
    """Seconds that the rest of the recording counts for at most, however long it is."""
    most_distant: int = positive(6000)
    """Waves, evenly drawn, that stand for the rest."""
    spread: float = positive(1.5)
    """Of scores, for a confidence that is not always near 0 or 1."""
    faint_share: float = 1.0
    """Of its score above the operating point, what a faint wave keeps."""
    faint_to_clear: tuple[float, float] = (7.0, 13.0)
    """The prominence up to which a wave is faint, and that from which it keeps its whole score."""
    least_microvolts: float = 0.0
    """The height below which a wave is too small to see, and is never marked."""
    heartbeat: HeartbeatRules = HeartbeatRules()

    def confidence_of(self, scores: np.ndarray) -> np.ndarray:
        return probability(scores / self.spread)


@dataclass(frozen=True, eq=False)
class Recurrence:
    """The `SecondPass` of the spike stage."""

    waves: Waves
    rules: RecurrenceRules

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(Waves.joined([part.waves for part in parts]), parts[0].rules)

    def revised(self, spikes: Sequence[Event]) -> list[Event]:
        """Give the spikes their final confidence, without the heartbeat and what is too small."""
        waves, rules = self.waves, self.rules
        own = _waves_at(waves, np.array([spike.middle for spike in spikes]))
        recurrence, sleep = shifts(waves, own, rules)
        scores = waves.scores[own] + recurrence + sleep
        lost = np.interp(waves.prominences[own], rules.faint_to_clear, (1 - rules.faint_share, 0))
        reasons = {_RECURRENCE: recurrence, _SLEEP: sleep, _FAINT: -lost * np.maximum(scores, 0)}
        confidences = rules.confidence_of(scores + reasons[_FAINT])
        heights = _heights(spikes)
        visible = np.maximum(heights, waves.microvolts[own]) >= rules.least_microvolts
        kept = visible & (confidences >= LOWEST_THRESHOLD)
        kept[kept] = ~heartbeats(waves, own[kept], heights[kept], rules.heartbeat)
        return [
            _with_reasons(
                spikes[n], confidences[n], {words: reasons[words][n] for words in reasons}
            )
            for n in np.flatnonzero(kept).tolist()
        ]

    def heartbeats_among(self, spikes: Sequence[Event]) -> np.ndarray:
        """Give the times of the provisional spikes that are the heartbeat."""
        own = _waves_at(self.waves, np.array([spike.middle for spike in spikes]))
        beats = heartbeats(self.waves, own, _heights(spikes), self.rules.heartbeat)
        return self.waves.times[own[beats]]


def for_second_pass(spike: Event) -> Event:
    """Strip a provisional spike of the details that the second pass does not read."""
    return replace(spike, details={k: v for k, v in spike.details.items() if k == _HEIGHT})


def shifts(
    waves: Waves, chosen: np.ndarray, rules: RecurrenceRules
) -> tuple[np.ndarray, np.ndarray]:
    """The log-odds that recurrence and sleep add to the chosen waves, which are in order."""
    times, scores = waves.times, np.maximum(waves.scores, FLOOR)
    step = -(-len(times) // rules.most_distant)
    drawn = np.arange(0, len(times), max(step, 1))
    distant = _scaled(waves.signatures[drawn], rules)
    # Gaps, and time that is not scanned yet, hold no waves and count for nothing.
    seconds = np.minimum(np.diff(times), rules.nearby).sum()
    distant_weight = step * rules.distant / max(seconds - 2 * rules.nearby, rules.distant)
    lacking = 1 + rules.lacking * max(1 - seconds / rules.distant, 0)
    means = np.empty(len(chosen))
    for batch in _batches(times[chosen], rules):
        own = chosen[batch]
        near = slice(*np.searchsorted(times, times[own[[0, -1]]] + (-rules.nearby, rules.nearby)))
        signatures = _scaled(waves.signatures[own], rules)
        apart = np.abs(times[own, None] - times[near])
        close = _likeness(signatures, _scaled(waves.signatures[near], rules), rules)
        close *= (apart >= SAME_DISCHARGE) & (apart < rules.nearby)
        far = _likeness(signatures, distant, rules)
        for row, edges in zip(
            far,
            np.searchsorted(times[drawn], times[own, None] + (-rules.nearby, rules.nearby)),
            strict=True,
        ):
            row[slice(*edges)] = 0
        total = close @ scores[near] + distant_weight * (far @ scores[drawn])
        weight = close.sum(axis=1) + distant_weight * far.sum(axis=1)
        means[batch] = (total + scores[own] + lacking * rules.prior) / (weight + 1 + lacking)
    recurrence = np.clip(rules.weight * (means - rules.neutral), *rules.most_shift)
    return recurrence, rules.in_sleep * asleep_at(
        times[chosen], waves.spindles, rules.spindle_reach
    )


def _heights(spikes: Sequence[Event]) -> np.ndarray:
    return np.array([spike.details.get(_HEIGHT, np.inf) for spike in spikes], float)


def _waves_at(waves: Waves, peaks: np.ndarray) -> np.ndarray:
    """A positive and a negative peak can share a sample; the mark is the better one's."""
    first = np.searchsorted(waves.times, peaks - 1e-4)
    second = np.minimum(first + 1, len(waves.times) - 1)
    shared = waves.times[second] == waves.times[first]
    return np.where(shared & (waves.scores[second] > waves.scores[first]), second, first)


def _batches(times: np.ndarray, rules: RecurrenceRules) -> list[np.ndarray]:
    """Positions of waves close in time, so that the cost grows only with the length."""
    apart = np.flatnonzero(np.diff(times // (8 * rules.nearby))) + 1
    cuts = np.union1d(apart, np.arange(_BATCH, len(times), _BATCH))
    return [batch for batch in np.split(np.arange(len(times)), cuts) if len(batch)]


def _scaled(signatures: np.ndarray, rules: RecurrenceRules) -> np.ndarray:
    reach = np.repeat([rules.field_reach, rules.shape_reach], [FIELD, SHAPE])
    return signatures * (1 / LEVELS / np.sqrt(reach)).astype(np.float32)


def _likeness(signatures: np.ndarray, others: np.ndarray, rules: RecurrenceRules) -> np.ndarray:
    likeness = np.exp(signatures @ others.T - (1 / rules.field_reach + 1 / rules.shape_reach))
    return np.maximum(likeness - rules.unlike, 0) / (1 - rules.unlike)


def _with_reasons(spike: Event, confidence: float, more: dict[str, float]) -> Event:
    details = spike.details
    if "reasons" in details:
        added = [(words, round(float(odds), 1)) for words, odds in more.items() if odds]
        reasons = {"reasons": [*details["reasons"], *added]}
        details = (
            details | reasons if isinstance(details, PackedDetails) else {**details, **reasons}
        )
    return replace(spike, confidence=float(confidence), details=details)
