"""Boosted trees as plain arrays, so that a model file holds no code."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, Self

import numpy as np

from eegreview.model_file import Parameters


@dataclass(frozen=True, eq=False)
class Trees:
    """The nodes of all trees end to end. A node's children follow it; a leaf has `left` 0."""

    width: int
    """How many features a row has."""
    baseline: float
    roots: np.ndarray
    feature: np.ndarray
    value: np.ndarray
    """A split's threshold (at most this goes left), or a leaf's log-odds."""
    missing_left: np.ndarray
    left: np.ndarray
    right: np.ndarray

    @classmethod
    def fit(
        cls, rows: np.ndarray, truth: np.ndarray, weights: np.ndarray | None = None, **settings: Any
    ) -> Self:
        """`settings` are those of scikit-learn's `HistGradientBoostingClassifier`."""
        from sklearn.ensemble import HistGradientBoostingClassifier

        settings = {"early_stopping": False, "random_state": 0, **settings}
        fitted = HistGradientBoostingClassifier(**settings).fit(rows, truth, weights)
        trees = [predictors[0].nodes for predictors in fitted._predictors]
        sizes = [len(tree) for tree in trees]
        roots = np.cumsum([0, *sizes[:-1]])
        nodes, offset = np.concatenate(trees), np.repeat(roots, sizes)
        leaf = nodes["is_leaf"] > 0
        return cls(
            rows.shape[1],
            float(fitted._baseline_prediction.item()),
            roots.astype(np.int32),
            nodes["feature_idx"].astype(np.int32),
            np.where(leaf, nodes["value"], nodes["num_threshold"]),
            nodes["missing_go_to_left"] > 0,
            np.where(leaf, 0, nodes["left"] + offset).astype(np.int32),
            np.where(leaf, 0, nodes["right"] + offset).astype(np.int32),
        )

    def log_odds(self, rows: np.ndarray) -> np.ndarray:
        """For (rows, width) features, taken as float32; NaN counts as missing."""
        if rows.ndim != 2 or rows.shape[1] != self.width:
            raise ValueError(f"the trees read {self.width} features")
        rows = np.ascontiguousarray(rows, np.float32)
        return self.baseline + _compiled_walk()(rows, *self._arrays().values())

    def to_parameters(self) -> Parameters:
        return Parameters({"width": self.width, "baseline": self.baseline}, self._arrays())

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        """Checks every index, because the compiled walk does not."""
        kinds = {"value": np.float64, "missing_left": np.bool_}
        arrays: dict[str, np.ndarray] = {
            field.name: parameters.arrays[field.name].astype(kinds.get(field.name, np.int32))
            for field in fields(cls)[2:]
        }
        settings = parameters.settings
        trees = cls(int(settings["width"]), float(settings["baseline"]), **arrays)
        if not trees._is_sound():
            raise ValueError("its trees are inconsistent")
        return trees

    def _arrays(self) -> dict[str, np.ndarray]:
        return {field.name: getattr(self, field.name) for field in fields(self)[2:]}

    def _is_sound(self) -> bool:
        roots, *nodes = self._arrays().values()
        count = self.left.size
        if roots.ndim != 1 or any(array.shape != (count,) for array in nodes):
            return False
        splits = np.flatnonzero(self.left)
        children = np.stack([self.left[splits], self.right[splits]])
        return bool(
            ((roots >= 0) & (roots < count)).all()
            and ((children > splits) & (children < count)).all()
            and ((self.feature >= 0) & (self.feature < self.width)).all()
            and np.isfinite(self.value[self.left == 0]).all()
            and np.isfinite(self.baseline)
        )


@cache
def _compiled_walk() -> Callable[..., np.ndarray]:
    import numba

    return numba.njit(cache=True, nogil=True)(_walk)


def _walk(
    rows: np.ndarray,
    roots: np.ndarray,
    feature: np.ndarray,
    value: np.ndarray,
    missing_left: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
) -> np.ndarray:
    totals = np.zeros(len(rows))
    for row in range(len(rows)):
        for node in roots:
            while left[node]:
                found = rows[row, feature[node]]
                goes_left = found <= value[node] or (found != found and missing_left[node])
                node = left[node] if goes_left else right[node]
            totals[row] += value[node]
    return totals
