"""`ica-mlp`: projections on independent components, read by a small network."""

import warnings
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from eegreview.heart.shapes import Shapes

_COMPONENTS = 23
_BEATS_FOR_COMPONENTS = 100
_HIDDEN_UNITS = 40
_EPOCHS = 80
_INVERTED_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class IcaMlp:
    method: ClassVar[str] = "ica-mlp"
    symbols: ClassVar[str] = "NLRAV/!E"
    components: np.ndarray
    mean: np.ndarray
    spread: np.ndarray
    hidden: np.ndarray
    """Weights, with the bias as the last row; so is `output`."""
    output: np.ndarray

    @classmethod
    def fit(cls, shapes: Shapes, classes: np.ndarray) -> "IcaMlp":
        """`classes` are positions in `symbols`."""
        from sklearn.decomposition import FastICA
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        rng = np.random.default_rng(0)
        chosen = shapes.windows[rng.choice(len(shapes), _BEATS_FOR_COMPONENTS, replace=False)]
        # Where R and S are near equal, which way is up is an accident.
        again = rng.random(len(shapes)) < _INVERTED_SHARE
        inverted = Shapes(-shapes.windows, shapes.intervals, shapes.context)[again]
        network = MLPClassifier(
            (_HIDDEN_UNITS,),
            "tanh",
            alpha=0.03,
            batch_size=256,
            learning_rate_init=0.005,
            max_iter=_EPOCHS,
            random_state=0,
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            components = FastICA(_COMPONENTS, random_state=0).fit_transform(chosen.T)
            rows = _features(Shapes.joined([shapes, inverted]), components)
            mean, spread = rows.mean(axis=0), rows.std(axis=0)
            network.fit((rows - mean) / spread, np.concatenate([classes, classes[again]]))
        hidden, seen = map(np.vstack, zip(network.coefs_, network.intercepts_, strict=True))
        output = np.zeros((_HIDDEN_UNITS + 1, len(cls.symbols)))
        output[-1] = -100.0
        output[:, network.classes_] = seen
        return cls(components, mean, spread, hidden, output)

    def probabilities(self, shapes: Shapes) -> np.ndarray:
        rows = (_features(shapes, self.components) - self.mean) / self.spread
        units = np.tanh(rows @ self.hidden[:-1] + self.hidden[-1])
        scores = units @ self.output[:-1] + self.output[-1]
        odds = np.exp(scores - scores.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)


def _features(shapes: Shapes, components: np.ndarray) -> np.ndarray:
    return np.column_stack([shapes.windows @ components, np.log(shapes.intervals), shapes.context])
