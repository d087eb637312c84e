import numpy as np
import pytest

from eegreview.heart.beats import Beats
from eegreview.heart.rate import heart_rate
from eegreview.heart.summary import heart_rate_around
from tests.heart.leads import RATE, lead, recording_of


def test_the_rate_is_unknown_where_beats_may_be_hidden():
    times = np.array([*np.arange(0, 10.1, 0.5), *np.arange(20, 31.0)])
    beats = Beats("ECG", times, ~np.isin(times, (0, 20)), np.full(len(times), "N"))
    middles, rates = heart_rate(beats, (0, 30), 10)
    np.testing.assert_allclose([middles, rates], [[5, 15, 25], [120, np.nan, 60]])


def test_the_report_gives_the_rate_before_during_and_after():
    times = [*np.arange(0.5, 69, 1.0), *np.arange(69.5, 101, 0.5), *np.arange(101.25, 169, 0.75)]
    around = heart_rate_around(recording_of(lead(170, times)), 70, 100)
    assert around.text == "Heart rate (per minute): 60 before, 120 during, 80 after."
    assert np.interp(85, around.times, around.rates) == pytest.approx(120, abs=0.5)


def test_the_report_points_out_a_pause():
    times = [*np.arange(0.5, 41, 1.0), *np.arange(48.5, 89, 1.0)]
    text = heart_rate_around(recording_of(lead(90, times)), 30.5, 60).text
    assert "No beat is seen for 8.0 s from 10 s after the onset" in text


def test_muscle_in_a_seizure_is_unreadable_and_no_pause():
    samples = lead(90, np.arange(0.5, 89))
    samples[int(30 * RATE) : int(60 * RATE)] += np.random.default_rng(0).normal(0, 4000, 7680)
    text = heart_rate_around(recording_of(samples), 31, 59).text
    assert text == "Heart rate (per minute): 60 before, unreadable during, 60 after."


def test_the_report_tells_an_unusable_lead_from_none():
    flat = np.zeros(int(60 * RATE))
    assert heart_rate_around(recording_of(flat, label="Cz"), 20, 30) is None
    assert "unusable" in heart_rate_around(recording_of(flat), 20, 30).text
