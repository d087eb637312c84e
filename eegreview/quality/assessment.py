"""The quality of any stretch of a recording, and its traces without what is bad."""

import math
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from eegreview.masks import runs
from eegreview.quality.faults import Quality
from eegreview.quality.layout import ElectrodeLayout
from eegreview.quality.masking import blank, masking
from eegreview.quality.measures import QualityMeasures
from eegreview.quality.rules import REACH, faults_from
from eegreview.recording.block_spectrum import BlockSpectrum
from eegreview.recording.blocks import block_seconds
from eegreview.recording.buffered import BufferedRecording, buffered, held, stored
from eegreview.recording.derivation import Derivation
from eegreview.recording.filters import Filters
from eegreview.recording.recording import Recording
from eegreview.recording.suitability import why_scalp_models_decline
from eegreview.recording.traces import rate_of, read_traces, traces_from

BLOCK_MARGIN = 25
"""Seconds beyond a block, a filter's margin included, that a scan reads the fast way."""
_SHORTEST_SHARED = 20.0  # seconds; a shorter request is not worth a block's spectrum
_MOST_SAMPLES = 2**23  # of one spectrum
_TILE = 100  # seconds that are assessed at once
# A day takes 2 MB, and is dropped with its recording.
_assessed: WeakKeyDictionary[Recording, tuple[ElectrodeLayout, dict[int, Quality]]] = (
    WeakKeyDictionary()
)


def assess(recording: Recording, start: float, stop: float, *, on_disk: bool = False) -> Quality:
    """Find each electrode's faults in the whole seconds that cover this time.

    They are alike wherever the time is cut, and asking again is free. `on_disk` shares them with
    the scan through the cache.
    """
    if recording not in _assessed:
        _assessed[recording] = ElectrodeLayout.of(recording), {}
    layout, tiles = _assessed[recording]
    low, high = max(start, 0.0), min(stop, recording.span)
    numbers = range(int(low // _TILE), math.ceil(high / _TILE))
    for number in numbers:
        if number not in tiles:
            tiles[number] = _tile(recording, layout, number * _TILE, on_disk)
    parts = [tiles[number] for number in numbers] or [_faultless(layout, 0, 0)]
    return Quality.joined(parts).between(start, stop)


def read_good_traces(
    recording: Recording,
    derivations: Sequence[Derivation],
    start: float,
    stop: float,
    filters: Filters = Filters(),  # noqa: B008
    rate: float | None = None,
    *,
    exact: bool = False,
) -> np.ndarray:
    """Read traces as `read_traces` does, with NaN while an electrode of a trace is bad.

    Bad seconds are cut out before filtering, so they ring into no good ones. A trace against the
    average is lost with any electrode: read pairs or recorded channels, and average those.
    A `BufferedRecording` gives them faster and in float32, unless they must be `exact`.
    """
    rate = rate or max(rate_of(recording, derivation) for derivation in derivations)
    quality = assess(recording, start - filters.margin, stop + filters.margin)
    masked = masking(recording, quality)
    spectrum = _spectrum_for(recording, derivations, start, stop, filters)
    if spectrum is None or exact or rate % 1:
        traces = read_traces(masked, derivations, start, stop, filters, rate)
    else:
        traces = traces_from(spectrum, masked, derivations, start, stop, filters, round(rate))
    if quality.faults.any():
        # The reference has no channel to cut.
        for trace, faults in zip(traces, quality.of_traces(recording, derivations), strict=True):
            blank(trace, quality.start + runs(faults > 0), start, rate)
    return traces


def _spectrum_for(
    recording: Recording,
    derivations: Sequence[Derivation],
    start: float,
    stop: float,
    filters: Filters,
) -> BlockSpectrum | None:
    """The spectrum of the block that holds all of this request, where a scan can have one."""
    indices = {index for derivation in derivations for index, _ in derivation.terms}
    rates = {recording.channels[index].rate for index in indices}
    if not isinstance(recording, BufferedRecording) or len(rates) != 1 or max(rates) % 1:
        return None
    size, rate = round(block_seconds(recording)), round(max(rates))
    onset = int((start + stop) / 2 // size) * size
    first = max(onset - BLOCK_MARGIN, 0)
    last = min(onset + size + BLOCK_MARGIN, math.ceil(recording.span))
    inside = max(start - filters.margin, 0) >= first and (
        min(stop + filters.margin, recording.span) <= last
    )
    worthwhile = min(stop, last) - max(start, first) > _SHORTEST_SHARED
    if not (inside and worthwhile and len(indices) * (last - first) * rate <= _MOST_SAMPLES):
        return None

    def read(indices: list[int]) -> np.ndarray:
        return masking(recording, assess(recording, first, last)).read_many(indices, first, last)

    # The seizure stage looks into the next block, whose spectrum then waits for its turn.
    return held(
        recording, "spectra", (onset, rate), lambda: BlockSpectrum(read, rate, first, last), 2
    )


def _faultless(layout: ElectrodeLayout, first: int, last: int) -> Quality:
    return Quality(first, layout.names, np.zeros((last - first, len(layout.names)), np.uint8))


def _tile(recording: Recording, layout: ElectrodeLayout, first: int, on_disk: bool) -> Quality:
    last = min(first + _TILE, math.ceil(recording.span))
    # In a wrong unit every electrode would seem disconnected or flat.
    declined = why_scalp_models_decline(recording)
    if declined or not layout.channels or not recording.segments_touching(first, last):
        return _faultless(layout, first, last)

    def measure() -> dict[str, np.ndarray]:
        low, high = max(first - REACH, 0), min(last + REACH, math.ceil(recording.span))
        faults = faults_from(QualityMeasures.read(recording, layout.channels, low, high), layout)
        return {"faults": faults[first - low : last - low]}

    shared = buffered(recording, on_disk=True) if on_disk else recording
    faults = stored(shared, "quality", (first, last), measure)["faults"]
    return Quality(first, layout.names, faults)
