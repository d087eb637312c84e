"""Compiled loops of the seizure features. Signals are (pairs, samples), at 128 Hz."""

import numpy as np

from eegreview.kernels.source.options import kernel

_QUARTER = 32  # samples; as a constant it lets the loops become whole vectors
_SECOND = 4 * _QUARTER


@kernel
def band_sums(
    signals: np.ndarray,
    first: int,
    own: np.ndarray,
    quarters: np.ndarray,
    fourths: np.ndarray,
    products: np.ndarray,
) -> None:
    """Sum the squares in each quarter second, the fourth powers, and each two pairs' products.

    The seconds are counted from the sample `first`. `own` is room for one second of each pair.
    """
    for second in range(len(products)):
        for pair in range(len(signals)):
            samples, fourth = signals[pair, first + second * _SECOND :], np.float32(0)
            for n in range(_SECOND):
                own[pair, n] = samples[n]
            for quarter in range(4):
                total = np.float32(0)
                for n in range(_QUARTER):
                    square = own[pair, quarter * _QUARTER + n] ** 2
                    total += square
                    fourth += square * square
                quarters[pair, second, quarter] = total
            fourths[pair, second] = fourth
            for other in range(pair + 1):
                total = np.float32(0)
                for n in range(_SECOND):
                    total += own[pair, n] * own[other, n]
                products[second, pair, other] = products[second, other, pair] = total


@kernel
def field(
    products: np.ndarray, shared: np.ndarray, floor: float, sizes: np.ndarray, out: np.ndarray
) -> None:
    """From the products of two seconds, give each pair's correlations as (3, pairs, frames).

    They are the highest and the mean with pairs that share no electrode, and the highest with
    those that share one. `sizes` is room for a value of each pair.
    """
    pairs = len(shared)
    for frame in range(len(products) - 1):
        early, late = products[frame], products[frame + 1]
        for pair in range(pairs):
            sizes[pair] = np.sqrt(early[pair, pair] + late[pair, pair] + np.float32(floor))
        for pair in range(pairs):
            highest = total = others = reversal = np.float32(0)
            for other in range(pairs):
                correlation = abs(early[pair, other] + late[pair, other]) / sizes[other]
                if shared[pair, other] == 0:
                    highest, total = max(highest, correlation), total + correlation
                    others += np.float32(sizes[other] > 1)
                elif shared[pair, other] == 1:
                    reversal = max(reversal, correlation)
            out[0, pair, frame] = highest / sizes[pair]
            out[1, pair, frame] = total / max(others, np.float32(1)) / sizes[pair]
            out[2, pair, frame] = reversal / sizes[pair]


@kernel
def skew_sums(signals: np.ndarray, first: int, squares: np.ndarray, cubes: np.ndarray) -> None:
    """Sum the squares and cubes of the wave, its slope and its bend, as (3, pairs, seconds)."""
    for pair in range(len(signals)):
        for second in range(squares.shape[2]):
            early = signals[pair, first + second * _SECOND - 1 :]
            middle, late = early[1:], early[2:]
            wave2 = wave3 = slope2 = slope3 = bend2 = bend3 = np.float32(0)
            for n in range(_SECOND):
                wave, slope = middle[n], middle[n] - early[n]
                bend = late[n] - middle[n] - slope
                wave2, wave3 = wave2 + wave * wave, wave3 + wave * wave * wave
                slope2, slope3 = slope2 + slope * slope, slope3 + slope * slope * slope
                bend2, bend3 = bend2 + bend * bend, bend3 + bend * bend * bend
            squares[0, pair, second], cubes[0, pair, second] = wave2, wave3
            squares[1, pair, second], cubes[1, pair, second] = slope2, slope3
            squares[2, pair, second], cubes[2, pair, second] = bend2, bend3


@kernel
def low_power(spectra: np.ndarray, scale: float, out: np.ndarray) -> None:
    """Square the first bins of (rows, bins) spectra."""
    for row in range(len(out)):
        for n in range(out.shape[1]):
            out[row, n] = np.float32(scale) * (
                spectra[row, n].real ** 2 + spectra[row, n].imag ** 2
            )


@kernel
def with_surroundings(now: np.ndarray, reach: int, out: np.ndarray) -> None:
    """Put (frames, pairs, features) beside their means over the known frames within `reach`."""
    for frame in range(len(now)):
        for pair in range(now.shape[1]):
            own, around, count = out[frame, pair, 0], out[frame, pair, 1], np.float32(0)
            for n in range(len(own)):
                own[n], around[n] = now[frame, pair, n], 0
            for other in range(max(frame - reach, 0), min(frame + reach + 1, len(now))):
                if np.isfinite(now[other, pair, 0]):
                    count += np.float32(1)
                    for n in range(len(own)):
                        around[n] += now[other, pair, n]
            for n in range(len(own)):
                around[n] /= count
