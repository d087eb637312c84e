"""Simulated ECG leads with known beats."""

import numpy as np

from eegreview.recording.memory import recording_from_arrays
from eegreview.simulation.heart import ecg_lead

RATE = 256.0


def regular(seconds, interval=0.8, early=()):
    """R peaks; those at the positions in `early` come a third of an interval too soon."""
    times = np.arange(0.5, seconds - 0.5, interval)
    times[list(early)] -= 0.35 * interval
    return times


def lead(seconds, times, ventricular=(), rate=RATE, noise=8.0):
    samples = ecg_lead(rate, seconds, np.asarray(times), ventricular)
    return samples + np.random.default_rng(0).normal(0, noise, len(samples))


def recording_of(samples, rate=RATE, label="ECG", **more):
    return recording_from_arrays(samples[None], [label], rate, **more)
