import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from eegreview import emd, open_recording
from eegreview.hht.long_signals import SIFTED_SAMPLES
from eegreview.kernels.emd_constants import MAX_SIFTS

LONG = 5 * SIFTED_SAMPLES // MAX_SIFTS
# Small whole numbers are full of plateaus and ties.
coarse_signals = arrays(np.float64, st.integers(0, 150), elements=st.integers(-4, 4))


def noise(*shape, seed=0):
    """Falling with frequency, as EEG does."""
    white = np.random.default_rng(seed).normal(size=shape)
    return 10 * white + 3 * white.cumsum(axis=-1)


def surplus_extrema(imf):
    extrema = np.count_nonzero(np.diff(np.sign(np.diff(imf))))
    return extrema - np.count_nonzero(np.diff(np.sign(imf)))


def pyemd_imfs(signal):
    from PyEMD import EMD

    reference = EMD()
    reference.emd(signal, max_imf=3)
    return reference.imfs


def test_two_tones_are_told_apart():
    time = np.arange(2000) / 200
    fast, slow = 5 * np.sin(2 * np.pi * 23 * time), 20 * np.sin(2 * np.pi * 3 * time)
    parts = emd(fast + slow)
    np.testing.assert_allclose(parts[0, 100:-100], fast[100:-100], atol=0.5)
    np.testing.assert_allclose(parts[1, 400:-400], slow[400:-400], atol=0.5)


@pytest.mark.parametrize("length", [63, 64, 65, 66, 129, 400, 1500])
def test_imfs_equal_pyemds(length):
    signal = noise(length, seed=length) * 100
    np.testing.assert_allclose(emd(signal)[:2], pyemd_imfs(signal)[:2], atol=1e-6)


def test_imfs_of_real_eeg_correlate_with_pyemds(data):
    files = sorted(data.glob("[sb]*/*/*.edf"))[::12]
    windows = np.array([open_recording(file).read(2, 1, 4)[:400] for file in files])
    windows = windows[windows.std(axis=1) > 1]
    correlations = [
        [np.corrcoef(a, b)[0, 1] for a, b in zip(parts[:3], pyemd_imfs(window), strict=True)]
        for window, parts in zip(windows, emd(windows), strict=True)
    ]
    assert len(correlations) > 10
    assert np.median(correlations, axis=0).min() > 0.99


@pytest.mark.parametrize("shape", [(50, 400), (1, LONG)])
def test_extrema_and_zero_crossings_differ_by_at_most_one(shape):
    imfs = [imf for parts in emd(noise(*shape)) for imf in parts[:-1] if imf.any()]
    assert len(imfs) >= 4 * shape[0]
    assert max(abs(surplus_extrema(imf)) for imf in imfs) <= 1


@given(coarse_signals, st.integers(0, 9))
def test_parts_sum_to_the_signal(signal, max_imfs):
    parts = emd(signal, max_imfs)
    assert parts.shape == (max_imfs + 1, len(signal))
    np.testing.assert_allclose(parts.sum(axis=0), signal, atol=1e-11)


@given(coarse_signals, st.sampled_from([1e-6, 1e-200, 1e200, 0.1, 1000.0]))
def test_result_scales_with_the_unit(signal, unit):
    np.testing.assert_allclose(emd(signal * unit) / unit, emd(signal), atol=1e-8)


def test_rounding_in_a_difference_of_channels_makes_no_extremum():
    first, second = np.rint(noise(2, 20, 400) / 10)
    np.testing.assert_allclose(emd(first * 0.1 - second * 0.1) * 10, emd(first - second), atol=1e-8)


def test_a_long_signal_sums_and_scales_too():
    signal = noise(LONG)
    parts = emd(signal)
    np.testing.assert_allclose(parts.sum(axis=0), signal, atol=1e-9)
    np.testing.assert_allclose(emd(signal * 1e-6) * 1e6, parts, atol=1e-6)


@pytest.mark.parametrize("length", [400, LONG])
def test_fewer_imfs_are_the_first_of_more(length):
    signal = noise(length)
    np.testing.assert_array_equal(emd(signal, 2)[:2], emd(signal, 8)[:2])


def test_no_signal_affects_another():
    signals = noise(3, 7, 203) * np.logspace(-9, 9, 7)[:, None]
    signals[1, 2, 50], signals[2, 3] = np.nan, 0.0
    together = emd(signals)
    for index in np.ndindex(3, 7):
        np.testing.assert_array_equal(together[index], emd(signals[index]))


@pytest.mark.parametrize("length", [0, 1, 2, 4, 400, LONG])
@pytest.mark.parametrize("shape", [np.zeros_like, np.ones_like, np.exp, np.square, np.sign])
def test_a_signal_that_does_not_oscillate_is_all_residue(shape, length):
    signal = shape(np.linspace(-1, 1, length))
    parts = emd(signal)
    assert not parts[:-1].any()
    np.testing.assert_array_equal(parts[-1], signal)


@pytest.mark.parametrize("length", [1, 400, LONG])
@pytest.mark.parametrize("missing", [np.nan, np.inf, -np.inf])
def test_a_missing_sample_makes_every_part_nan(missing, length):
    signal = noise(length)
    signal[length // 2] = missing
    assert np.isnan(emd(signal)).all()


def test_a_masked_sample_is_missing():
    assert np.isnan(emd(np.ma.masked_equal(np.arange(50) % 7, 3))).all()


@pytest.mark.parametrize("shape", [(0, 400), (3, 0), (2, 0, 5)])
def test_an_empty_batch_keeps_its_shape(shape):
    assert emd(np.zeros(shape), 4).shape == (*shape[:-1], 5, shape[-1])


@pytest.mark.parametrize(
    "stored",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda x: x.astype(np.int16),
        lambda x: x.astype(">f4"),
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        lambda x: np.broadcast_to(x, x.shape),
    ],
)
def test_how_the_numbers_are_stored_does_not_matter(stored):
    signals = np.rint(noise(3, 100))
    given_signals = stored(signals.copy())
    np.testing.assert_array_equal(emd(given_signals), emd(signals))
    np.testing.assert_array_equal(given_signals, signals)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((3.0,), ValueError, "axis of time"),
        ((np.ones(9, complex),), TypeError, "real"),
        ((np.ones(9), -1), ValueError, "max_imfs"),
        ((np.ones(9), 2.5), TypeError, "integer"),
    ],
)
def test_bad_arguments_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        emd(*arguments)


def test_threads_get_the_same_results():
    signals, results = noise(4, 100, 400), {}
    threads = [
        threading.Thread(target=lambda n=n: results.update({n: emd(signals[n])})) for n in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    np.testing.assert_array_equal([results[n] for n in range(4)], emd(signals))
