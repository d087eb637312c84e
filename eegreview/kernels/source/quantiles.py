"""The compiled loop of a running quantile."""

import numpy as np

from eegreview.kernels.source.options import kernel


@kernel
def running_quantile(
    series: np.ndarray, reach: int, share: float, room: np.ndarray, out: np.ndarray
) -> None:
    """Give each row's quantile of the known values within `reach`, from a window kept in order.

    `room` is (2, 2 * reach + 2). The window is filled up with infinity, which also stands for an
    unknown value, so that every step is the same two passes without a branch.
    """
    window, rest, size = room[0], room[1], 2 * reach + 1
    higher, remaining = window[1:], rest[1:]
    for row in range(len(series)):
        values, count = series[row], 0
        window[:], rest[0] = np.inf, -np.inf
        for centre in range(-reach, len(values)):
            leaving = entering = np.inf
            if centre > reach and np.isfinite(values[centre - reach - 1]):
                leaving, count = values[centre - reach - 1], count - 1
            if centre + reach < len(values) and np.isfinite(values[centre + reach]):
                entering, count = values[centre + reach], count + 1
            for n in range(size):
                own, following = window[n], higher[n]
                remaining[n] = own if own < leaving else following
            for n in range(size):
                below, above = rest[n], remaining[n]
                lower = entering if entering < above else above
                window[n] = below if below > lower else lower
            if centre >= 0:
                out[row, centre] = window[int(share * count)] if count else np.nan
