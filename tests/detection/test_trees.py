import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingClassifier

from eegreview.detection.trees import Trees
from eegreview.model_file import Parameters


@pytest.fixture(scope="module")
def problem():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(600, 4)).astype(np.float32)
    truth = rows[:, 0] * rows[:, 1] > 0
    rows[rng.random(rows.shape) < 0.1] = np.nan
    return rows, truth, Trees.fit(rows, truth, max_iter=10)


def test_stored_trees_give_what_scikit_learn_gives(problem):
    rows, truth, trees = problem
    expected = HistGradientBoostingClassifier(max_iter=10).fit(rows, truth).decision_function(rows)
    np.testing.assert_allclose(
        Trees.from_parameters(trees.to_parameters()).log_odds(rows), expected
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [("right", 0), ("left", 10**6), ("left", -1), ("feature", 4), ("feature", -1), ("roots", -1)],
)
def test_an_index_that_would_loop_or_stray_is_refused(problem, name, value):
    sound = problem[2].to_parameters()
    damaged = sound.arrays[name].copy()
    damaged[0] = value
    with pytest.raises(ValueError, match="inconsistent"):
        Trees.from_parameters(Parameters(sound.settings, {**sound.arrays, name: damaged}))


def test_rows_of_another_width_are_refused(problem):
    with pytest.raises(ValueError, match="4 features"):
        problem[2].log_odds(np.zeros((2, 3)))
