import numpy as np
import pytest
from sklearn.svm import SVC

from eegreview.similar.cepstral import COEFFICIENTS, FRAMES, CepstralSvm, cepstra
from eegreview.similar.diapca import DiaPca, diagonal_form, epoch_matrices, feature_merits


def test_row_i_is_rotated_left_by_i():
    matrix = np.arange(12).reshape(3, 4)
    assert diagonal_form(matrix).tolist() == [[0, 1, 2, 3], [5, 6, 7, 4], [10, 11, 8, 9]]


def test_diapca_gives_a_case_worked_out_on_paper():
    # The class means are M + D and M - D, with D = [[3, 4, 0], [0, 6, 8]]. Rotated, D's rows are
    # (3, 4, 0) and (6, 8, 0), so G has the one eigenvector x = (0.6, 0.8, 0). Unrotated,
    # Dx = (5, 4.8) and Mx = (1.4, 1.4), which puts the means at (6.4, 6.2) and (-3.6, -3.4).
    middle, deviation = np.ones((2, 3)), np.array([[3.0, 4, 0], [0, 6, 8]])
    jitter = np.array([[0.0, 1, 2], [1, 0, 0]])
    # Class 0 has more epochs, which must not pull the mean of the means.
    epochs = middle + np.array([deviation + jitter, deviation - jitter, deviation, -deviation])
    model = DiaPca.fit(epochs, np.array([0, 0, 0, 1]), count=1)
    sign = np.sign(model.directions[0, 0])
    np.testing.assert_allclose(sign * model.directions[:, 0], [0.6, 0.8, 0], atol=1e-12)
    np.testing.assert_allclose(sign * model.means, [[6.4, 6.2], [-3.6, -3.4]])
    # Ax = (3.4, 2.2): 3 and 4 from the first mean, 7 and 5.6 from the second.
    epoch = np.array([[[3.0, 2, 9], [1, 2, -7]]])
    np.testing.assert_allclose(-model.scores(epoch), [[5, np.hypot(7, 5.6)]])


def test_the_svd_gives_the_leading_eigenvectors_of_g():
    epochs, classes = np.random.default_rng(0).normal(size=(12, 4, 9)), np.arange(12) % 3
    rotated = np.array([[np.roll(row, -i) for i, row in enumerate(epoch)] for epoch in epochs])
    means = [rotated[classes == k].mean(axis=0) for k in range(3)]
    g = np.mean([(m - np.mean(means, axis=0)).T @ (m - np.mean(means, axis=0)) for m in means], 0)
    leading = np.linalg.eigh(g)[1][:, :-4:-1]
    agreement = abs(leading.T @ DiaPca.fit(epochs, classes).directions)
    np.testing.assert_allclose(agreement, np.eye(3), atol=1e-9)


def test_a_feature_is_scored_with_its_own_epoch_left_out():
    # The second feature would get 4 right if an epoch counted in its own class's mean; left
    # out, the 4 of class 0 is nearer to the other mean (8 - 4 < 4 + 1).
    features = np.array([[0.0, -1, 0], [1, 4, 9], [8, 7, 1], [9, 9, 8]])
    assert feature_merits(features, np.array([0, 0, 1, 1]), np.arange(4)).tolist() == [4, 2, -4]


def test_windows_of_one_example_are_left_out_together():
    features, classes = np.array([[-1.0], [4], [4], [4], [7], [9]]), np.array([0, 0, 0, 0, 1, 1])
    assert feature_merits(features, classes, np.arange(6)).tolist() == [6]
    assert feature_merits(features, classes, np.array([0, 1, 1, 1, 2, 3])).tolist() == [0]


def test_the_modified_form_keeps_the_best_seven_features():
    epochs, classes = np.random.default_rng(0).normal(size=(40, 6, 10)), np.arange(40) % 2
    epochs[classes == 1, 0] += 3
    model = DiaPca.fit(epochs, classes).modified(epochs, classes, np.arange(40))
    assert (len(model.used), model.used[0]) == (7, 0)


def test_an_epoch_is_its_samples_and_then_magnitudes_from_1_to_50_hz():
    matrix = epoch_matrices(50 * np.sin(2 * np.pi * 12 * np.arange(320) / 160)[None, None], 160)
    assert matrix.shape == (1, 1, 370)
    assert matrix[0, 0, 320:].argmax() + 1 == 12


@pytest.mark.parametrize("samples", [160, 400, 640])
def test_any_length_gives_the_same_frames_and_gain_moves_only_the_level(samples):
    window = np.random.default_rng(0).normal(0, 100, (1, 2, samples))
    change = (cepstra(2 * window, 160) - cepstra(window, 160)).reshape(2, FRAMES, COEFFICIENTS)
    np.testing.assert_allclose(change[..., 0], np.log(4) * np.sqrt(16), atol=0.02)
    np.testing.assert_allclose(change[..., 1:], 0, atol=0.02)


def test_each_class_has_an_rbf_svm_against_the_rest():
    features, classes = np.random.default_rng(0).normal(size=(30, 2, 5)), np.arange(30) % 3
    model = CepstralSvm.fit(features, classes, 2)
    for k in range(3):
        peer = SVC(C=10, gamma=1, class_weight="balanced").fit(model.rows, classes == k)
        expected = peer.decision_function(model.rows)
        np.testing.assert_allclose(model.scores(features)[:, k], expected, atol=0.01)


def test_a_second_sensor_decides_where_the_eeg_cannot():
    windows, classes = np.random.default_rng(0).normal(0, 20, (40, 19, 320)), np.arange(40) % 2
    windows[classes == 1, 18] *= 4
    features = cepstra(windows, 160)
    scores = CepstralSvm.fit(features[:20], classes[:20], 18).scores(features[20:])
    assert scores.argmax(axis=1).tolist() == classes[20:].tolist()
