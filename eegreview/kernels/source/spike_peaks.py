"""Compiled loops that find the peaks of a stretch and measure their flanks."""

import numpy as np

from eegreview.kernels.source.options import kernel, on_stack

_FOOT_REACH = 22  # samples from the peak in which the foot lies
_TOLL = np.float32(0.025)  # of the greatest drop, for each sample further out
_WAVE_REACH, _WAVE_SMOOTHING = 100, 13
_SMOOTHED = _WAVE_REACH - _WAVE_SMOOTHING
_WAVE_AFTER_FOOT, _WAVE_LENGTH = 6, 32


@kernel
def correlate(padded: np.ndarray, taps: np.ndarray, out: np.ndarray) -> None:
    """Run symmetric taps along rows that are padded by half of their length at each end."""
    reach, count = len(taps) // 2, out.shape[1]
    for row in range(len(out)):
        signal, result = padded[row], out[row]
        centre, tap = signal[reach:], taps[reach]
        for n in range(count):
            result[n] = tap * centre[n]
        # Four lags at once, since storing the sums costs more than making them.
        for lag in range(0, reach - 3, 4):
            early, late = signal[lag:], signal[2 * reach - lag - 3 :]
            first, second, third, fourth = taps[lag], taps[lag + 1], taps[lag + 2], taps[lag + 3]
            for n in range(count):
                outer = first * (early[n] + late[n + 3]) + second * (early[n + 1] + late[n + 2])
                inner = third * (early[n + 2] + late[n + 1]) + fourth * (early[n + 3] + late[n])
                result[n] += outer + inner
        for lag in range(reach // 4 * 4, reach):
            early, late, tap = signal[lag:], signal[2 * reach - lag :], taps[lag]
            for n in range(count):
                result[n] += tap * (early[n] + late[n])


@kernel
def mean_sizes(band: np.ndarray, edges: np.ndarray, out: np.ndarray) -> None:
    """Average the absolute values of each row between each two edges."""
    for row in range(len(band)):
        for block in range(len(edges) - 1):
            samples, total = band[row, edges[block] : edges[block + 1]], np.float32(0)
            for n in range(len(samples)):
                total += abs(samples[n])
            out[row, block] = total / np.float32(len(samples))


@kernel
def extremes(
    band: np.ndarray, edges: np.ndarray, usual: np.ndarray, high: np.ndarray, low: np.ndarray
) -> None:
    """Find each sample's highest and lowest row, in multiples of the `usual` between its edges."""
    high[:], low[:] = -np.inf, np.inf
    for block in range(len(edges) - 1):
        first, last = edges[block], edges[block + 1]
        highest, lowest = high[first:last], low[first:last]
        for row in range(len(band)):
            samples, size = band[row, first:last], usual[row, block]
            for n in range(len(samples)):
                height = samples[n] / size
                highest[n] = height if height > highest[n] else highest[n]
                lowest[n] = height if height < lowest[n] else lowest[n]


@kernel
def flank(traces: np.ndarray, peak: int, step: int, out: np.ndarray) -> None:
    """Measure each trace from its peak outwards, into a column of the fields of `Flank`."""
    drop = on_stack(_FOOT_REACH, np.float32)
    smooth = on_stack(_SMOOTHED, np.float32)
    lag = _WAVE_SMOOTHING // 2 + 1
    for row in range(len(traces)):
        trace, greatest = traces[row], np.float32(0)
        for n in range(_FOOT_REACH):
            drop[n] = trace[peak] - trace[peak + step * n]
            greatest = max(greatest, drop[n])
        # The foot is where going on gains little more.
        foot, toll = 1, _TOLL * greatest
        for n in range(2, _FOOT_REACH):
            if drop[n] - toll * n > drop[foot] - toll * foot:
                foot = n
        height, past, steepest = max(drop[foot], np.float32(1e-3)), 1, np.float32(0)
        for n in range(1, _FOOT_REACH):
            if drop[n] >= height / 2:
                past = n
                break
        share = (height / 2 - drop[past - 1]) / max(drop[past] - drop[past - 1], 1e-6)
        for n in range(foot):
            steepest = max(steepest, drop[n + 1] - drop[n])

        total = 0.0
        for n in range(1, _WAVE_REACH):
            total += trace[peak + step * n]
            if n >= _WAVE_SMOOTHING:
                smooth[n - _WAVE_SMOOTHING] = total / _WAVE_SMOOTHING
                total -= trace[peak + step * (n - _WAVE_SMOOTHING + 1)]
        top = foot + _WAVE_AFTER_FOOT - lag
        for n in range(top + 1, foot + _WAVE_LENGTH - lag + 1):
            if smooth[n] > smooth[top]:
                top = n
        trough = smooth[top]
        for n in range(top, min(top + _WAVE_LENGTH + 1, len(smooth))):
            trough = min(trough, smooth[n])

        out[0, row], out[1, row] = height, foot
        out[2, row], out[3, row] = past - 1 + min(max(share, 0.0), 1.0), steepest
        out[4, row], out[5, row], out[6, row] = smooth[top], smooth[top] - trough, top + lag
