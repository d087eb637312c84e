import numpy as np
import pytest

from eegreview import emd, hilbert_spectrum
from eegreview.hht.spectrum import instantaneous

RATE = 200
TIME = np.arange(4 * RATE) / RATE


def tone(hertz, amplitude=10.0):
    return amplitude * np.sin(2 * np.pi * hertz * TIME)


@pytest.mark.parametrize("hertz", [1, 12, 80])
def test_a_tone_has_its_amplitude_and_frequency(hertz):
    amplitude, frequency = instantaneous(tone(hertz), RATE)
    np.testing.assert_allclose(amplitude, 10)
    np.testing.assert_allclose(frequency, hertz)


def test_energy_is_the_squared_amplitude_in_the_tones_bin():
    frequencies, times, energy = hilbert_spectrum([tone(20), tone(3.5, 30)], RATE)
    np.testing.assert_allclose(times, TIME)
    np.testing.assert_allclose(energy[frequencies == 20], 100)
    np.testing.assert_allclose(energy[frequencies == 3.5], 900)
    np.testing.assert_allclose(energy.sum(axis=0), 1000)


def test_the_ridge_follows_a_chirp():
    chirp = np.sin(2 * np.pi * (5 * TIME + 2.5 * TIME**2))
    frequencies, times, energy = hilbert_spectrum(emd(chirp), RATE)
    ridge = frequencies[energy.argmax(axis=0)]
    np.testing.assert_allclose(ridge[100:-100], 5 + 5 * times[100:-100], rtol=0.05)


def test_the_residue_adds_no_energy():
    parts = emd(tone(10) + 500 + 40 * TIME)
    with_it, without = hilbert_spectrum(parts, RATE), hilbert_spectrum(parts[:-1], RATE)
    np.testing.assert_array_equal(with_it.energy, without.energy)
    assert with_it.frequencies[with_it.energy.sum(axis=1).argmax()] == 10


def test_a_batch_gives_each_signals_own_spectrum():
    parts = emd([[tone(5), tone(9)], [tone(30), tone(9) * np.nan]])
    energy = hilbert_spectrum(parts, RATE).energy
    np.testing.assert_array_equal(energy[1, 0], hilbert_spectrum(parts[1, 0], RATE).energy)
    assert np.isnan(energy[1, 1]).all()
    assert np.isfinite(energy[0]).all()


def test_the_grid_can_be_chosen():
    spectrum = hilbert_spectrum(
        [tone(12), tone(40)], RATE, frequency_step=2, max_frequency=30, time_step=0.5
    )
    np.testing.assert_array_equal(spectrum.frequencies, np.arange(0, 31, 2))
    np.testing.assert_allclose(spectrum.times, np.arange(0.25, 4, 0.5), atol=1 / RATE)
    np.testing.assert_allclose(spectrum.energy[6], 100)
    np.testing.assert_allclose(spectrum.energy.sum(axis=0), 100)


@pytest.mark.parametrize("length", [0, 1, 2, 400])
def test_a_flat_or_short_signal_has_no_energy(length):
    energy = hilbert_spectrum(emd(np.full(length, 7.0)), RATE).energy
    np.testing.assert_array_equal(energy, np.zeros((201, length)))


@pytest.mark.parametrize("rate", [0, -1, np.nan, np.inf])
def test_an_impossible_rate_is_refused(rate):
    with pytest.raises(ValueError, match="rate must be a positive number"):
        hilbert_spectrum([tone(5)], rate)
