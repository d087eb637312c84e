from dataclasses import replace

import numpy as np
import pytest
import wfdb

from eegreview import open_recording
from eegreview.heart.classifiers import BeatModel
from eegreview.heart.lead import NoUsableLead
from eegreview.heart.scan import find_beats
from eegreview.recording.memory import recording_from_arrays
from tests.heart.leads import RATE, lead, recording_of, regular


def beats_of(recording, label=None):
    return find_beats(recording, BeatModel.shipped(), label)


@pytest.mark.parametrize("rate", [100.0, 173.61, 500.0, 2048.0])
@pytest.mark.parametrize("gain", [1.0, -0.001, 300.0])
def test_peaks_keep_their_time_at_any_rate_gain_polarity_and_offset(rate, gain):
    times = regular(20)
    found = beats_of(recording_of(gain * lead(20, times, rate=rate) + 5e4, rate))
    np.testing.assert_allclose(found.times, times, atol=0.008)


@pytest.mark.parametrize("per_minute", [30, 60, 130, 200])
def test_slow_and_fast_hearts_are_counted_once_a_beat(per_minute):
    times = regular(40, 60 / per_minute)
    np.testing.assert_allclose(beats_of(recording_of(lead(40, times))).times, times, atol=0.01)


def test_a_beat_on_the_border_of_two_blocks_counts_once():
    times = np.arange(1.0, 250.0)
    found = beats_of(recording_of(lead(251, times)))
    np.testing.assert_allclose(found.times, times, atol=0.005)
    assert found.follows[1:].all()


def test_times_include_gaps_and_no_interval_spans_one():
    times = regular(40)
    found = beats_of(recording_of(lead(40, times), segments=[(0, 20), (500, 520)]))
    np.testing.assert_allclose(found.times, np.where(times < 20, times, times + 480), atol=0.005)
    assert np.nanmax(found.intervals) < 0.82


@pytest.mark.parametrize("fault", ["flat", "saturated", "missing", "noise"])
def test_a_bad_stretch_has_no_beats_and_spoils_nothing_around_it(fault):
    times = regular(60)
    samples, count = lead(60, times), int(20 * RATE)
    noise = np.random.default_rng(1).normal(0, 3000, count)
    samples[count : 2 * count] = {"flat": 0, "saturated": 3e4, "missing": np.nan}.get(fault, noise)
    found = beats_of(recording_of(samples))
    assert not ((found.times > 21) & (found.times < 39)).any()
    assert all(found.nearest(time, 0.01) is not None for time in times if not 18 < time < 42)
    assert np.nanmax(found.intervals) < 2


@pytest.mark.parametrize("seconds", [4.0, 12.0])
def test_no_beat_is_invented_in_a_pause(seconds):
    times = np.concatenate([np.arange(0.5, 20, 0.8), np.arange(19.7 + seconds, 59, 0.8)])
    found = beats_of(recording_of(lead(60, times)))
    np.testing.assert_allclose(found.times, times, atol=0.01)
    assert np.nanmax(found.intervals) == pytest.approx(seconds, abs=0.02)


def bumps(times, width):
    return np.exp(-(((np.arange(60 * RATE)[:, None] / RATE - times) / width) ** 2) / 2).sum(axis=1)


def test_broad_beats_in_an_irregular_rhythm_are_found():
    times = np.cumsum(np.random.default_rng(1).uniform(0.35, 1.0, 75))
    found = beats_of(recording_of(1000 * bumps(times, 0.03) + lead(60, [])))
    np.testing.assert_allclose(found.times, times, atol=0.01)


def test_t_waves_as_tall_as_the_r_peak_are_no_beats():
    times = regular(60, 1.1)
    samples = 1000 * (bumps(times, 0.011) + bumps(times + 0.3, 0.04)) + lead(60, [])
    np.testing.assert_allclose(beats_of(recording_of(samples)).times, times, atol=0.01)


def test_p_waves_do_not_hide_a_ventricular_standstill():
    times = np.array([*range(1, 20), *range(32, 59)])
    samples = 1000 * bumps(times, 0.012) + 150 * bumps(np.arange(60) + 0.8, 0.022) + lead(60, [])
    assert np.nanmax(beats_of(recording_of(samples)).intervals) == pytest.approx(13, abs=0.02)


def test_mains_hum_larger_than_the_beats_is_ignored():
    times = regular(20)
    hum = 3000 * np.sin(2 * np.pi * 50 * np.arange(20 * RATE) / RATE)
    found = beats_of(recording_of(lead(20, times) + hum))
    assert all(found.nearest(time, 0.01) is not None for time in times[1:-1])


@pytest.mark.parametrize("kind", ["flat", "white", "drift", "hum", "sine", "empty"])
def test_a_lead_without_a_heart_is_called_unusable(kind):
    noise, clock = np.random.default_rng(2).normal(0, 50, 15360), np.arange(15360) / RATE
    samples = {
        "flat": 0 * noise,
        "white": noise,
        "drift": noise.cumsum(),
        "hum": 500 * np.sin(2 * np.pi * 60 * clock),
        "sine": 100 * np.sin(2 * np.pi * 10 * clock),
        "empty": noise[:20],
    }[kind]
    with pytest.raises(NoUsableLead, match="the lead ECG is unusable"):
        beats_of(recording_of(samples))


def test_an_absent_bad_or_slow_lead_is_named_as_such():
    samples = lead(20, regular(20))
    with pytest.raises(NoUsableLead, match="no channel is an ECG lead"):
        beats_of(recording_of(samples, label="X1"))
    with pytest.raises(NoUsableLead, match="below 60 Hz"):
        beats_of(recording_of(samples, rate=1.0))
    recording = recording_of(samples)
    with pytest.raises(NoUsableLead, match="marked as bad"):
        beats_of(replace(recording, channels=(replace(recording.channels[0], bad=True),)))
    assert len(beats_of(recording_of(samples, label="X1"), "X1")) == 24


def test_a_dead_first_lead_gives_way_to_the_second():
    samples = lead(30, regular(30))
    recording = recording_from_arrays(np.array([0 * samples, samples]), ["ECG1", "ECG2"], RATE)
    assert beats_of(recording).lead == "ECG2"


def test_record_208_reaches_the_target(data):
    labels = wfdb.rdann(str(data / "ecg" / "208"), "atr")
    reference = labels.sample[np.isin(labels.symbol, list("NVFSQ"))] / 360
    found = beats_of(open_recording(data / "ecg" / "208.hea"))
    matched = {found.nearest(time, 0.15) for time in reference} - {None}
    assert len(matched) / len(reference) >= 0.98
    assert len(matched) / len(found) >= 0.98
