"""`diapca`: diagonal principal component analysis, plain and modified."""

from dataclasses import dataclass, replace

import numpy as np

DIRECTIONS = 3
BEST_FEATURES = 7
_FREQUENCIES = np.arange(1, 51)


def epoch_matrices(windows: np.ndarray, rate: float) -> np.ndarray:
    """For each channel its samples, then its magnitudes at 1 to 50 Hz.

    Magnitudes are logarithms, and each channel's samples a vector of length 1. Otherwise the
    samples, whose phase is an accident, would drown the spectrum.
    """
    count = windows.shape[-1]
    power = abs(np.fft.rfft(windows * np.hanning(count))) ** 2 / count
    near = abs(np.fft.rfftfreq(count, 1 / rate)[:, None] - _FREQUENCIES) <= 0.5
    magnitudes = np.log1p(np.sqrt(power @ (near / np.maximum(near.sum(axis=0), 1))))
    samples = windows / np.maximum(np.linalg.norm(windows, axis=-1, keepdims=True), 1e-12)
    return np.concatenate([samples, magnitudes], axis=-1).astype(np.float32)


def diagonal_form(matrices: np.ndarray) -> np.ndarray:
    """Row i rotated left by i places."""
    rows, columns = matrices.shape[-2:]
    row = np.arange(rows)[:, None]
    return matrices[..., row, (np.arange(columns) + row) % columns]


@dataclass(frozen=True, eq=False)
class DiaPca:
    directions: np.ndarray
    """(columns, d): X."""
    means: np.ndarray
    """(classes, features) of AX, row by row."""
    used: np.ndarray
    """The features that count in the distance."""

    @classmethod
    def fit(cls, matrices: np.ndarray, classes: np.ndarray, count: int = DIRECTIONS) -> "DiaPca":
        """`classes` run from 0 without a hole."""
        means = np.array([matrices[classes == k].mean(axis=0) for k in range(classes.max() + 1)])
        deviations = diagonal_form(means - means.mean(axis=0)).reshape(-1, matrices.shape[-1])
        directions = np.linalg.svd(deviations.T, full_matrices=False)[0][:, :count]
        features = (means @ directions).reshape(len(means), -1)
        return cls(directions, features, np.arange(features.shape[1]))

    def modified(
        self,
        matrices: np.ndarray,
        classes: np.ndarray,
        owners: np.ndarray,
        count: int = BEST_FEATURES,
    ) -> "DiaPca":
        """With only the features that classify these training epochs best, each on its own."""
        merits = feature_merits(self.features(matrices), classes, owners)
        return replace(self, used=np.argsort(-merits, kind="stable")[:count])

    def features(self, matrices: np.ndarray) -> np.ndarray:
        return (matrices @ self.directions).reshape(len(matrices), -1)

    def scores(self, matrices: np.ndarray) -> np.ndarray:
        """(epochs, classes): minus the distance to each mean."""
        offsets = self.features(matrices)[:, None, self.used] - self.means[:, self.used]
        return -np.linalg.norm(offsets, axis=-1)


def feature_merits(features: np.ndarray, classes: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """+1 for each epoch that a feature alone gets right and -1 otherwise, its example left out."""
    members = np.eye(classes.max() + 1)[classes]
    siblings = (owners[:, None] == owners).astype(float)
    sums = members.T @ features - members[:, :, None] * (siblings @ features)[:, None]
    counts = members.sum(axis=0) - members * siblings.sum(axis=1, keepdims=True)
    distances = abs(features[:, None] - sums / np.maximum(counts, 1)[:, :, None])
    distances[counts == 0] = np.inf
    return np.where(distances.argmin(axis=1) == classes[:, None], 1, -1).sum(axis=0)
