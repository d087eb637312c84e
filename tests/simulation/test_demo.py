import numpy as np
import pytest

from eegreview.simulation.demo import LEFT_SPIKES, SEIZURE, beat_times, demo_recording


@pytest.fixture(scope="module")
def demo():
    return demo_recording()


def test_the_demo_says_that_it_is_simulated(demo):
    assert "simulated" in demo.name.lower()
    assert demo.span == 600
    assert [channel.kind for channel in demo.channels] == ["eeg"] * 21 + ["ecg"]


def test_decisions_on_the_demo_find_it_again_on_any_machine(demo):
    assert demo.fingerprint == "611da3d5c227c028b16053c5f3a02ec06e4dd7e3231cc61ad914f0abc850efda"
    np.testing.assert_array_equal(demo.read("F7", 0, 600), demo_recording().read("F7", 0, 600))


def test_left_spikes_reverse_phase_at_f7(demo):
    for time in LEFT_SPIKES:
        front, f7, behind = (demo.read(name, time, time + 0.004)[0] for name in ("Fp1", "F7", "P7"))
        assert f7 < min(front, behind) - 30


def test_alpha_is_blocked_when_the_eyes_open(demo):
    def alpha(start):
        return np.sum(np.abs(np.fft.rfft(demo.read("O2", start, start + 10))[80:120]) ** 2)

    assert alpha(35) > 4 * alpha(15)


def test_the_heart_quickens_in_the_seizure(demo):
    beats, _ = beat_times()
    assert min(demo.read("ECG", beat, beat + 0.004)[0] for beat in beats) > 800
    before, during = (np.sum((beats > t) & (beats < t + 20)) for t in (100, SEIZURE[1] - 20))
    assert during > 1.5 * before


def test_ventricular_beats_come_early_and_a_pause_follows():
    beats, ventricular = beat_times()
    assert len(ventricular) == 5
    for n in ventricular:
        assert beats[n + 1] - beats[n] > 1.8 * (beats[n] - beats[n - 1])
