"""Evaluating boosted trees, laid out as in `sleep.yasa_classifier.Trees`."""

import numpy as np

from eegreview.kernels.source.options import kernel, on_stack

_DEEPEST = 64


@kernel
def sum_leaves(
    inputs: np.ndarray,
    roots: np.ndarray,
    feature: np.ndarray,
    threshold: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    left_share: np.ndarray,
    leaf_value: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Add each tree's leaves to the (rows, classes) scores. The classes take turns in the trees.

    Where an input is NaN both branches count, each by its share.
    """
    nodes, weights = on_stack(_DEEPEST, np.int64), on_stack(_DEEPEST, np.float64)
    for tree in range(len(roots)):
        for row in range(len(inputs)):
            nodes[0], weights[0], waiting = roots[tree], 1.0, 1
            while waiting:
                waiting -= 1
                node, weight = nodes[waiting], weights[waiting]
                while node >= 0:
                    value = inputs[row, feature[node]]
                    if np.isnan(value):
                        nodes[waiting] = right[node]
                        weights[waiting] = weight * (1 - left_share[node])
                        waiting += 1
                        node, weight = left[node], weight * left_share[node]
                    else:
                        node = left[node] if value <= threshold[node] else right[node]
                scores[row, tree % scores.shape[1]] += weight * leaf_value[~node]
