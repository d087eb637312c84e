"""What the mixture knows of a component: spectrum, complexity, statistics and scalp field."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import fft

from eegreview.cleaning.leads import ScalpLeads
from eegreview.cleaning.unmixing import CONTEXT_TILES, STEP_SECONDS, Unmixing, tiled

SLOW_BELOW = 8.0
FAST_ABOVE = 15.0
SLOW_NAMES = (
    "size",
    "size to background",
    "eye field",
    "blink field",
    "focality",
    "delta to drift",
    "theta to delta",
    "alpha to slow",
    "spectral entropy",
    "kurtosis",
    "skew",
    "likeness to the eyes' wave",
    "eyes' size",
    "eyes' skew",
)
FAST_NAMES = (
    "size",
    "size to background",
    "focality",
    "slow to fast",
    "theta to beta",
    "alpha to beta",
    "gamma to beta",
    "gamma slope",
    "mains",
    "spectral entropy",
    "rank",
)

_EDGES = np.array([0.0, 1.5, 4.0, SLOW_BELOW, FAST_ABOVE, 25.0, 35.0, 46.0, 64.0])
_FLOOR = 1e-9
_SHAPE_SAMPLES = 128  # per window: enough for the waveform below `SLOW_BELOW`


@dataclass(frozen=True)
class Features:
    """(steps, components, features) for each of the two judgements."""

    slow: np.ndarray
    fast: np.ndarray


def window_spectra(samples: np.ndarray, tile: int, filters: np.ndarray) -> np.ndarray:
    """(steps, components, bins): each step's tapered window, a bin every 1 / (2 steps) Hz."""
    tiles = tiled(samples, tile)[CONTEXT_TILES - 1 : len(filters) + CONTEXT_TILES]
    sources = np.concatenate([filters @ tiles[:-1], filters @ tiles[1:]], axis=-1, dtype="f4")
    sources *= np.sin(np.linspace(0, np.pi, 2 * tile, dtype="f4")) / np.float32(tile)
    return fft.rfft(sources)[..., : _bin(_EDGES[-1])]


def band_powers(spectra: np.ndarray) -> np.ndarray:
    """Mean square below `SLOW_BELOW` and above `FAST_ABOVE`, along a new first axis."""
    power = np.abs(spectra) ** 2
    slow, fast = power[..., : _bin(SLOW_BELOW)], power[..., _bin(FAST_ABOVE) :]
    return np.stack([slow.sum(axis=-1), fast.sum(axis=-1)])


def describe(spectra: np.ndarray, unmixing: Unmixing, leads: ScalpLeads) -> Features:
    power = np.abs(spectra) ** 2 + np.float32(_FLOOR)
    bands = [power[..., _bin(a) : _bin(b)].sum(axis=-1) + _FLOOR for a, b in pairwise(_EDGES)]
    drift, delta, theta, alpha, beta, low_gamma, high_gamma, mains = bands
    slow, fast = drift + delta + theta, beta + low_gamma + high_gamma + mains

    fields = (leads.to_potentials @ unmixing.patterns).mT
    squares = fields**2 + _FLOOR
    strongest, spread = squares.max(axis=-1), squares.sum(axis=-1)
    on_eyes = fields @ leads.eye_fields
    eye_share = (on_eyes**2).sum(axis=-1) / spread
    blink_share = (on_eyes[..., [0, 2]] ** 2).sum(axis=-1) / spread
    focality = _log_odds(strongest / spread)
    # The typical electrode's rhythm says how large is large in this recording.
    rhythm = np.median(((theta + alpha)[..., None] * squares).sum(axis=1), axis=-1)[:, None]

    waves = fft.irfft(spectra[..., : _bin(SLOW_BELOW)], _SHAPE_SAMPLES) * _SHAPE_SAMPLES
    wave = _standardised(waves)
    squared = wave * wave
    # Signed so that a deflection is positive when the forehead is, as in a blink.
    skew = (squared * wave).mean(axis=-1) * np.sign(on_eyes[..., 0] + on_eyes[..., 2])
    # One blink is often spread over several components: each is also held against their sum.
    eye_waves = on_eyes[..., :2].mT @ waves
    eye_shapes = _standardised(eye_waves)
    likeness = (wave @ eye_shapes.mT / _SHAPE_SAMPLES) ** 2
    nearest = likeness.argmax(axis=-1)
    eye_size = eye_waves.var(axis=-1) * (leads.eye_fields[:, :2] ** 2).max(axis=0) + _FLOOR
    eye_skew = (eye_shapes * eye_shapes * eye_shapes).mean(axis=-1)

    slow_features = [
        np.log(slow * strongest),
        np.log(slow * strongest / rhythm),
        _log_odds(eye_share),
        _log_odds(blink_share),
        focality,
        np.log(delta / drift),
        np.log(theta / delta),
        np.log(alpha / slow),
        _entropy(power[..., _bin(1.0) : _bin(FAST_ABOVE)]),
        np.log((squared * squared).mean(axis=-1) + 1),
        skew,
        _log_odds(likeness.max(axis=-1)),
        np.log(np.take_along_axis(eye_size, nearest, 1) / rhythm),
        np.take_along_axis(eye_skew, nearest, 1),
    ]
    fast_features = [
        np.log(fast * strongest),
        np.log(fast * strongest / rhythm),
        focality,
        np.log(slow / fast),
        np.log(theta / beta),
        np.log(alpha / beta),
        np.log(low_gamma / beta),
        np.log(high_gamma / low_gamma + 0.05),
        np.log(mains / fast + 0.05),
        _entropy(power[..., _bin(FAST_ABOVE) : _bin(35.0)]),
        np.log(fast / np.median(fast, axis=1, keepdims=True)),
    ]
    return Features(np.stack(slow_features, axis=-1), np.stack(fast_features, axis=-1))


def _bin(frequency: float) -> int:
    return round(frequency * 2 * STEP_SECONDS)


def _standardised(waves: np.ndarray) -> np.ndarray:
    centred = waves - waves.mean(axis=-1, keepdims=True)
    return centred / (centred.std(axis=-1, keepdims=True) + _FLOOR)


def _log_odds(share: np.ndarray) -> np.ndarray:
    return np.log((share + 0.01) / (1.01 - share))


def _entropy(power: np.ndarray) -> np.ndarray:
    share = power / power.sum(axis=-1, keepdims=True)
    return -(share * np.log(share)).sum(axis=-1)
