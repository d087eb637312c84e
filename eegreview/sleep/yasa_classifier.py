"""YASA's sleep classifier: its boosted trees, read from the installed package and evaluated here.

The file is a pickle that holds the trees as LightGBM's text. Only that text is read, so nothing
is unpickled, and neither YASA, LightGBM nor pandas is imported.
"""

import importlib.util
import re
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegreview.errors import EegReviewError
from eegreview.kernels.catalogue import sum_leaves

CLASSIFIER_FILE = "classifiers/clf_eeg_lgb_0.5.0.joblib"
"""Within the package `yasa`: the classifier that needs one EEG derivation and nothing else."""
CLASSES = ("N1", "N2", "N3", "R", "W")
"""In the classifier's order."""


class Trees(NamedTuple):
    """The splits of all trees end to end. A negative child is the complement of a leaf's index."""

    roots: np.ndarray
    feature: np.ndarray
    threshold: np.ndarray
    left: np.ndarray
    right: np.ndarray
    left_share: np.ndarray
    """Of the training epochs that reached the split."""
    leaf_value: np.ndarray


def log_probabilities(features: Mapping[str, np.ndarray]) -> np.ndarray:
    """Classify epochs by their features, under YASA's names, as (epochs, `CLASSES`).

    A feature that is absent or NaN is unknown: both branches of its splits count, each by its
    share of the training epochs. That is how a clip is staged without a night around it.
    """
    names, trees = _classifier()
    unknown = np.full(len(next(iter(features.values()))), np.nan)
    inputs = np.column_stack([features.get(name, unknown) for name in names]).astype(np.float32)
    scores = np.zeros((len(inputs), len(CLASSES)))
    sum_leaves(np.ascontiguousarray(inputs), *trees, scores)
    return scores - np.logaddexp.reduce(scores, axis=1, keepdims=True)


def classifier_path() -> Path:
    """Find the classifier in YASA's package without importing it."""
    spec = importlib.util.find_spec("yasa")
    for folder in (spec and spec.submodule_search_locations) or ():
        if (path := Path(folder, CLASSIFIER_FILE)).is_file():
            return path
    raise EegReviewError(f"the package yasa, with its {CLASSIFIER_FILE}, is not installed")


@cache
def _classifier() -> tuple[list[str], Trees]:
    path = classifier_path()
    try:
        stored = zlib.decompress(path.read_bytes())
        text = stored[stored.index(b"tree\nversion=") : stored.index(b"end of trees")].decode()
        return _lines(text, "feature_names")[0].split(), _parse_trees(text)
    except (OSError, zlib.error, ValueError, IndexError) as error:
        raise EegReviewError(f"{path}: YASA's classifier cannot be read: {error}") from error


def _lines(text: str, key: str) -> list[str]:
    return re.findall(f"\n{key}=(.*)", text)


def _parse_trees(text: str) -> Trees:
    def column(key: str, kind: type) -> np.ndarray:
        return np.fromstring(" ".join(_lines(text, key)), kind, sep=" ")

    splits = column("num_leaves", int) - 1
    roots = splits.cumsum() - splits
    first_split, first_leaf = roots.repeat(splits), (roots + np.arange(len(roots))).repeat(splits)
    left, right = (
        np.where(child < 0, child - first_leaf, child + first_split)
        for child in (column("left_child", int), column("right_child", int))
    )
    reached = column("internal_count", float)
    went_left = np.r_[reached, column("leaf_count", float)[::-1]][left]
    feature, threshold = column("split_feature", int), column("threshold", float)
    leaves = column("leaf_value", float)
    return Trees(roots, feature, threshold, left, right, went_left / reached, leaves)
