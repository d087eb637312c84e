"""The features of an epoch that YASA's classifier takes, computed without importing YASA.

Importing it costs seconds and over 100 MB. A test holds these to YASA's own values.
"""

from functools import lru_cache

import numpy as np

from eegreview.recording.fourier import spectrum_of

RATE = 100
"""Hz, at which YASA's features are defined."""
NAMES = (
    *("std", "iqr", "skew", "kurt", "nzc", "hmob", "hcomp"),
    *("sdelta", "fdelta", "theta", "alpha", "sigma", "beta", "dt", "ds", "db", "at", "abspow"),
    *("perm", "higuchi", "petrosian"),
)
_EPOCH_SAMPLES = 30 * RATE
_BANDS = ((0.4, 1), (1, 4), (4, 8), (8, 12), (12, 16), (16, 30))
_WELCH_SAMPLES = 5 * RATE
_HIGUCHI_LAGS = np.arange(1, 11)
_CENTRED_WEIGHTS = 1 - np.abs(np.arange(-7, 8)) / 8
_PAST_WEIGHTS = np.array([0, 0, 0, 1, 1, 1, 1.0])


@lru_cache(maxsize=4)
def band_pass_gain(length: int) -> np.ndarray:
    """Give the gain of YASA's filter from 0.4 to 30 Hz, for a real FFT of this length."""
    hertz = np.fft.rfftfreq(length, 1 / RATE)

    def low_pass(corner: float, taps: int) -> np.ndarray:
        lags = np.arange(taps) - taps // 2
        kernel = np.sinc(2 * corner * lags / RATE) * np.hamming(taps)
        wrapped = np.bincount(lags % length, kernel / kernel.sum(), length)
        return np.fft.rfft(wrapped).real[: len(hertz)]

    return (low_pass(33.75, 45) - low_pass(0.2, 825)).astype(np.float32)


def epoch_features(epochs: np.ndarray) -> np.ndarray:
    """Compute (epochs, `NAMES`) from (epochs, samples) of filtered µV, each 10 to 30 s long."""
    count = epochs.shape[1]
    deviation = epochs - epochs.mean(axis=1, keepdims=True)
    square, slope = deviation**2, np.diff(epochs)
    variance, slope_variance = square.mean(axis=1), slope.var(axis=1)
    mobility = np.sqrt(slope_variance / variance)
    lower, upper = _quantiles(epochs, 0.25, 0.75)
    turns = _crossings(slope) * (_EPOCH_SAMPLES / count)
    digits = np.log10(_EPOCH_SAMPLES)
    return np.column_stack(
        [
            np.sqrt(variance * count / (count - 1)),
            upper - lower,
            (square * deviation).mean(axis=1) / variance**1.5,
            (square**2).mean(axis=1) / variance**2 - 3,
            _crossings(epochs) * (_EPOCH_SAMPLES / count),
            mobility,
            np.sqrt(np.diff(slope).var(axis=1) / slope_variance) / mobility,
            *_spectral_features(epochs),
            _permutation_entropy(epochs),
            _higuchi_dimension(epochs),
            digits / (digits - np.log10(1 + 0.4 * turns / _EPOCH_SAMPLES)),
        ]
    )


def night_context(features: np.ndarray, night: np.ndarray) -> dict[str, np.ndarray]:
    """Smooth (epochs, `NAMES`) over 7.5 and over the past 2 minutes, and scale each by the night.

    The keys are the classifier's names. An epoch that is NaN counts for nothing. `night` marks
    the epochs that set the scale, which in YASA are all.
    """
    context = {}
    for suffix, weights in (("c7min", _CENTRED_WEIGHTS), ("p2min", _PAST_WEIGHTS)):
        for name, values in zip(NAMES, features.T, strict=True):
            known = np.isfinite(values)
            own = slice(len(weights) // 2, len(weights) // 2 + len(values))
            total = np.convolve(np.where(known, values, 0), weights)[own]
            smooth = total / np.where(known, np.convolve(known, weights)[own], np.nan)
            low, middle, high = np.percentile(smooth[known & night], [5, 50, 95])
            context[f"eeg_{name}_{suffix}_norm"] = (smooth - middle) / (high - low or 1)
    return context


def _quantiles(values: np.ndarray, *shares: float) -> list[np.ndarray]:
    """As `np.quantile` over the second axis, which takes several times as long."""
    ranked = np.sort(values, axis=1)
    places = (divmod(share * (values.shape[1] - 1), 1) for share in shares)
    return [(1 - part) * ranked[:, int(at)] + part * ranked[:, int(at) + 1] for at, part in places]


def _crossings(values: np.ndarray) -> np.ndarray:
    return np.diff(np.signbit(values)).sum(axis=1)


def _spectral_features(epochs: np.ndarray) -> list[np.ndarray]:
    """From the median of Welch's periodograms."""
    windows = np.lib.stride_tricks.sliding_window_view(epochs, _WELCH_SAMPLES, axis=1)
    windows = windows[:, :: _WELCH_SAMPLES // 2]
    taper = np.hamming(_WELCH_SAMPLES + 1)[:-1].astype(epochs.dtype)
    spectra = spectrum_of((windows - windows.mean(axis=2, keepdims=True)) * taper)
    even = 2.0 * np.arange(1, (windows.shape[1] - 1) // 2 + 1)
    median_bias = 1 + np.sum(1 / (even + 1) - 1 / even)
    (power,) = _quantiles(spectra.real**2 + spectra.imag**2, 0.5)
    density = power * (2 * _WELCH_SAMPLES / (RATE * (taper**2).sum() * median_bias))
    *bands, total = _band_weights() @ density.T
    slow, fast, theta, alpha, sigma, beta = shares = [band / total for band in bands]
    step = RATE / _WELCH_SAMPLES
    absolute = np.trapezoid(density[:, round(0.4 / step) : round(30 / step) + 1], dx=step)
    delta = slow + fast
    return [*shares, delta / theta, delta / sigma, delta / beta, alpha / theta, absolute]


@lru_cache(maxsize=1)
def _band_weights() -> np.ndarray:
    """(bands and their total, frequencies): Simpson's rule, in SciPy's form for an even count."""
    step = RATE / _WELCH_SAMPLES
    weights = np.zeros((len(_BANDS) + 1, _WELCH_SAMPLES // 2 + 1))
    for row, (low, high) in zip(weights, [*_BANDS, (0.4, 30)], strict=True):
        first, last = round(low / step), round(high / step)
        for left in range(first, last - 1, 2):
            row[left : left + 3] += np.array([1, 4, 1]) / 3
        if (last - first) % 2:
            row[last - 2 : last + 1] += np.array([-1, 8, 5]) / 12
    return weights * step


def _permutation_entropy(epochs: np.ndarray) -> np.ndarray:
    """Of three samples in a row, from 0 to 1."""
    first, second, third = epochs[:, :-2], epochs[:, 1:-1], epochs[:, 2:]
    orders = (first > second) + np.uint8(2) * (second > third) + np.uint8(4) * (first > third)
    shares = np.array([np.bincount(row, minlength=8) for row in orders]) / orders.shape[1]
    return -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=1) / np.log2(6)


def _higuchi_dimension(epochs: np.ndarray) -> np.ndarray:
    lengths = [np.abs(epochs[:, k:] - epochs[:, :-k]).mean(axis=1) / k**2 for k in _HIGUCHI_LAGS]
    scales = -np.log(_HIGUCHI_LAGS)
    scales -= scales.mean()
    return scales @ np.log(lengths) / (scales @ scales)
