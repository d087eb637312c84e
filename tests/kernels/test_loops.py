import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import correlate1d

from eegreview.detection.spikes.candidates import correlated, find_candidates
from eegreview.detection.spikes.features import describe
from eegreview.detection.spikes.scalp import Scalp
from eegreview.electrodes import TEN_TWENTY
from eegreview.kernels.emd_constants import WORK_ROWS
from eegreview.kernels.quantiles import running_quantile
from eegreview.kernels.source.envelopes import Splines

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


def test_the_work_space_has_a_row_for_each_part_of_the_splines():
    assert 2 + len(Splines._fields) == WORK_ROWS


def test_spike_features_do_not_depend_on_the_order_of_the_samples_in_memory():
    signals = np.random.default_rng(0).normal(size=(19, 1280))
    leads = tuple((name, "") for name in TEN_TWENTY)
    scalps = [Scalp.of(each, leads) for each in (signals, np.asfortranarray(signals))]
    first, second = (describe(scalp, find_candidates(scalp)) for scalp in scalps)
    assert len(first)
    np.testing.assert_allclose(first, second, atol=1e-4)
