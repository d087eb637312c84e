"""QRS complexes as peaks of energy, whatever the lead's polarity and gain.

Every threshold follows the few seconds around it, in both directions. So an artifact disturbs
nothing beyond them, and no beat is invented to fill a pause.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.signal import find_peaks

from eegreview.heart.stretch import RATE
from eegreview.recording.filters import Filters, apply_filters

_QRS_BAND = Filters(5.0, 22.0)
_SLOPE_BAND = Filters(14.0, 35.0)
_QRS_SECONDS = 0.09
_REFRACTORY = round(0.2 * RATE)
_T_WAVE_SECONDS = (0.3, 0.36, 0.42, 0.5)
_T_WAVE_SHARES = (0.8, 0.5, 0.35, 0.25)  # of its beat, that a T wave reaches at those delays
_P_WAVE_SECONDS = 0.28
_P_WAVE_SHARE = 0.5
_CLEAR_SHARE = 0.33  # of the way from the noise up to the beats around
_OVERDUE_SHARE = 0.2
_FAINT_SHARE = 0.1
_FAINT_CONTRAST = 5.0


@dataclass(frozen=True, eq=False)
class Energy:
    """Sample by sample, and zero where the lead is missing."""

    qrs: np.ndarray
    slope: np.ndarray
    """Of the faster part, which P and T waves lack."""
    level: np.ndarray
    """What `qrs` reaches in the larger beats around."""
    noise: np.ndarray
    """What it falls to between them."""
    slope_noise: np.ndarray

    @classmethod
    def of(cls, samples: np.ndarray) -> "Energy":
        qrs, slope = _envelope(samples, _QRS_BAND), _envelope(samples, _SLOPE_BAND)
        known = np.isfinite(samples)
        highest = ndimage.maximum_filter1d(qrs, round(2 * RATE))
        level = _running_quantile(highest, known, 0.5, seconds=8.0, step=90)
        noises = (
            _running_quantile(each, known, 0.2, seconds=3.0, step=13) for each in (qrs, slope)
        )
        return cls(qrs, slope, level, *noises)


def find_complexes(energy: Energy) -> np.ndarray:
    """The sample at the middle of each."""
    peaks = _peaks_of(energy.qrs)
    level, noise = energy.level[peaks], energy.noise[peaks]
    beats = peaks[energy.qrs[peaks] > noise + _CLEAR_SHARE * (level - noise)]
    beats = beats[~_is_wave_of(beats, beats, energy)]
    if len(beats) < 3:
        return beats
    beats = _joined(beats, _small_and_steep(energy), energy)
    return _joined(beats, _overdue(peaks, beats, energy), energy)


def _peaks_of(envelope: np.ndarray) -> np.ndarray:
    return find_peaks(envelope, distance=_REFRACTORY)[0]


def _small_and_steep(energy: Energy) -> np.ndarray:
    """Normal beats can be a tenth the size of the ventricular beats between them."""
    peaks = _peaks_of(energy.slope)
    slope, height = energy.slope[peaks], energy.qrs[peaks]
    steep = (slope > 0.4 * height) & (slope > _FAINT_CONTRAST * energy.slope_noise[peaks])
    return peaks[steep & (height > _FAINT_SHARE * energy.level[peaks])]


def _overdue(peaks: np.ndarray, beats: np.ndarray, energy: Energy) -> np.ndarray:
    """Lower peaks in an interval that has room for one more beat."""
    peaks = peaks[(peaks > beats[0]) & (peaks < beats[-1])]
    intervals = np.diff(beats)
    long = intervals > 1.45 * ndimage.median_filter(intervals, 9, mode="mirror")
    least = np.maximum(_OVERDUE_SHARE * energy.level[peaks], 3 * energy.noise[peaks])
    return peaks[long[np.searchsorted(beats, peaks) - 1] & (energy.qrs[peaks] > least)]


def _joined(beats: np.ndarray, faint: np.ndarray, energy: Energy) -> np.ndarray:
    before, after = _neighbours(faint, beats)
    apart = np.minimum(abs(faint - before), abs(after - faint)) > _REFRACTORY
    faint = faint[apart & ~np.isin(faint, beats) & ~_is_wave_of(faint, beats, energy)]
    return np.union1d(beats, faint[~_is_wave_of(faint, faint, energy)])


def _neighbours(peaks: np.ndarray, beats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    before = beats.take(np.searchsorted(beats, peaks) - 1, mode="clip")
    return before, beats.take(np.searchsorted(beats, peaks, "right"), mode="clip")


def _is_wave_of(peaks: np.ndarray, beats: np.ndarray, energy: Energy) -> np.ndarray:
    """Which peaks are the T wave of the beat before them, or the P wave of the one after."""
    before, after = _neighbours(peaks, beats)
    since, until = (peaks - before) / RATE, (after - peaks) / RATE
    height = energy.qrs[peaks]
    blunt = energy.slope[peaks] < 0.3 * height
    tallest_t = np.interp(since, _T_WAVE_SECONDS, _T_WAVE_SHARES, right=0.0)
    tallest_t *= np.where(blunt, 1.0, 0.7) * energy.qrs[before]
    t_wave = (since > 0) & (height < tallest_t)
    p_wave = (until > 0) & (until < _P_WAVE_SECONDS) & (height < _P_WAVE_SHARE * energy.qrs[after])
    return t_wave | p_wave


def _envelope(samples: np.ndarray, band: Filters) -> np.ndarray:
    power = np.nan_to_num(apply_filters(samples, RATE, band)) ** 2
    # Twice, for a bell with one top where a box would leave a plateau.
    for seconds in (_QRS_SECONDS, _QRS_SECONDS / 2):
        power = ndimage.uniform_filter1d(power, round(seconds * RATE) | 1)
    return np.sqrt(np.maximum(power, 0.0)) * np.isfinite(samples)


def _running_quantile(
    values: np.ndarray, known: np.ndarray, quantile: float, seconds: float, step: int
) -> np.ndarray:
    """Over the known samples alone, so that a gap lowers nothing."""
    points = np.flatnonzero(known)[::step]
    if not len(points):
        return np.zeros(len(values))
    size = min(round(seconds * RATE / step) | 1, len(points))
    found = ndimage.percentile_filter(values[points], 100 * quantile, size, mode="mirror")
    return np.interp(np.arange(len(values)), points, found)
