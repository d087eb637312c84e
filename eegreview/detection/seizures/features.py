"""What each bipolar pair looks like around each whole second."""

from collections.abc import Iterable
from functools import cache, partial
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.kernels.catalogue import band_sums, field, low_power, skew_sums
from eegreview.recording.derivation import LONGITUDINAL_PAIRS
from eegreview.recording.filters import Filters, each_band
from eegreview.recording.fourier import spectrum_of

RATE = 128
FILTERS = Filters(0.7, None, (50.0, 60.0))
REACH = 4
"""Seconds of signal to each side that a frame's features depend on."""

# Nothing above 40 Hz counts, so that a 100 Hz recording looks like any other.
_SPECTRUM_EDGES = (1, 2, 3, 4, 5.5, 7.5, 10, 12.5, 16, 21, 28, 40)
_RHYTHM_EDGES = (1.2, 2.2, 3.6, 5.5, 8, 13, 24)
_BURST_EDGES = (1.2, 2.2, 4.2, 8)
_BANDS = {"slow": (1.5, 6.0), "middle": (5.0, 14.0), "fast": (13.0, 26.0), "muscle": (26.0, 38.0)}
_WINDOW = 4 * RATE
_HERTZ = np.arange(160) * RATE / _WINDOW
_SHARED = np.array([[len({*a} & {*b}) for a in LONGITUDINAL_PAIRS] for b in LONGITUDINAL_PAIRS])
_FLAT = 0.02  # µV RMS
_FLOOR = np.float32(0.01)  # µV²

NAMES = (
    "amplitude",
    *(f"power {low:g}-{high:g}" for low, high in pairwise(_SPECTRUM_EDGES)),
    "entropy",
    "steadiness near",
    "steadiness far",
    *(f"rhythm {low:g}-{high:g}" for low, high in pairwise(_RHYTHM_EDGES)),
    *(f"bursts {low:g}-{high:g}" for low, high in pairwise(_BURST_EDGES)),
    *(
        f"{measure} {band}"
        for band in _BANDS
        for measure in ("peaks", "sustained", "field", "spread", "reversal")
    ),
    "skew wave",
    "skew slope",
    "skew sharpness",
)
BANDS = slice(NAMES.index("power 1-2"), NAMES.index("entropy"))
"""The features that give the shape of the spectrum."""
_RHYTHMS = slice(NAMES.index("rhythm 1.2-2.2"), NAMES.index("bursts 1.2-2.2"))


def _band_gain(low: float, high: float, hertz: np.ndarray) -> np.ndarray:
    return np.exp(-((hertz / high) ** 8)) - np.exp(-((hertz / low) ** 4))


_GAINS = tuple(partial(_band_gain, *edges) for edges in (*_BANDS.values(), (1.5, 22.0)))


