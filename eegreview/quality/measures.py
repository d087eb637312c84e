"""What is measured in each second of each channel. No measure looks beyond its own second."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from eegreview.recording.recording import Recording

_STEP = 0.5  # Hz between the cosines of one second
EEG_HERTZ = np.arange(1.0, 25.0, _STEP)
"""The frequencies of `Measures.eeg`."""
_MUSCLE = np.arange(30.0, 45.0, _STEP)
_MAINS = np.r_[np.arange(48.5, 52.0, _STEP), np.arange(58.5, 62.0, _STEP)]
_SMALLEST_CLIPPED = 100.0  # µV from the lowest sample to the highest
_LARGEST = 1e7  # µV, so that no square overflows


@dataclass(frozen=True, eq=False)
class QualityMeasures:
    """Each is (seconds, channels, ...). Squared coefficients add up to a power in µV²."""

    recorded: np.ndarray
    """Whether most of the second has samples."""
    missing: np.ndarray
    """Whether it lacks them although it lies in no gap."""
    deviation: np.ndarray
    """The standard deviation in µV."""
    at_limit: np.ndarray
    """The share of samples that stay at the second's highest or lowest value."""
    eeg: np.ndarray
    muscle: np.ndarray
    mains: np.ndarray

    @classmethod
    def read(cls, recording: Recording, channels: tuple[int, ...], first: int, last: int) -> Self:
        shape = (last - first, len(channels))
        recorded, deviation, at_limit = np.zeros(shape, bool), np.zeros(shape), np.zeros(shape)
        coefficients = np.zeros((*shape, len(EEG_HERTZ) + len(_MUSCLE) + len(_MAINS)), np.float32)
        rates = np.array([recording.channels[index].rate for index in channels])
        for rate in set(rates.tolist()):
            own = np.flatnonzero(rates == rate)
            seconds = _seconds(recording, [channels[at] for at in own], first, last)
            recorded[:, own], seconds = _centred(seconds)
            deviation[:, own] = np.sqrt(np.einsum("tcs,tcs->tc", seconds, seconds) / int(rate))
            at_limit[:, own] = _share_at_limit(seconds)
            coefficients[:, own] = _flat_product(seconds, _cosines(rate))
        times, covered = np.arange(first, last + 1), np.zeros(last - first)
        for number in recording.segments_touching(first, last):
            covered += np.diff(times.clip(*recording.segments[number]))
        whole = covered > 0.99
        bands = np.split(coefficients, [len(EEG_HERTZ), len(EEG_HERTZ) + len(_MUSCLE)], axis=2)
        return cls(recorded, whole[:, None] & ~recorded, deviation, at_limit, *bands)


def _seconds(recording: Recording, indices: list[int], first: int, last: int) -> np.ndarray:
    """(seconds, channels, samples)"""
    samples = recording.read_many(indices, first, last)
    rate = recording.channels[indices[0]].rate
    if rate % 1:
        starts = np.rint(np.arange(first, last) * rate).astype(int) - round(first * rate)
        samples = samples.take(starts[:, None] + np.arange(int(rate)), axis=1, mode="clip")
    return samples.reshape(len(indices), last - first, -1).swapaxes(0, 1)


def _centred(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which seconds are mostly recorded, and all about their mean, with 0 for a missing sample."""
    with np.errstate(invalid="ignore", over="ignore"):
        means = seconds.mean(axis=2, keepdims=True)
        centred = np.subtract(seconds, means, np.empty_like(seconds, np.float32), casting="unsafe")
    recorded = np.isfinite(means[..., 0])
    if not recorded.all():
        broken = seconds[~recorded]
        known = np.isfinite(broken)
        counts = known.sum(axis=1, keepdims=True)
        means = np.where(known, broken, 0).sum(axis=1, keepdims=True) / np.maximum(counts, 1)
        centred[~recorded] = np.where(known, broken - means, 0).clip(-_LARGEST, _LARGEST)
        recorded[~recorded] = counts[:, 0] > seconds.shape[2] / 2
    return recorded, centred.clip(-_LARGEST, _LARGEST, out=centred)


def _flat_product(seconds: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """One large product, in the order in which the samples lie."""
    by_channel = seconds.swapaxes(0, 1)
    product = by_channel.reshape(-1, len(matrix)) @ matrix
    return product.reshape(*by_channel.shape[:2], -1).swapaxes(0, 1)


def _share_at_limit(seconds: np.ndarray) -> np.ndarray:
    highest, lowest = seconds.max(axis=2), seconds.min(axis=2)
    wide = highest - lowest > _SMALLEST_CLIPPED
    samples = seconds[wide]
    extreme = (samples == highest[wide, None]) | (samples == lowest[wide, None])
    shares = np.zeros(wide.shape)
    shares[wide] = (extreme[:, 1:] & (samples[:, 1:] == samples[:, :-1])).mean(axis=1)
    return shares


@lru_cache(maxsize=8)
def _cosines(rate: float) -> np.ndarray:
    """(samples, frequencies) a tapered cosine transform that is blind to a steady drift."""
    count, hertz = int(rate), np.r_[EEG_HERTZ, _MUSCLE, _MAINS]
    times = (np.arange(count) + 0.5) / rate
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(times, times[::-1]) / 0.1, 1)) ** 2
    cosines = np.cos(2 * np.pi * np.outer(times, hertz)) * taper[:, None] * (hertz < rate / 2)
    drift = np.linalg.qr(np.vander(times, 2))[0]
    cosines -= drift @ (drift.T @ cosines)
    return (cosines * np.sqrt(2 / (taper**2).mean()) / count).astype(np.float32)
