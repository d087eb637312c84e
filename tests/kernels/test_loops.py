import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import correlate1d

from eegreview.detection.spikes.candidates import correlated
from eegreview.kernels.quantiles import running_quantile

VALUES = st.sampled_from([np.nan, np.inf, -np.inf, 0.0, 1.0]) | st.floats(-9, 9)


@given(st.lists(VALUES, min_size=1, max_size=40), st.integers(0, 12), st.floats(0, 0.99))
def test_the_running_quantile_is_that_of_the_finite_values_in_reach(values, reach, share):
    rows = np.array([values, values[::-1]])
    for row, quantiles in zip(rows, running_quantile(rows, reach, share), strict=True):
        windows = (row[max(n - reach, 0) : n + reach + 1] for n in range(len(row)))
        ranked = [np.sort(window[np.isfinite(window)]) for window in windows]
        expected = [each[int(share * len(each))] if len(each) else np.nan for each in ranked]
        np.testing.assert_array_equal(quantiles, expected)


@pytest.mark.parametrize("reach", range(10))
def test_symmetric_taps_of_any_length_give_scipys_correlation(reach):
    random = np.random.default_rng(reach)
    signals, half = random.normal(size=(3, 77)), random.normal(size=reach + 1)
    taps = np.r_[half[:0:-1], half]
    assert np.allclose(
        correlated(signals, taps), correlate1d(signals, taps, mode="mirror"), atol=1e-4
    )
