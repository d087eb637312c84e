"""Compiled loops over the window of all electrodes around each candidate.

`padded` is (electrodes, samples), and a candidate's window begins at its entry in `starts`.
"""

import numpy as np

from eegreview.kernels.source.options import kernel, part


@part
def _dot(first: np.ndarray, second: np.ndarray) -> np.float32:
    total = np.float32(0)
    for n in range(len(first)):
        total += first[n] * second[n]
    return total


@kernel
def change_products(
    padded: np.ndarray,
    starts: np.ndarray,
    offsets: np.ndarray,
    lag: int,
    changes: np.ndarray,
    out: np.ndarray,
) -> None:
    """Multiply each two electrodes' changes over `lag` samples, summed over these offsets.

    `changes` is room for those of each electrode, and holds 0.
    """
    for number in range(len(starts)):
        for row in range(len(padded)):
            early, late = padded[row, starts[number] :], padded[row, starts[number] + lag :]
            for n in range(len(offsets)):
                changes[row, n] = late[offsets[n]] - early[offsets[n]]
            for other in range(row + 1):
                out[number, row, other] = out[number, other, row] = _dot(
                    changes[row], changes[other]
                )


@kernel
def mix(padded: np.ndarray, starts: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    """Mix each window by its (views, electrodes) weights into (views, samples), which hold 0."""
    for number in range(len(starts)):
        for view in range(weights.shape[1]):
            trace = out[number, view]
            for row in range(len(padded)):
                weight = weights[number, view, row]
                if weight != 0:
                    window = padded[row, starts[number] :]
                    for n in range(len(trace)):
                        trace[n] += weight * window[n]


@kernel
def sizes_and_jitter(
    padded: np.ndarray, starts: np.ndarray, length: int, sizes: np.ndarray, jitter: np.ndarray
) -> None:
    """Give each electrode's largest absolute value, and its mean absolute second difference."""
    for number in range(len(starts)):
        for row in range(len(padded)):
            window = padded[row, starts[number] :]
            middle, late = window[1:], window[2:]
            largest = total = np.float32(0)
            for n in range(length):
                largest = max(largest, abs(window[n]))
            for n in range(length - 2):
                total += abs((late[n] - middle[n]) - (middle[n] - window[n]))
            sizes[number, row], jitter[number, row] = largest, total / (length - 2)


@kernel
def power_around(
    power: np.ndarray,
    starts: np.ndarray,
    events: np.ndarray,
    blocks: np.ndarray,
    courses: np.ndarray,
    highest: np.ndarray,
) -> None:
    """Summarise one band's (electrodes, bins) power around each candidate.

    `events` gets each electrode's mean in the three middle bins, and `blocks` its mean in every
    four after the first. `courses` gets the bins' sum over electrodes, weighted by their events.
    """
    width = courses.shape[1]
    for number in range(len(starts)):
        course, top = courses[number], np.float32(0)
        course[:] = 0
        for row in range(len(power)):
            bins = power[row, starts[number] :]
            event = (bins[width // 2 - 1] + bins[width // 2] + bins[width // 2 + 1]) / np.float32(3)
            events[number, row] = event
            for n in range(width):
                course[n] += event * bins[n]
            top = max(top, bins[0])
            for n in range(blocks.shape[2]):
                a, b, c, d = bins[4 * n + 1], bins[4 * n + 2], bins[4 * n + 3], bins[4 * n + 4]
                blocks[number, row, n] = (a + b + c + d) / np.float32(4)
                top = max(top, max(max(a, b), max(c, d)))
        highest[number] = top
