"""Focal seizures that evolve in frequency, size, shape and extent."""

import numpy as np

from eegreview.simulation.activity import Activity
from eegreview.simulation.fields import dipole, mirrored, near, random_place, unit
from eegreview.simulation.waves import arches, bell, clock, fade, phase_of, through, wander


def evolving_seizure(
    rng: np.random.Generator,
    rate: float,
    seconds: float = 40.0,
    under: np.ndarray | None = None,
    frequencies: tuple[float, float] | None = None,
) -> Activity:
    """A small fast rhythm that grows to about 150 µV, spreads, slows and ends in sharp waves.

    `frequencies` are the first and the last, in Hz.
    """
    under = random_place(rng) if under is None else under
    first, last = frequencies or (rng.uniform(5, 12), rng.uniform(1.5, 3.5))
    times = clock(rate, seconds)
    share = times / seconds
    frequency = first * (last / first) ** (share**1.4) * np.exp(0.07 * wander(rng, times, 0.4))
    phase = phase_of(frequency, rate)
    pointedness = through(share, [(0.35, 0), (0.8, 1)])
    towards_vertex = unit(under + np.array([0, 0, 0.9]))
    regions = [
        (dipole(under, 0.38), [(0, 20), (0.3, 85), (0.7, 110), (1, 90)]),
        (dipole(near(rng, under, 0.3), 0.45), [(0.08, 0), (0.45, 55), (1, 45)]),
        (dipole(near(rng, towards_vertex, 0.15), 0.5), [(0.2, 0), (0.6, 55), (1, 35)]),
        (dipole(mirrored(towards_vertex), 0.6), [(0.4, 0), (0.75, 28), (1, 15)]),
    ]
    sources = []
    for number, (field, growth) in enumerate(regions):
        own_phase = phase - 0.45 * number + 0.25 * wander(rng, times, 0.5)
        since_peak = ((own_phase + np.pi) % (2 * np.pi) - np.pi) / (2 * np.pi * frequency)
        complexes = 0.9 * bell(since_peak, 0.05, 0.028) - 1.25 * bell(since_peak, 0, 0.017)
        complexes += 0.45 * np.cos(own_phase - 0.5)
        wave = (1 - pointedness) * arches(own_phase, 0.6) + pointedness * complexes
        size = through(share, growth) * np.exp(0.2 * wander(rng, times, 0.35))
        sources.append((field, wave * size * fade(times, 0.02, 0.015)))
    return Activity.of(rate, sources)
