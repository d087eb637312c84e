"""Candidates: peaks that stand out from their surroundings, a few in each second."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from eegreview.detection.spikes.scalp import RATE, Scalp
from eegreview.kernels.catalogue import correlate, extremes, mean_sizes
from eegreview.kernels.quantiles import running_quantile

LEAST_PROMINENCE = 3.6
_CLEAR = 4.5
_POSITIVE_SHARE = 1.4  # times as prominent, since few discharges are surface-positive
_SCALES = ((0.9, 3.5), (2.2, 8.0))  # widths in samples of the bells: for spikes, for sharp waves
_BLOCK = RATE // 4
_BLOCKS_AROUND = 8
_APART = 6  # samples within which only the most prominent peak counts
_EDGE = RATE // 8  # samples at the ends of a stretch, where filters ring


@dataclass(frozen=True, eq=False)
class Candidates:
    samples: np.ndarray
    """Of the stretch."""
    electrodes: np.ndarray
    """Where the field is most negative."""
    fields: np.ndarray
    """(candidates, 19): the pointed part's µV, without the slower waves it rides on."""
    prominences: np.ndarray
    """(candidates, 19): `fields` in multiples of each electrode's usual size, negative up."""
    positive: np.ndarray
    """Surface-positive peaks are turned over: here, and in whatever describes them."""

    def __len__(self) -> int:
        return len(self.samples)

    def __getitem__(self, chosen: np.ndarray) -> "Candidates":
        return Candidates(*(array[chosen] for array in vars(self).values()))

    @property
    def signs(self) -> np.ndarray:
        """What to multiply the EEG by, for each peak to be negative."""
        return np.where(self.positive, np.float32(-1), np.float32(1))

    @property
    def clear(self) -> np.ndarray:
        """Which are worth the networks' time. The rest count only as background."""
        return self.prominence > _CLEAR

    def found_at(self, least: float) -> np.ndarray:
        """Tell which of them `find_candidates` finds with this `least`."""
        floors = np.array([least, _POSITIVE_SHARE * least], np.float32)
        return self.prominence > floors[self.positive.astype(int)]

    @property
    def least_found_at(self) -> np.ndarray:
        """The `least` of `find_candidates` below which each is found."""
        return self.prominence / np.where(self.positive, _POSITIVE_SHARE, 1.0)

    @property
    def prominence(self) -> np.ndarray:
        return self.prominences.max(axis=1)


def find_candidates(
    scalp: Scalp, least: float = LEAST_PROMINENCE, positive: bool = True
) -> Candidates:
    """Find the peaks of a stretch, in order of time.

    Positive peaks, if wanted, count where they outdo the negative field.
    """
    pointed = _PointedParts.of(scalp)
    found = _peaks(scalp.signals, pointed, least, -1)
    if not positive:
        return found
    floor = np.maximum(_POSITIVE_SHARE * least, pointed.negative.max(axis=0))
    positives = _peaks(scalp.signals, pointed, floor, 1)
    both = Candidates(
        *map(np.concatenate, zip(*(vars(c).values() for c in (found, positives)), strict=True))
    )
    return both[np.argsort(both.samples, kind="stable")]


def pointed_parts(signals: np.ndarray) -> np.ndarray:
    """Filter out what is as brief as a spike, and as a sharp wave, as (2, electrodes, samples)."""
    return np.array([correlated(signals, wavelet(*scale)) for scale in _SCALES])


def correlated(signals: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """Run an odd number of symmetric taps along (rows, samples), mirrored beyond the ends."""
    padded = np.pad(signals, ((0, 0), (len(taps) // 2,) * 2), "reflect")
    result = np.empty(signals.shape, np.float32)
    correlate(np.ascontiguousarray(padded, np.float32), taps.astype(np.float32), result)
    return result


@dataclass(frozen=True, eq=False)
class _PointedParts:
    bands: np.ndarray
    edges: np.ndarray
    """Of the quarter seconds, in samples."""
    usual: np.ndarray
    """(2, electrodes, quarter seconds); infinite where an electrode is only filled in."""
    negative: np.ndarray
    """(2, samples): the most negative electrode, as a multiple of its usual size."""
    positive: np.ndarray

    @classmethod
    def of(cls, scalp: Scalp) -> "_PointedParts":
        bands, count = pointed_parts(scalp.signals), scalp.signals.shape[1]
        edges = np.unique([0, *range(-scalp.first % _BLOCK, count, _BLOCK), count]).astype(np.int64)
        usual = np.where(scalp.recorded_at(edges[:-1]), _usual_size(bands, edges), np.inf)
        usual = np.ascontiguousarray(usual)
        high, low = np.empty((2, len(bands), count), np.float32)
        for scale, band in enumerate(bands):
            extremes(band, edges, usual[scale], high[scale], low[scale])
        return cls(bands, edges, usual, -low, high)


def _peaks(
    signals: np.ndarray, pointed: _PointedParts, least: float | np.ndarray, sign: int
) -> Candidates:
    tallest = pointed.negative if sign < 0 else pointed.positive
    course = tallest.max(axis=0)
    samples = _EDGE + np.flatnonzero((course > least)[_EDGE:-_EDGE])
    rivals = course[np.arange(-_APART, _APART + 1)[:, None] + samples]
    samples = samples[course[samples] == rivals.max(axis=0)]
    scale = (tallest[0, samples] < tallest[1, samples]).astype(int)
    fields = -sign * pointed.bands[scale, :, samples]
    prominences = (
        -fields / pointed.usual[scale, :, pointed.edges.searchsorted(samples, "right") - 1]
    )
    standing_out = prominences >= 0.6 * course[samples, None]
    electrodes = np.where(standing_out, fields, np.inf).argmin(axis=1)
    # Smoothing moves the peak of a lopsided wave towards its slower side.
    nearby = samples[:, None] + np.arange(-2, 3)
    samples = samples - 2 + (sign * signals[electrodes[:, None], nearby]).argmax(axis=1)
    return Candidates(samples, electrodes, fields, prominences, np.full(len(samples), sign > 0))


@cache
def wavelet(narrow: float, wide: float) -> np.ndarray:
    offsets = np.arange(-round(3 * wide), round(3 * wide) + 1)
    inner, outer = (np.exp(-0.5 * (offsets / width) ** 2) for width in (narrow, wide))
    return inner / inner.sum() - outer / outer.sum()


def _usual_size(bands: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The median, over two seconds either way, of the mean size in each quarter second."""
    sizes = np.empty((*bands.shape[:2], len(edges) - 1), np.float32)
    for band, own in zip(bands, sizes, strict=True):
        mean_sizes(band, edges, own)
    sizes = np.pad(sizes, ((0, 0), (0, 0), (_BLOCKS_AROUND, _BLOCKS_AROUND)), "reflect")
    usual = running_quantile(sizes, _BLOCKS_AROUND, 0.5)[..., _BLOCKS_AROUND:-_BLOCKS_AROUND]
    # A quiet electrode borrows from the others, or its every ripple would stand out.
    return 0.75 * usual + 0.25 * np.sort(usual, axis=1)[:, usual.shape[1] // 2, None] + 1e-6
