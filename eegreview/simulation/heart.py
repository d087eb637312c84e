"""An ECG lead, with each wave of a beat as a bell."""

from collections.abc import Collection

import numpy as np

from eegreview.simulation.activity import add_at
from eegreview.simulation.waves import bell, clock

# Seconds from the R peak, width in seconds, and µV.
_P = (-0.16, 0.022, 120)
_QRS = ((-0.026, 0.008, -110), (0.0, 0.0105, 1100), (0.028, 0.009, -260))
_T = ((0.21, 0.055, 130), (0.26, 0.036, 190))
_VENTRICULAR = ((0.0, 0.027, 1450), (0.07, 0.026, -520), (0.16, 0.06, -220), (0.27, 0.055, -480))
_BEFORE = 0.3


def ecg_lead(
    rate: float,
    seconds: float,
    beats: np.ndarray,
    ventricular: Collection[int] = (),
    width: float = 1.0,
) -> np.ndarray:
    """In µV, with an R peak at each of `beats`; `ventricular` holds positions in `beats`.

    `width` stretches the QRS complex.
    """
    lead = np.zeros(round(seconds * rate))
    span = clock(rate, 0.85)
    intervals = np.diff(beats, prepend=beats[:1] - 0.85)
    for number, (beat, interval) in enumerate(zip(beats, intervals, strict=True)):
        first = round((beat - _BEFORE) * rate)
        times = span + first / rate - beat
        shortening = np.sqrt(min(interval, 1.0) / 0.85)  # the QT interval follows the rate
        waves = [_P, *((at * width, spread * width, size) for at, spread, size in _QRS)]
        waves += [(at * shortening, spread * shortening, size) for at, spread, size in _T]
        parts = _VENTRICULAR if number in ventricular else waves
        shape = np.sum([size * bell(times, at, spread) for at, spread, size in parts], axis=0)
        add_at(lead, shape, first)
    return lead
