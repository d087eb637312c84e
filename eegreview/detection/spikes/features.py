"""What the classifiers see of a candidate. Nothing depends on the gain or on the side."""

from collections.abc import Callable

import numpy as np

from eegreview.detection.spikes.candidates import Candidates
from eegreview.detection.spikes.geometry import DISTANCES, NEIGHBOUR_TABLES, OPPOSITE, PLACES
from eegreview.detection.spikes.morphology import REACH, binned, flanks, span
from eegreview.detection.spikes.salience import SALIENCE, salience
from eegreview.detection.spikes.scalp import RATE, Scalp
from eegreview.detection.spikes.windows import PeakWindows
from eegreview.recording.filters import butterworth_gain, each_band

SURROUNDINGS, FIELD, WAVEFORM = slice(76, 144), slice(144, 172), slice(172, 360)
"""Columns of a row. Measures of the pointed wave come before them, and `SALIENCE` after."""
WIDTH = SALIENCE.stop
_BANDS = ((1.0, 4.0), (4.0, 14.0), (9.0, 28.0), (30.0, 64.0))  # Hz
_GAINS = tuple(butterworth_gain(low, high, 3) for low, high in _BANDS)
_AT_THE_EYES = PLACES[:, 1] > 0.85
_BESIDE_PEAK = 3 * np.r_[: REACH // 3 - 6, REACH // 3 + 6 : 2 * REACH // 3]
_PERIODS = (-2.0, -0.6, -0.12, 0.12, 0.6, 2.0)  # seconds from the peak
# Edges of the samples that are averaged for the waveform: finest at the peak.
_BINS = REACH + np.r_[-56:-16:8, -16:-8:2, -8:9, 9:21:2, 21:61:4, 61:102:8][:48]
_TINY = 1e-6


def describe(
    scalp: Scalp, candidates: Candidates, *, with_salience: bool = True, mirror_alike: bool = False
) -> np.ndarray:
    """Give each candidate's features, as (candidates, WIDTH), or the columns before `SALIENCE`.

    Fz and Pz have a fourth neighbour on each side. It is the left one, unless `mirror_alike`
    chooses it by the side that the field leans to.
    """
    if not len(candidates):
        return np.empty((0, WIDTH if with_salience else WAVEFORM.stop), np.float32)
    windows, electrodes = PeakWindows.of(scalp, candidates), candidates.electrodes
    rows = np.arange(len(candidates))
    leaning = mirror_alike & (candidates.fields**2 @ PLACES[:, 0] > 0)
    neighbours = NEIGHBOUR_TABLES[leaning.astype(int)]
    fields = candidates.fields / np.minimum(candidates.fields[rows, electrodes], -_TINY)[:, None]
    covariance = _covariance(windows)
    traces = windows.mixed(-_views(fields, electrodes, neighbours[rows, electrodes], covariance))
    traces /= _typical(traces)[..., None]
    measures = [
        _of_each_view(_shape, traces),
        _of_each_view(_surroundings, traces[:, :2]),
        *_field(candidates, fields, neighbours, scalp.recorded_at(candidates.samples).T),
        *_field_over_time(windows, fields, electrodes, covariance),
    ]
    outlines = binned(traces, _BINS)
    size = np.sqrt((span(traces, -0.1, 0.1) ** 2).mean(axis=2, keepdims=True) + 1)
    salient = salience(scalp, candidates, windows, neighbours, traces) if with_salience else []
    columns = np.column_stack([*measures, (outlines / size).reshape(len(rows), -1), *salient])
    return np.arcsinh(columns.astype(np.float32))


def own_traces(scalp: Scalp, candidates: Candidates) -> np.ndarray:
    """Give the µV at each field's maximum as (candidates, samples), peak upwards at `REACH`."""
    return -PeakWindows.of(scalp, candidates).of_electrodes(candidates.electrodes)


def _of_each_view(
    measure: Callable[[np.ndarray], list[np.ndarray]], traces: np.ndarray
) -> np.ndarray:
    """The columns of the first view, then those of the next."""
    return np.column_stack(measure(traces.reshape(-1, traces.shape[2]))).reshape(len(traces), -1)


def _covariance(windows: PeakWindows) -> np.ndarray:
    """Between electrodes, of the quick changes around the candidate; its trace is 19."""
    covariance = windows.change_products(_BESIDE_PEAK, 4)
    return covariance / (np.einsum("nii->n", covariance)[:, None, None] / len(PLACES) + _TINY)


def _views(
    fields: np.ndarray, electrodes: np.ndarray, around: np.ndarray, covariance: np.ndarray
) -> np.ndarray:
    """(candidates, 4, 19) weights: the electrode against the average, the mix that shows the
    field best above the background, the electrode against its neighbours, and those alone."""
    each = np.eye(len(PLACES), dtype=np.float32)
    own = each[electrodes]
    best = np.linalg.solve(covariance + 0.5 * each, fields[..., None])[..., 0]
    ranks = np.take_along_axis(fields, around, axis=1).argsort(axis=1)
    sharing = each[np.take_along_axis(around, ranks[:, 2:], axis=1)].mean(axis=1)
    far = (DISTANCES[electrodes] > 0.95).astype(np.float32)
    far /= far.sum(axis=1, keepdims=True) + _TINY
    sharing -= np.where(far.any(axis=1, keepdims=True), far, (1 - own) / (len(PLACES) - 1))
    return np.stack([own, best, own - each[around].mean(axis=1), sharing], axis=1)


def _typical(traces: np.ndarray) -> np.ndarray:
    sizes = np.abs(traces[..., ::2])
    sizes.sort()
    return sizes[..., sizes.shape[-1] * 2 // 3] + _TINY


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.log((np.abs(above) + 1e-3) / (np.abs(below) + 1e-3))


def _shape(traces: np.ndarray) -> list[np.ndarray]:
    rise, fall = flanks(traces)
    height = (rise.height + fall.height) / 2
    slope = _typical(np.diff(traces, axis=1))
    bends = [2 * traces[:, REACH] - traces[:, REACH - n] - traces[:, REACH + n] for n in (1, 2, 5)]
    return [
        traces[:, REACH],
        *(rise.height, fall.height, _ratio(rise.height, fall.height)),
        *(rise.samples / 4, fall.samples / 4, rise.half_samples, fall.half_samples),
        *(rise.steepest / slope, fall.steepest / slope),
        *(bends[0] / (height + 0.1), bends[1] / slope, bends[2] / slope),
        *(fall.wave, fall.wave_swing, fall.wave_swing / (height + 0.1), fall.wave_samples / 20),
        *(rise.wave, rise.wave_swing),
    ]


def _surroundings(traces: np.ndarray) -> list[np.ndarray]:
    """In each band, how the peak and the time around it compare with the usual."""
    edges = np.array([REACH + round(seconds * RATE) for seconds in _PERIODS])
    bands = list(each_band(traces, RATE, _GAINS))
    power = np.stack([binned(band**2, edges) for band in bands], axis=1)
    usual = np.stack([_typical(band) for band in bands], axis=1)
    measures = [
        np.log(usual + 1e-3),
        _ratio(np.sqrt(power), usual[..., None]).reshape(len(usual), -1),
    ]
    for band in bands[1:3]:
        peak = span(band, -0.02, 0.03).max(axis=1)
        rivals = [span(band, *period).max(axis=1) for period in ((-0.35, -0.07), (0.07, 0.35))]
        distant = [span(band, *period).max(axis=1) for period in ((-1.9, -0.35), (0.35, 1.9))]
        rivals += [np.minimum(*distant), np.maximum(*distant), span(band, -0.1, 0.1).min(axis=1)]
        measures += [_ratio(peak, rival) for rival in rivals]
    return measures


def _field(
    candidates: Candidates, fields: np.ndarray, neighbours: np.ndarray, recorded: np.ndarray
) -> list[np.ndarray]:
    """`fields` is 1 at the candidate's electrode."""
    electrodes, rows = candidates.electrodes, np.arange(len(candidates))
    around = neighbours[rows, electrodes]
    ordered = np.sort(fields, axis=1)
    roughness = fields - fields[rows[:, None, None], neighbours].mean(axis=2)
    x, y, z = PLACES[electrodes].T
    return [
        np.sort(np.take_along_axis(fields, around, axis=1), axis=1),
        ordered[:, [0, 2, 9, -1]],
        np.sort(candidates.prominences, axis=1)[:, [0, -4, -2, -1]],
        _ratio(roughness.std(axis=1), fields.std(axis=1)),
        fields[rows, OPPOSITE[electrodes]],
        *(np.abs(x), y, z),
        fields[:, _AT_THE_EYES].mean(axis=1),
        np.take_along_axis(recorded, around, axis=1).mean(axis=1),
    ]


def _field_over_time(
    windows: PeakWindows, fields: np.ndarray, electrodes: np.ndarray, covariance: np.ndarray
) -> list[np.ndarray]:
    """Whether the waves around the peak share its field, and what the rest of the head does."""
    rows = np.arange(len(fields))
    direction = fields / np.linalg.norm(fields, axis=1, keepdims=True)
    own = windows.between(-0.06, 0.09)
    own -= own.mean(axis=2, keepdims=True)
    size = np.sqrt((own[rows, electrodes] ** 2).mean(axis=1)) + _TINY
    wave = windows.between(0.12, 0.28).mean(axis=2) - windows.between(0.36, 0.56).mean(axis=2)
    wave *= windows.signs[:, None]
    frontal = windows.mixed(
        np.tile(_AT_THE_EYES / _AT_THE_EYES.sum(), (len(rows), 1, 1)), -0.4, 0.5
    )
    largest, jitter = windows.sizes_and_jitter(-0.4, 0.5)
    return [
        (direction[:, None] @ covariance @ direction[..., None])[:, 0, 0],
        ((direction[:, None] @ own) ** 2).sum(axis=(1, 2)) / ((own**2).sum(axis=(1, 2)) + _TINY),
        (direction * wave).sum(axis=1) / (np.linalg.norm(wave, axis=1) + _TINY),
        frontal[:, 0].max(axis=1) / size,
        largest.max(axis=1) / size,
        jitter.max(axis=1) / size,
        np.median(jitter, axis=1) / size,
        _ratio(covariance[rows, electrodes, electrodes], np.ones(1)),
        np.einsum("nii->ni", covariance).max(axis=1),
    ]
