"""`cepstral-svm`: cepstra of a fixed number of frames, one SVM for each class against the rest."""

from dataclasses import dataclass

import numpy as np

FRAMES = 7
COEFFICIENTS = 12
_BANDS = 16
_LOWEST, _HIGHEST = 0.5, 70.0
_KNEE = 6.0  # Hz; bands are even below it and widen above, as on the mel scale
_SENSOR_SHARE = 0.25  # of the EEG's variance, that the second kind of sensor is scaled to
_PENALTY = 10.0


def cepstra(windows: np.ndarray, rate: float) -> np.ndarray:
    """(epochs, leads, frames × 12). The first coefficient is the level, which matters in EEG."""
    count = windows.shape[-1]
    length = min(round(rate), count // 2)
    starts = np.linspace(0, count - length, FRAMES).round().astype(int)
    frames = windows[..., starts[:, None] + np.arange(length)] * np.hamming(length)
    power = abs(np.fft.rfft(frames, round(rate))) ** 2 / length
    bands = np.log(power @ _filter_bank(np.fft.rfftfreq(round(rate), 1 / rate)) + 0.01)
    cosines = np.cos(np.pi / _BANDS * np.outer(np.arange(_BANDS) + 0.5, np.arange(COEFFICIENTS)))
    coefficients = bands @ (cosines / np.linalg.norm(cosines, axis=0))
    return coefficients.reshape(*windows.shape[:2], -1).astype(np.float32)


def _filter_bank(frequencies: np.ndarray) -> np.ndarray:
    """(frequencies, bands): overlapping triangles."""
    edges = np.geomspace(_LOWEST + _KNEE, _HIGHEST + _KNEE, _BANDS + 2) - _KNEE
    bank = np.array([np.interp(frequencies, edges[k : k + 3], (0, 1, 0)) for k in range(_BANDS)]).T
    return bank / np.maximum(bank.sum(axis=0), 1e-12)


@dataclass(frozen=True, eq=False)
class CepstralSvm:
    centre: np.ndarray
    scale: np.ndarray
    """For each lead; it includes the width of the RBF kernel."""
    rows: np.ndarray
    weights: np.ndarray
    """(rows, classes), zero but for support vectors."""
    biases: np.ndarray

    @classmethod
    def fit(cls, features: np.ndarray, classes: np.ndarray, eeg_leads: int) -> "CepstralSvm":
        """The leads after the first `eeg_leads` are the second kind of sensor."""
        from sklearn.svm import SVC

        centre, variances = features.mean(axis=0), features.var(axis=0).sum(axis=1)
        scale = np.full((len(variances), 1), 1 / (2 * variances[:eeg_leads].sum() + 1e-6))
        scale[eeg_leads:] = _SENSOR_SHARE / (2 * variances[eeg_leads:].sum() + 1.0)
        scale = np.sqrt(scale).astype(np.float32)
        rows = ((features - centre) * scale).reshape(len(features), -1)
        kernel, count = _kernel(rows, rows), classes.max() + 1
        weights, biases = np.zeros((len(rows), count)), np.zeros(count)
        for k in range(1 if count == 2 else count):
            inside = classes == k
            balance = 0.5 / np.where(inside, inside.mean(), 1 - inside.mean())
            machine = SVC(C=_PENALTY, kernel="precomputed").fit(kernel, inside, balance)
            weights[machine.support_, k], biases[k] = machine.dual_coef_[0], machine.intercept_[0]
        if count == 2:
            weights[:, 1], biases[1] = -weights[:, 0], -biases[0]
        return cls(centre, scale, rows, weights, biases)

    def scores(self, features: np.ndarray) -> np.ndarray:
        """(epochs, classes); the highest wins."""
        rows = ((features - self.centre) * self.scale).reshape(len(features), -1)
        return _kernel(rows, self.rows) @ self.weights + self.biases


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    lengths = np.add.outer((first**2).sum(axis=1), (second**2).sum(axis=1))
    return np.maximum(lengths - 2 * first @ second.T, 0)


def _kernel(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.exp(-squared_distances(first, second))
