from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from eegreview.recording.derivation import as_recorded, derive_pair
from eegreview.recording.filters import READING_FILTERS, Filters, apply_filters
from eegreview.recording.memory import ArraySource, recording_from_arrays
from eegreview.recording.traces import read_traces

RATE = 256.0
NOISE = np.random.default_rng(0).normal(size=(3, 120 * 256)).cumsum(axis=1) + 500
LABELS = ["F7", "T7", "P7"]


def recorded(recording, *request, **options):
    traces = [as_recorded(recording, index) for index in range(len(recording.channels))]
    return read_traces(recording, traces, *request, **options)


def gain_at(hertz, filters):
    wave = np.sin(2 * np.pi * hertz * np.arange(120 * 256) / RATE)
    middle = slice(40 * 256, 80 * 256)
    return apply_filters(wave, RATE, filters)[middle] @ wave[middle] / (wave[middle] @ wave[middle])


def test_the_filters_are_scipy_s_butterworth_and_notch_run_both_ways():
    sections = np.vstack(
        [
            signal.tf2sos(*signal.iirnotch(50, 30, RATE)),
            signal.butter(2, 0.5, "highpass", fs=RATE, output="sos"),
            signal.butter(4, 45, "lowpass", fs=RATE, output="sos"),
        ]
    )
    expected = signal.sosfiltfilt(sections, NOISE, padtype="even", padlen=4000)
    np.testing.assert_allclose(
        apply_filters(NOISE, RATE, Filters(0.5, 45, (50,))), expected, atol=1e-3
    )


@pytest.mark.parametrize(("hertz", "gain"), [(1, 0.707), (10, 1), (70, 0.707)])
def test_reading_filters_keep_71_percent_at_their_corners(hertz, gain):
    assert gain_at(hertz, READING_FILTERS) == pytest.approx(gain, abs=0.002)


def test_the_notch_takes_out_mains_alone():
    assert [gain_at(hertz, Filters(notches=(60,))) for hertz in (60, 45)] == pytest.approx(
        [0, 1], abs=0.01
    )


def test_a_corner_above_nyquist_is_no_filter():
    np.testing.assert_array_equal(apply_filters(NOISE, 100.0, Filters(None, 70, (60,))), NOISE)


@given(
    st.floats(0, 110),
    st.sampled_from(
        [READING_FILTERS, Filters(0.1, 15, (50,), True), Filters(None, 35), Filters(5)]
    ),
    st.sampled_from([None, 200.0]),
)
def test_a_page_has_no_edge_effects(start, filters, rate):
    recording = recording_from_arrays(NOISE, LABELS, RATE)
    whole = recorded(recording, 0, 120, filters, rate)
    page = recorded(recording, start, start + 10, filters, rate)
    first = round(start * (rate or RATE))
    np.testing.assert_allclose(page, whole[:, first : first + page.shape[1]], atol=0.005)


def test_nothing_is_filtered_across_a_gap():
    steps = np.repeat([[0.0, 5000.0]], 2560, axis=1)
    recording = recording_from_arrays(steps, ["Cz"], RATE, segments=[(0, 10), (10.5, 20.5)])
    (trace,) = recorded(recording, 0, 20.5, READING_FILTERS)
    assert np.flatnonzero(np.isnan(trace)).tolist() == list(range(2560, 2688))
    assert np.nanmax(abs(trace)) < 1e-6


@pytest.mark.parametrize("rate", [None, 128.0])
@pytest.mark.parametrize(("length", "value"), [(2, np.nan), (512, np.nan), (2, np.inf)])
def test_missing_samples_stay_missing_only_in_their_own_traces(rate, length, value):
    signals = np.full((3, 5120), 3000.0) * [[1], [2], [3]]
    signals[0, 2000 : 2000 + length] = value
    recording = recording_from_arrays(signals, LABELS, RATE)
    pairs = [derive_pair(recording, "F7", "T7"), derive_pair(recording, "T7", "P7")]
    traces = read_traces(recording, pairs, 0, 20, READING_FILTERS, rate)
    step = 2 if rate else 1
    assert np.flatnonzero(np.isnan(traces[0])).tolist() == list(
        range(2000 // step, (2000 + length) // step)
    )
    assert np.isfinite(traces[1]).all()
    assert np.nanmax(abs(traces)) < 1e-6


@given(
    st.floats(1, 40), st.sampled_from([100.0, 160.0, 250.0, 500.0]), st.sampled_from([None, 200.0])
)
def test_mixed_and_resampled_rates_keep_their_timing(start, other_rate, rate):
    def wave(times):
        return 100 * np.sin(2 * np.pi * 7 * times)

    first, second = (wave(np.arange(60 * each) / each) for each in (RATE, other_rate))
    recording = recording_from_arrays(np.array([first, first]), LABELS[:2], RATE)
    channels = (recording.channels[0], replace(recording.channels[1], rate=other_rate))
    recording = replace(recording, channels=channels, source=ArraySource([first, -second]))
    (trace,) = read_traces(
        recording, [derive_pair(recording, "F7", "T7")], start, start + 5, rate=rate
    )
    rate = rate or max(RATE, other_rate)
    times = (round(start * rate) + np.arange(len(trace))) / rate
    np.testing.assert_allclose(trace, 2 * wave(times), atol=0.5)
