"""Statistics over an electrode's pairs, and over the seconds around each second."""

import numpy as np

WINDOW_REACH = 2
"""Seconds to each side that are judged together."""
TINY = 1e-9


def power_of(coefficients: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k->...", coefficients, coefficients)


def least_of(power: np.ndarray, own: np.ndarray) -> np.ndarray:
    """(seconds, electrodes) the least among each electrode's own pairs; 0 if it has none."""
    return np.nan_to_num(np.where(own, power[:, None], np.inf).min(axis=2), posinf=0)


def median_of(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Along the last axis, which stays: the lower median of those that are known."""
    ordered = np.sort(np.where(known, values, np.inf), axis=-1)
    return np.take_along_axis(ordered, (known.sum(axis=-1, keepdims=True) - 1) // 2, axis=-1)


def summed(values: np.ndarray, reach: int = WINDOW_REACH) -> np.ndarray:
    """Over the seconds around each."""
    total = values.astype(int if values.dtype == bool else values.dtype)
    for shift in range(1, reach + 1):
        total[shift:] += values[:-shift]
        total[:-shift] += values[shift:]
    return total


def widened(mask: np.ndarray, reach: int) -> np.ndarray:
    return summed(mask, reach) > 0


def mostly(mask: np.ndarray, known: np.ndarray) -> np.ndarray:
    return summed(mask & known) > np.maximum(summed(known) / 2, 2)


def lasting(mask: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The seconds of `mask` that belong to several, and the one before and after."""
    return widened(mask & widened(mostly(mask, known), WINDOW_REACH), 1) & known
