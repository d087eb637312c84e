"""Whether amplitudes fit the unit that the header gives."""

import statistics
from dataclasses import replace

import numpy as np

from eegreview.recording.channels import Channel
from eegreview.recording.labels import is_unknown
from eegreview.recording.recording import Recording
from eegreview.recording.text import listed
from eegreview.recording.units import VOLTAGE_UNITS, microvolts_in

# Median deviation in µV. EEG has 2 to 100, so a unit that is a thousand times off falls outside.
_PLAUSIBLE = {"eeg": (0.15, 1500.0), "eog": (0.15, 3000.0), "ecg": (0.3, 5000.0)}
_TYPICAL = 20.0
_SMALLEST_PEAK = 10.0
_LARGEST_ARTIFACT = 8000.0
_PLACES = (0.1, 0.3, 0.5, 0.7, 0.9)
_MOST_SAMPLES = 1024
_FEWEST_SAMPLES = 32


def with_amplitudes_checked(recording: Recording) -> Recording:
    """Looks at five short stretches, and gives each implausible channel a doubt."""
    sizes, peaks, incomplete = _probe(recording)
    channels = list(recording.channels)
    # Where no label is known, the unnamed channels are most likely the EEG.
    scalp = {index for index in sizes if channels[index].kind == "eeg"} or {
        index for index in sizes if is_unknown(channels[index])
    }
    by_unit: dict[str, list[float]] = {}
    for index in scalp:
        by_unit.setdefault(channels[index].unit, []).append(sizes[index])
    usual = {unit: statistics.median_low(own) for unit, own in by_unit.items()}
    for index, size in sizes.items():
        channel = channels[index]
        low, high = _PLAUSIBLE.get("eeg" if index in scalp else channel.kind, (0, np.inf))
        # One loose or dead electrode among sound ones needs no other unit.
        peers = usual[channel.unit] if index in scalp else size
        too_large = size > high and (peers > high or (microvolts_in(channel.unit) or 1) > 1)
        too_small = max(size, peers) < low and peaks[index] < _SMALLEST_PEAK
        # Channels that are off alike get one doubt, so that one correction covers them.
        shared = size if low <= peers <= high else peers
        doubt = _doubt(channel, shared) if too_large or too_small else channel.doubt
        channels[index] = replace(channel, typical=size, doubt=doubt)
    notes = recording.notes
    if incomplete:
        notes += (f"{listed(incomplete)}: some samples are not numbers, and count as missing.",)
    return replace(recording, channels=tuple(channels), notes=notes)


def _probe(recording: Recording) -> tuple[dict[int, float], dict[int, float], list[str]]:
    """The typical and largest size of each channel that is not flat, and the labels with NaN."""
    by_rate: dict[float, list[int]] = {}
    for index, channel in enumerate(recording.channels):
        by_rate.setdefault(channel.rate, []).append(index)
    seconds = sum(end - start for start, end in recording.segments)
    sizes, peaks, incomplete = {}, {}, []
    for rate, indices in by_rate.items():
        total = round(seconds * rate)
        count = min(round(2 * rate), total, _MOST_SAMPLES)
        if count < _FEWEST_SAMPLES:
            continue
        firsts = {int(place * (total - count)) for place in _PLACES}
        samples = np.stack([recording.source.read(indices, first, count) for first in firsts], 1)
        deviations = np.abs(samples - _middle(samples)[..., None])
        for index, own, spreads in zip(indices, deviations, _middle(deviations), strict=True):
            if (spreads > 0).any():
                sizes[index] = float(_middle(spreads[spreads > 0]))
                peaks[index] = float(np.nanmax(own))
            if np.isnan(own).any():
                incomplete.append(recording.channels[index].label)
    return sizes, peaks, incomplete


def _middle(values: np.ndarray) -> np.ndarray:
    return np.sort(values)[..., values.shape[-1] // 2]


def _doubt(channel: Channel, size: float) -> str:
    if _TYPICAL < size < _LARGEST_ARTIFACT and (microvolts_in(channel.unit) or 1) == 1:
        return "implausibly large: heavy artifact, or the unit is not µV"
    as_stored = size / (microvolts_in(channel.unit) or 1)
    likely = min(VOLTAGE_UNITS, key=lambda u: abs(np.log(as_stored * VOLTAGE_UNITS[u] / _TYPICAL)))
    problem = f"implausibly {'large' if size > _TYPICAL else 'small'} if the unit is "
    problem += channel.unit or "µV"
    if not 2 < as_stored * VOLTAGE_UNITS[likely] < 300:
        return problem
    return f"{problem}; the values look like {likely}"