def frame_features(signals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Turn (18, seconds * RATE) µV into (seconds + 1, 18, features), a frame on each second.

    Beside them comes the logarithm of the dominant frequency, which only their evolution needs.
    NaN where the pair is missing or flat in the second before or after.
    """
    live = live_seconds(signals)
    faded, presence = _faded(signals, live)
    log_frequency, *columns = _spectral(faded, presence)
    textures = []
    for name, signal in zip([*_BANDS, "wave"], each_band(faded, RATE, _GAINS), strict=True):
        if name == "fast":
            columns += _burst_rhythm(signal)
        textures += _skews(signal) if name == "wave" else _texture_and_field(signal)
    columns += [*textures, log_frequency]
    features = np.stack(columns, axis=-1)
    padded = np.pad(live, ((0, 0), (1, 1)))
    features[~(padded[:, :-1] & padded[:, 1:])] = np.nan
    return features[..., :-1].transpose(1, 0, 2), features[..., -1].T


def rhythmicity(features: np.ndarray) -> np.ndarray:
    """Of the most regular rhythm at any frequency."""
    return features[..., _RHYTHMS].max(axis=-1)


def rhythmic_power(features: np.ndarray) -> np.ndarray:
    """The logarithm of the power at 2-16 Hz times its rhythmicity."""
    bands = features[..., NAMES.index("power 2-3") : NAMES.index("power 16-21")]
    relative = np.exp(2 * bands).sum(axis=-1) * np.maximum(rhythmicity(features), 0.05)
    return 2 * features[..., NAMES.index("amplitude")] + np.log(relative)


def live_seconds(signals: np.ndarray) -> np.ndarray:
    """(pairs, seconds): neither missing nor flat."""
    seconds = signals.reshape(len(signals), -1, RATE)
    with np.errstate(invalid="ignore", over="ignore"):
        return seconds.std(axis=-1) > _FLAT


def _faded(signals: np.ndarray, live: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Zero where dead and for 2 s at each end, fading softly so that an edge adds no power."""
    seconds = np.empty((len(live), live.shape[1] + 4, RATE), np.float32)
    signals.reshape(*live.shape, RATE).clip(-1e4, 1e4, out=seconds[:, 2:-2])
    live = np.pad(live, ((0, 0), (2, 2)))
    seconds[~live] = 0
    ramp = np.sin(np.minimum(np.arange(RATE) / (RATE / 8), 1) * np.pi / 2) ** 2
    seconds[live & ~np.roll(live, 1, axis=1)] *= ramp
    seconds[live & ~np.roll(live, -1, axis=1)] *= ramp[::-1]
    shares = (_taper() ** 2).reshape(4, RATE).sum(axis=1)
    presence = sliding_window_view(live, 4, axis=1) @ (shares / shares.sum())
    return seconds.reshape(len(signals), -1), np.maximum(presence, 0.1)


@cache
def _taper() -> np.ndarray:
    return np.sin(np.pi * (np.arange(_WINDOW) + 0.5) / _WINDOW).astype(np.float32)


def _power(windows: Iterable[np.ndarray], bins: int) -> np.ndarray:
    """Of each pair's (frames, samples) in turn, so that they stay in the processor's cache."""
    powers = []
    for own in windows:
        powers.append(np.empty((len(own), bins), np.float32))
        low_power(spectrum_of(own), 4 / own.shape[1], powers[-1])
    return np.array(powers)


def _spectral(faded: np.ndarray, presence: np.ndarray) -> list[np.ndarray]:
    windows = sliding_window_view(faded, _WINDOW, axis=1)[:, ::RATE]
    power = _power((own * _taper() for own in windows), len(_HERTZ))
    members = np.array([(a <= _HERTZ) & (b > _HERTZ) for a, b in pairwise(_SPECTRUM_EDGES)], "f")
    bands = np.log(power @ members.T / presence[..., None] + _FLOOR) / 2
    level = bands[..., 1:-1].mean(axis=-1)
    # Tilted against the 1/f background, so that a rhythm stands out at any frequency.
    tilt = np.minimum(_HERTZ, 12) * (_HERTZ >= 1) * np.exp(-((_HERTZ / 26) ** 8))
    shares = np.multiply(power, tilt.astype(np.float32), out=power)
    shares += np.float32(1e-8)
    shares /= shares.sum(axis=-1, keepdims=True)
    peaks = np.square(shares)
    peaks *= peaks
    return [
        peaks @ np.log(np.maximum(_HERTZ, 1), dtype=np.float32) / peaks.sum(axis=-1),
        level,
        *np.moveaxis(bands - level[..., None], -1, 0),
        -np.einsum("ptf,ptf->pt", shares, np.log(shares)),
        *_steadiness(np.sqrt(shares), presence > 0.6),
        *_best_combs(shares, _RHYTHM_EDGES),
    ]


def _steadiness(roots: np.ndarray, present: np.ndarray) -> list[np.ndarray]:
    """How alike the spectrum is to those 1 s and 2 s away."""
    columns = []
    for lag in (1, 2):
        both = present[:, lag:] & present[:, :-lag]
        alike = np.einsum("ptf,ptf->pt", roots[:, lag:], roots[:, :-lag]) * both
        ends = (((0, 0), (lag, 0)), ((0, 0), (0, lag)))
        count = sum(np.pad(both, end).astype(np.float32) for end in ends)
        total = sum(np.pad(alike, end) for end in ends)
        columns.append(np.where(count > 0, total / np.maximum(count, 1), 0.82))
    return columns


def _best_combs(shares: np.ndarray, edges: tuple[float, ...]) -> list[np.ndarray]:
    """In each range, the most that the autocorrelation swings over two periods of one rhythm."""
    fits = _combs(edges)[: shares.shape[-1]].T @ shares.reshape(-1, shares.shape[-1]).T
    return list(fits.reshape(12, -1, *shares.shape[:2]).max(axis=0))


@cache
def _combs(edges: tuple[float, ...]) -> np.ndarray:
    rhythms = np.geomspace(edges[:-1], edges[1:], 12, endpoint=False).ravel()
    phase = np.pi * _HERTZ[:, None] / rhythms
    swings = [(-1) ** half * np.cos(half * phase) for half in (1, 2, 3, 4)]
    return np.mean(swings, axis=0).astype(np.float32)


def _burst_rhythm(fast: np.ndarray) -> list[np.ndarray]:
    """Spikes and clonic jerks that repeat show as a rhythm in the envelope of fast activity."""
    envelope = np.abs(fast)
    envelope = envelope[:, ::4] + envelope[:, 1::4] + envelope[:, 2::4] + envelope[:, 3::4]
    windows = sliding_window_view(envelope, _WINDOW // 4, axis=1)[:, :: RATE // 4]
    power = _power((windows - windows.mean(axis=-1, keepdims=True)) * _taper()[2::4], 48)
    power[..., :3] = 0
    return _best_combs(power / (power.sum(axis=-1, keepdims=True) + _FLOOR), _BURST_EDGES)


def _frame_means(sums: np.ndarray) -> np.ndarray:
    """From the sums in each second to the means in each frame, which lies between two."""
    return (sums[..., 1:] + sums[..., :-1]) / (2 * RATE)


def _texture_and_field(signal: np.ndarray) -> list[np.ndarray]:
    """Kurtosis, how evenly the energy is spread over quarter seconds, and the field.

    Brain activity shows in pairs that share no electrode; a bad electrode only in its own.
    """
    pairs, seconds = len(signal), signal.shape[1] // RATE - 2
    quarters = np.empty((pairs, seconds, 4), np.float32)
    fourths = np.empty((pairs, seconds), np.float32)
    products = np.empty((seconds, pairs, pairs), np.float32)
    one_second = np.empty((pairs, RATE), np.float32)
    band_sums(np.ascontiguousarray(signal), RATE, one_second, quarters, fourths, products)
    correlations = np.empty((3, pairs, seconds - 1), np.float32)
    field(products, _SHARED, float(_FLOOR), np.empty(pairs, np.float32), correlations)
    energy = np.log(_frame_means(np.einsum("tpp->pt", products)) + _FLOOR)
    typical = np.log(quarters * (4 / RATE) + _FLOOR) @ np.full(4, 1 / 8, "f")
    peaks = np.log(_frame_means(fourths) + _FLOOR**2) - 2 * energy
    unevenness = np.sqrt(np.maximum(energy - typical[:, 1:] - typical[:, :-1], 0) + 0.01)
    return [peaks, -unevenness, *correlations]


def _skews(wave: np.ndarray) -> list[np.ndarray]:
    """Without sign, which depends on the side of the focus that a pair lies on."""
    squares, cubes = np.empty((2, 3, len(wave), wave.shape[1] // RATE - 2), np.float32)
    skew_sums(np.ascontiguousarray(wave), RATE, squares, cubes)
    return list(np.sqrt(np.abs(_frame_means(cubes)) / (_frame_means(squares) + _FLOOR) ** 1.5))
