from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from eegreview.hht.picture import SpectrumOptions, fourier, hilbert, hilbert_pictures
from eegreview.hht.trace_modes import decompose, read_stretches
from eegreview.recording.derivation import as_recorded
from eegreview.recording.filters import Filters
from eegreview.recording.memory import recording_from_arrays

TIMES = np.arange(30 * 200) / 200
FAST, SLOW = 20 * np.sin(2 * np.pi * 12 * TIMES), 40 * np.sin(2 * np.pi * 2 * TIMES)


def modes_of(signal, page=(10.13, 20.13), method="EMD", segments=None):
    recording = recording_from_arrays(signal[None], ["Cz"], 200, segments=segments)
    (stretch,) = read_stretches(recording, [as_recorded(recording, 0)], page, Filters())
    return decompose(stretch, method)


def test_a_page_has_no_end_effects_and_true_figures():
    modes = modes_of(FAST + SLOW)
    np.testing.assert_allclose(modes.parts[0], FAST[2026:4026], atol=0.5)
    np.testing.assert_allclose(modes.mean_frequencies()[:2], [12, 2], atol=0.05)
    np.testing.assert_allclose(modes.energy_shares()[:2], [0.2, 0.8], atol=0.01)


def test_both_spectra_give_a_sine_its_power():
    modes, options = modes_of(FAST + SLOW), SpectrumOptions()
    for spectrum in (hilbert(modes, options), fourier(modes.stretch, options)):
        assert spectrum.band_power(8, 16) == pytest.approx(20**2 / 2, rel=0.03)


@pytest.mark.parametrize("columns", [70, 500, 5000])
def test_a_burst_lies_at_its_time_in_both_spectra(columns):
    burst = FAST * np.exp(-((TIMES - 14) ** 2) / 0.05)
    modes, options = modes_of(burst), SpectrumOptions(columns=columns)
    for spectrum in (hilbert(modes, options), fourier(modes.stretch, options)):
        energy = spectrum.density.sum(axis=0)
        share = np.average(np.arange(len(energy)) + 0.5, weights=energy) / len(energy)
        assert spectrum.start + share * (spectrum.stop - spectrum.start) == pytest.approx(
            14, abs=0.01
        )


def test_a_gap_is_blank():
    modes = modes_of(FAST + SLOW, (10, 20), segments=[(0, 14), (16, 32)])
    assert np.flatnonzero(np.isnan(modes.parts[0])).tolist() == list(range(800, 1200))
    blank = np.isnan(hilbert(modes, SpectrumOptions()).density[0])
    assert np.flatnonzero(blank).tolist() == list(range(200, 300))


@pytest.mark.parametrize("method", ["EEMD", "CEEMDAN"])
def test_an_ensemble_leaves_a_gap_blank_and_sums_to_the_trace(method):
    modes = modes_of(FAST + SLOW, (10, 20), method, segments=[(0, 14), (16, 32)])
    np.testing.assert_allclose(
        modes.parts.sum(axis=0), modes.stretch.trimmed(modes.stretch.samples), atol=1e-9
    )
    assert np.isnan(modes.parts[0]).sum() == 400


def test_minutes_of_a_trace_keep_their_time_and_power():
    times = np.arange(400 * 256) / 256
    signal = np.interp(abs(times - 250), (8, 12), (40, 4)) * np.sin(2 * np.pi * 6 * times)
    recording = recording_from_arrays(signal[None], ["Cz"], 256)
    (spectrum,) = hilbert_pictures(recording, [as_recorded(recording, 0)], (100, 400), Filters())
    row = spectrum.levels().sum(axis=1).argmax()
    assert spectrum.frequencies[row] == 6
    power = spectrum.density.sum(axis=0) * spectrum.frequencies[1]
    column_times = np.linspace(spectrum.start, spectrum.stop, len(power))
    assert column_times[power > 22**2 / 2][[0, -1]] == pytest.approx([240, 260], abs=1)
    assert power.max() == pytest.approx(40**2 / 2, rel=0.03)


def test_an_imf_whose_phase_runs_backwards_on_the_page_has_no_negative_frequency():
    modes = modes_of(FAST, page=(10, 10.1))
    times = np.arange(modes.padded.shape[1]) / 200
    times -= modes.stretch.trimmed(times).mean()
    beating = np.cos(2 * np.pi * times) - 0.75 * np.cos(4 * np.pi * times)
    modes.padded[0] = beating * np.exp(-((times / 1.5) ** 4))
    assert modes.mean_frequencies()[0] == 0


@pytest.mark.parametrize("smoothing", [0.1, 1.0, 2.5])
def test_smoothing_is_a_gaussian_twice_as_wide_in_time(smoothing):
    modes = modes_of(FAST + SLOW)
    whole = replace(modes, stretch=replace(modes.stretch, lead=0))
    sharp, smooth = (hilbert(whole, SpectrumOptions(smoothing=s)).density for s in (0, smoothing))
    np.testing.assert_allclose(
        smooth, gaussian_filter(sharp, (smoothing, 2 * smoothing)), atol=1e-9
    )
