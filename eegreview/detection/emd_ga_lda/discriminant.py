"""A linear discriminant, kept as class statistics so that it can learn more later."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from eegreview.model_file import Parameters

_RIDGE = 1e-2  # an IMF's energy and standard deviation are nearly the same feature
_LARGEST_SHARE = 0.75  # of new rows in a blend


@dataclass(frozen=True, eq=False)
class Discriminant:
    subset: np.ndarray
    """(d,) the features it reads."""
    means: np.ndarray
    """(2, d): normal, then abnormal."""
    covariances: np.ndarray
    """(2, d, d). The discriminant uses their mean."""
    offset: float = 0.0
    """How far beyond the midpoint of the classes the threshold lies, in standard deviations."""

    @classmethod
    def fit(cls, rows: np.ndarray, abnormal: np.ndarray, weights: np.ndarray) -> Self:
        """On all features; `restricted` then gives that of any subset."""
        classes = [_moments(rows[members], weights[members]) for members in (~abnormal, abnormal)]
        means, covariances = map(np.array, zip(*classes, strict=True))
        return cls(np.arange(rows.shape[1]), means, covariances)

    def restricted(self, subset: np.ndarray) -> Self:
        covariances = self.covariances[:, subset[:, None], subset]
        return type(self)(self.subset[subset], self.means[:, subset], covariances)

    def blended(
        self, rows: np.ndarray, abnormal: np.ndarray, weights: np.ndarray, inertia: float
    ) -> Self:
        """Refitted, with what it knows of each class weighing `inertia` beside the new rows."""
        means, covariances = self.means.copy(), self.covariances.copy()
        for side, members in enumerate((~abnormal, abnormal)):
            if members.any():
                mean, covariance = _moments(rows[members][:, self.subset], weights[members])
                share = min(1 - inertia / (weights[members].sum() + inertia), _LARGEST_SHARE)
                shift = mean - means[side]
                means[side] += share * shift
                covariances[side] += share * (covariance - covariances[side])
                covariances[side] += share * (1 - share) * np.outer(shift, shift)
        return replace(self, means=means, covariances=covariances)

    @cached_property
    def direction(self) -> np.ndarray:
        """Scaled so that a class has a standard deviation of 1 along it."""
        pooled = self.covariances.mean(axis=0) + _RIDGE * np.eye(len(self.subset))
        weights = np.linalg.solve(pooled, self.means[1] - self.means[0])
        return weights / max(np.sqrt(abs(weights @ pooled @ weights)), 1e-12)

    def margins(self, rows: np.ndarray) -> np.ndarray:
        """Standard deviations on the abnormal side of the threshold."""
        return (rows[..., self.subset] - self.means.mean(axis=0)) @ self.direction - self.offset

    def to_parameters(self) -> Parameters:
        arrays = {"subset": self.subset, "means": self.means, "covariances": self.covariances}
        return Parameters({"offset": self.offset}, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters, feature_count: int) -> Self:
        subset = parameters.arrays["subset"].astype(np.int64)
        means, covariances = (parameters.arrays[k].astype(float) for k in ("means", "covariances"))
        size = subset.size
        shapes = (subset.shape, means.shape, covariances.shape)
        if shapes != ((size,), (2, size), (2, size, size)) or not 0 < size <= feature_count:
            raise ValueError("a discriminant has the wrong shape")
        if subset.min() < 0 or subset.max() >= feature_count:
            raise ValueError("a discriminant reads an unknown feature")
        loaded = cls(subset, means, covariances, float(parameters.settings["offset"]))
        with np.errstate(all="ignore"):
            if not np.isfinite(loaded.margins(np.zeros(feature_count))):
                raise ValueError("a discriminant is not finite")
        return loaded


def _moments(rows: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    shares = weights / weights.sum()
    mean = shares @ rows
    centred = rows - mean
    return mean, (centred.T * shares) @ centred
