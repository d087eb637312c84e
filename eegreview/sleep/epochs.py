"""The measures of each epoch of 30 s that its stage is told from."""

from dataclasses import dataclass

import numpy as np

from eegreview.masks import runs
from eegreview.recording.fourier import signals_of, spectrum_of
from eegreview.sleep import yasa_features
from eegreview.sleep.hypnogram import EPOCH_S
from eegreview.sleep.potentials import RATE, Potentials, pairs_of, pairs_recorded, rows_of
from eegreview.sleep.signs import SIGNS, signs_of

_DERIVATIONS = "C4-P7 C3-P8 C4-T7 C3-T8"
"""The nearest that every EEG has to C4-M1 and C3-M2, which the classifier learnt from."""
ALPHA_SHARE, _FEWEST_BLINKS = 0.5, 2
_SHORTEST_S = 12
_MOSTLY = 0.8


@dataclass(frozen=True, eq=False)
class SleepMeasures:
    """Arrays with a row for each epoch; NaN where there is too little good signal."""

    epoch_onsets: np.ndarray
    features: np.ndarray
    """(epochs, derivations, `yasa_features.NAMES`)"""
    signs: np.ndarray
    """(epochs, `SIGNS`)"""

    def sign(self, name: str) -> np.ndarray:
        return self.signs[:, SIGNS.index(name)]

    @property
    def has_alpha(self) -> np.ndarray:
        return self.sign("alpha") >= ALPHA_SHARE

    @property
    def has_blinks(self) -> np.ndarray:
        return self.sign("blinks") >= _FEWEST_BLINKS


def measure_epochs(potentials: Potentials, start: float) -> SleepMeasures:
    """Measure each epoch on its longest run of good seconds. The first begins at `start`."""
    firsts = range(0, potentials.recorded.shape[1], EPOCH_S)
    derived = _as_yasa_takes_it(pairs_of(potentials.signals, _DERIVATIONS))
    features = np.full((len(firsts), len(derived), len(yasa_features.NAMES)), np.nan, np.float32)
    signs = np.full((len(firsts), len(SIGNS)), np.nan, np.float32)
    central = potentials.recorded[rows_of("C3 C4 Cz")].max(axis=0)
    for number, first in enumerate(firsts):
        good = first + runs(central[first : first + EPOCH_S])
        low, high = max(good.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
        if high - low < _SHORTEST_S:
            continue
        recorded = potentials.recorded[:, low:high].mean(axis=1) > _MOSTLY
        used = pairs_recorded(recorded, _DERIVATIONS)
        used |= ~used.any()
        samples = derived[used, low * yasa_features.RATE : high * yasa_features.RATE]
        with np.errstate(divide="ignore", invalid="ignore"):
            features[number, used] = yasa_features.epoch_features(samples)
        signs[number] = signs_of(potentials.signals[:, low * RATE : high * RATE], recorded)
    features[~np.isfinite(features).all(axis=2)] = np.nan
    return SleepMeasures(start + np.array(firsts, float), features, signs)


def _as_yasa_takes_it(signals: np.ndarray) -> np.ndarray:
    """Resampled to its rate, and through its filter."""
    margin = 5
    padded = np.pad(signals, ((0, 0), (margin * RATE, margin * RATE)), "reflect")
    length = padded.shape[1] // RATE * yasa_features.RATE
    gain = yasa_features.band_pass_gain(length) * (yasa_features.RATE / RATE) ** 0.5
    filtered = signals_of(spectrum_of(padded)[:, : len(gain)] * gain, length)
    return filtered[:, margin * yasa_features.RATE : -margin * yasa_features.RATE]
