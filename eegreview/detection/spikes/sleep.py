"""Sleep, recognised by its spindles."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.detection.spikes.scalp import RATE, Scalp
from eegreview.electrodes import TEN_TWENTY

_CENTRAL = [TEN_TWENTY.index(name) for name in ("Fz", "Cz", "Pz", "F3", "F4", "C3", "C4")]
_HOP = RATE // 4  # samples between windows of one second
_BANDS = ((2, 8), (8, 11), (12, 16), (17, 31))  # Hz: slow, alpha, sigma and beta
_HERTZ = np.tile(np.arange(2, 31), 2)
_MEMBERS = np.array([(low <= _HERTZ) & (high > _HERTZ) for low, high in _BANDS], np.float32)
_PHASES = 2 * np.pi * np.outer(np.arange(RATE) / RATE, np.arange(2, 31))
_WAVES = (np.hanning(RATE)[:, None] * np.hstack([np.cos(_PHASES), np.sin(_PHASES)])).astype("f")
"""Tapered cosines and then sines. For so few frequencies a product is quicker than an FFT."""
_OVER_NEIGHBOURS = 3.0  # times the alpha and beta power together
_OVER_USUAL = 4.0  # times the stretch's median sigma power
_SLOW_OVER_ALPHA = 1.5
_FEWEST_ELECTRODES = 2


def spindle_times(scalp: Scalp) -> np.ndarray:
    """The middle of each window that holds a spindle. Alpha above 11 Hz can pass for one."""
    first = -scalp.first % _HOP
    if scalp.signals.shape[1] - first < RATE + _HOP:
        return np.empty(0)
    windows = sliding_window_view(scalp.signals[_CENTRAL, first:], RATE, axis=1)[:, ::_HOP]
    parts = windows.reshape(-1, RATE) @ _WAVES
    slow, alpha, sigma, beta = (_MEMBERS @ np.square(parts).T).reshape(-1, *windows.shape[:2])
    if np.median(slow.sum(axis=0)) <= _SLOW_OVER_ALPHA * np.median(alpha.sum(axis=0)):
        return np.empty(0)
    usual = np.median(sigma, axis=1, keepdims=True)
    bursts = (sigma > _OVER_NEIGHBOURS * (alpha + beta)) & (sigma > _OVER_USUAL * usual)
    wide = bursts.sum(axis=0) >= _FEWEST_ELECTRODES
    return scalp.times(first + RATE // 2 + _HOP * (1 + np.flatnonzero(wide[1:] & wide[:-1])))


def asleep_at(times: np.ndarray, spindles: np.ndarray, reach: float) -> np.ndarray:
    """Tell which times lie within `reach` seconds of one of the `spindles`, given in order."""
    following = np.searchsorted(spindles, times - reach)
    return np.append(spindles, np.inf)[following] <= times + reach
