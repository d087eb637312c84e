"""A small neural network as plain arrays."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from eegreview.model_file import Parameters
from eegreview.progress import Progress, tracked

_HIDDEN = (128, 48)
_EPOCHS = 12
_AVERAGED = 6
_DECAY = 0.15


@dataclass(frozen=True, eq=False)
class Network:
    layers: tuple[np.ndarray, ...]
    """Each (inputs + 1, outputs), the biases last. All but the last are rectified."""

    @classmethod
    def fit(
        cls, rows: np.ndarray, truth: np.ndarray, weights: np.ndarray, seed: int, progress: Progress
    ) -> Self:
        """The mean of its last epochs, which generalises better than any one of them."""
        from sklearn.neural_network import MLPClassifier

        rows = rows.astype(np.float32)
        mean, spread = rows.mean(axis=0, dtype=float), rows.std(axis=0, dtype=float) + 1e-2
        rows -= mean
        rows /= spread
        learner = MLPClassifier(
            _HIDDEN,
            alpha=_DECAY,
            batch_size=min(512, len(rows)),
            learning_rate_init=2e-3,
            random_state=np.random.RandomState(seed),
        )
        states = []
        for _ in tracked(range(_EPOCHS), progress, "Learning spikes"):
            learner.partial_fit(rows, truth, sample_weight=weights, classes=[False, True])
            layers = zip(learner.coefs_, learner.intercepts_, strict=True)
            states.append([np.vstack(layer) for layer in layers])
        first, *rest = (np.mean(each, axis=0) for each in zip(*states[-_AVERAGED:], strict=True))
        first[:-1] /= spread[:, None]
        first[-1] -= mean @ first[:-1]
        return cls((first, *rest))

    @property
    def width(self) -> int:
        return len(self.layers[0]) - 1

    def log_odds(self, rows: np.ndarray) -> np.ndarray:
        values = rows.astype(np.float32)
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return (values @ self.layers[-1][:-1] + self.layers[-1][-1])[:, 0]

    def to_parameters(self) -> Parameters:
        arrays = {f"layer{number}": layer for number, layer in enumerate(self.layers)}
        return Parameters({"layers": len(self.layers)}, arrays)

    @classmethod
    def from_parameters(cls, parameters: Parameters) -> Self:
        count = int(parameters.settings["layers"])
        layers = tuple(parameters.arrays[f"layer{n}"].astype(np.float32) for n in range(count))
        if (
            not layers
            or any(layer.ndim != 2 or not np.isfinite(layer).all() for layer in layers)
            or any(before.shape[1] + 1 != len(after) for before, after in pairwise(layers))
            or layers[-1].shape[1] != 1
        ):
            raise ValueError("its spike network is inconsistent")
        return cls(layers)
