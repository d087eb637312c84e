"""The heartbeat among a recording's waves, recognised without an ECG lead.

It is a train of like transients at a pulse rate that does not pause. So are periodic discharges,
but those are longer, or have a slow wave, or are larger than the heart's far field ever is.
"""

import statistics
from dataclasses import dataclass

import numpy as np

from eegreview.detection.constants import Constants, positive
from eegreview.detection.spikes.geometry import OPPOSITE, PLACES
from eegreview.detection.spikes.waves import FIELD, LEVELS, Waves

# Columns of a wave's shape: its peak, 23 ms to either side, 40 to 140 ms after it, and from 100 ms.
_PEAK, _BESIDE, _TROUGH, _LATER = 4, [3, 5], slice(6, 9), slice(8, None)
_QRS = 0.07  # seconds from its peak
_HEIGHT, _NOISE = 2.6, 5.0  # a beat measures at most this times its pointed part, and these µV
_LINEAR = np.linalg.qr(PLACES - PLACES.mean(axis=0))[0]


@dataclass(frozen=True)
class HeartbeatRules(Constants):
    """Sizes are those of `Waves.microvolts`, about half of a beat's height on the page."""

    largest: float = 0.0
    """Of a beat that shows every sign of the heart, in rhythm, field and shape; 0 finds none."""
    small: float = 18.0
    """Up to this size a beat may lack one sign."""
    tiny: float = 7.0
    """Up to this size the shape of a QRS complex is enough."""
    far_field: float = 0.75
    """The share of a field that one even slope across the head explains."""
    very_far_field: float = 0.9
    """That which a larger train needs if its rhythm is irregular."""
    sideways: float = 0.08
    """The share of a field that is of opposite sign on the two sides, as the heart lies left."""
    reach: float = positive(15.0)
    """Seconds on either side of a wave in which its train is sought."""
    intervals: tuple[float, float] = (0.33, 1.75)
    longest_irregular: float = 1.1
    """The longest usual interval of an irregular pulse: atrial fibrillation is seldom slow."""
    irregular_prominence: float = 6.0
    """How far the beats of an irregular pulse must stand out, or any EEG would have one."""
    fewest: int = positive(8)
    same_field: float = 0.7
    same_size: float = positive(1.8)
    present: float = 0.6
    """The share of the expected beats that must stand out."""
    steady: float = 0.75
    """The share of intervals within 12 % of a multiple of the usual one."""
    brief: tuple[float, float] = (0.45, 0.42)
    """Of its peak, the most that a QRS complex has 23 ms away, and in the trough after it."""
    slow_wave: float = positive(0.4)
    """Of its peak, the most that its T wave has."""
    loosely: float = 1.5
    """Times those limits, beyond which only a tiny train can be the heart's."""


def heartbeats(
    waves: Waves, chosen: np.ndarray, heights: np.ndarray, rules: HeartbeatRules
) -> np.ndarray:
    """Tell which of the chosen waves are QRS complexes. `heights` are their marks', in µV.

    A discharge that happens to fall on a beat is taller than the beats are, and is spared.
    """
    beat_sizes = np.zeros(len(waves.times), np.float32)
    sizes = waves.microvolts[chosen]
    for wave in chosen[(sizes < rules.largest) & (heights <= _HEIGHT * sizes + _NOISE)].tolist():
        if not beat_sizes[wave] and len(beats := _train_of(waves, wave, rules)):
            # With each beat go its other phases.
            edges = np.searchsorted(waves.times, waves.times[beats, None] + [-_QRS, _QRS])
            size = np.median(waves.microvolts[beats])
            for first, last in edges.tolist():
                beat_sizes[first:last] = size
    return (beat_sizes[chosen] > 0) & (heights <= _HEIGHT * beat_sizes[chosen] + _NOISE)


def _train_of(waves: Waves, wave: int, rules: HeartbeatRules) -> np.ndarray:
    """The positions of the beats round this wave; none if it is no beat."""
    time, none = waves.times[wave], np.empty(0, int)
    near = slice(*np.searchsorted(waves.times, (time - rules.reach, time + rules.reach)))
    times, sizes = waves.times[near], waves.microvolts[near] / (waves.microvolts[wave] + 1e-9)
    fields = waves.signatures[near, :FIELD] / LEVELS
    alike = (sizes <= rules.same_size) & (sizes * rules.same_size >= 1)
    like = np.flatnonzero(alike & (fields @ fields[wave - near.start] >= rules.same_field))
    if len(like) < rules.fewest:
        return none
    # This runs for thousands of waves, where NumPy's overhead would cost more than the work.
    is_apart = np.ones(len(like), bool)
    is_apart[1:] = times[like[1:]] - times[like[:-1]] > rules.intervals[0] - _QRS
    beats = like[is_apart]
    if len(beats) < rules.fewest:
        return none
    intervals = times[beats[1:]] - times[beats[:-1]]
    usual = statistics.median(intervals.tolist() or [np.nan])
    persists = len(beats) * usual >= rules.present * (times[-1] - times[0])
    if not (persists and rules.intervals[0] <= usual <= rules.intervals[1]):
        return none
    steady = np.mean(np.abs(intervals / usual - np.rint(intervals / usual)) <= 0.12) >= rules.steady
    stands_out = np.median(waves.prominences[near][beats]) >= rules.irregular_prominence
    if not (steady or (stands_out and usual <= rules.longest_irregular)):
        return none
    return (
        near.start + like if _is_cardiac(waves, near.start + beats, bool(steady), rules) else none
    )


def _is_cardiac(waves: Waves, beats: np.ndarray, steady: bool, rules: HeartbeatRules) -> bool:
    """The larger a train, the more it must show."""
    signatures, size = waves.signatures[beats] / LEVELS, np.median(waves.microvolts[beats])
    shapes = signatures[:, FIELD:] - np.median(signatures[:, FIELD:], axis=1, keepdims=True)
    shape = (shapes * np.sign(shapes[:, [_PEAK]])).mean(axis=0)
    shape /= shape[_PEAK] + 1e-9
    parts = shape[_BESIDE].mean(), np.abs(shape[_TROUGH]).max(), np.ptp(shape[_LATER])
    excess = np.max(np.array(parts) / np.maximum([*rules.brief, rules.slow_wave], 1e-9))
    field = signatures[:, :FIELD].mean(axis=0)
    sideways = np.sum((field - field[OPPOSITE]) ** 2) >= 4 * rules.sideways * (field @ field)
    distant = _evenness(field) >= rules.far_field and sideways
    if size <= rules.tiny:
        return bool(excess <= 1 or (steady and (distant or excess <= rules.loosely)))
    if size <= rules.small:
        return bool(excess <= rules.loosely and sum(map(int, (steady, distant, excess <= 1))) >= 2)
    return bool(excess <= 1 and distant and (steady or _evenness(field) >= rules.very_far_field))


def _evenness(fields: np.ndarray) -> np.ndarray:
    """The share of centred fields that is one even slope across the head."""
    return ((fields @ _LINEAR) ** 2).sum(axis=-1) / ((fields**2).sum(axis=-1) + 1e-9)
