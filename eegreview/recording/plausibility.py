"""Whether amplitudes fit the unit that the header gives."""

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
_PLACES = (0.1, 0.3, 0.5, 0.7, 0.9)
_MOST_SAMPLES = 1024
_FEWEST_SAMPLES = 32


def with_amplitudes_checked(recording: Recording) -> Recording:
    """Looks at five short stretches, and gives each implausible channel a doubt."""
    sizes, incomplete = _probe(recording)
    channels = list(recording.channels)
    presumed = {index for index in sizes if channels[index].kind == "eeg"} or {
        index for index in sizes if is_unknown(channels[index])
    }
    scalp = [sizes[index] for index in presumed]
    all_large = bool(scalp) and np.median(scalp) > _PLAUSIBLE["eeg"][1]
    for index, size in sizes.items():
        channel = channels[index]
        # Where no label is known, the unnamed channels are most likely the EEG.
        kind = "eeg" if index in presumed else channel.kind
        low, high = _PLAUSIBLE.get(kind, (0, np.inf))
        # One loose electrode is large too, and needs no other unit.
        too_large = size > high and (all_large or (microvolts_in(channel.unit) or 1) > 1)
        doubt = _doubt(channel, size) if too_large or size < low else channel.doubt
        channels[index] = replace(channel, typical=size, doubt=doubt)
    notes = recording.notes
    if incomplete:
        notes += (f"{listed(incomplete)}: some samples are not numbers, and count as missing.",)
    return replace(recording, channels=tuple(channels), notes=notes)


def _probe(recording: Recording) -> tuple[dict[int, float], list[str]]:
    """The typical size of each channel that is not flat, and the labels of those with NaN."""
    by_rate: dict[float, list[int]] = {}
    for index, channel in enumerate(recording.channels):
        by_rate.setdefault(channel.rate, []).append(index)
    seconds = sum(end - start for start, end in recording.segments)
    sizes, incomplete = {}, []
    for rate, indices in by_rate.items():
        total = round(seconds * rate)
        count = min(round(2 * rate), total, _MOST_SAMPLES)
        if count < _FEWEST_SAMPLES:
            continue
        firsts = {int(place * (total - count)) for place in _PLACES}
        samples = np.stack([recording.source.read(indices, first, count) for first in firsts], 1)
        spreads = _middle(np.abs(samples - _middle(samples)[..., None]))
        for index, own, missing in zip(
            indices, spreads, np.isnan(samples).any((1, 2)), strict=True
        ):
            if (own > 0).any():
                sizes[index] = float(_middle(own[own > 0]))
            if missing:
                incomplete.append(recording.channels[index].label)
    return sizes, incomplete


def _middle(values: np.ndarray) -> np.ndarray:
    return np.sort(values)[..., values.shape[-1] // 2]


def _doubt(channel: Channel, size: float) -> str:
    as_stored = size / (microvolts_in(channel.unit) or 1)
    likely = min(VOLTAGE_UNITS, key=lambda u: abs(np.log(as_stored * VOLTAGE_UNITS[u] / _TYPICAL)))
    problem = f"implausibly {'large' if size > _TYPICAL else 'small'} if the unit is "
    problem += channel.unit or "µV"
    if VOLTAGE_UNITS[likely] == (microvolts_in(channel.unit) or 1):
        return problem
    return f"{problem}; the values look like {likely}"
