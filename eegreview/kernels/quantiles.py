"""Quantiles of a window that runs along each row."""

import numpy as np

from eegreview.kernels import catalogue


def running_quantile(rows: np.ndarray, reach: int, share: float) -> np.ndarray:
    """Give the quantile of the finite values within `reach` of each, along the last axis.

    It is always one of those values, or NaN where there is none. `share` is from 0 to under 1.
    """
    series = np.ascontiguousarray(rows, float).reshape(-1, rows.shape[-1])
    quantiles = np.empty(series.shape)
    catalogue.running_quantile(series, reach, share, np.empty((2, 2 * reach + 2)), quantiles)
    return quantiles.reshape(rows.shape).astype(rows.dtype)
