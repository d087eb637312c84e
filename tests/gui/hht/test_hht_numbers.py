import numpy as np
import pytest

from eegreview.errors import Cancelled
from eegreview.gui.hht.page_modes import decompose, read_stretches
from eegreview.gui.hht.scalp_dock import band_energies, voltages
from eegreview.gui.hht.spectra import SpectrumOptions, fourier, hilbert
from eegreview.progress import no_progress
from eegreview.recording.derivation import as_recorded
from eegreview.recording.filters import Filters
from eegreview.recording.memory import recording_from_arrays

TIMES = np.arange(30 * 200) / 200
FAST, SLOW = 20 * np.sin(2 * np.pi * 12 * TIMES), 40 * np.sin(2 * np.pi * 2 * TIMES)


def modes_of(signal, page=(10.13, 20.13), method="EMD", segments=None, progress=no_progress):
    recording = recording_from_arrays(signal[None], ["Cz"], 200, segments=segments)
    (stretch,) = read_stretches(recording, [as_recorded(recording, 0)], page, Filters())
    return decompose(stretch, method, progress)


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
def test_ensembles_sum_to_the_signal_and_can_be_cancelled(method, monkeypatch):
    monkeypatch.setattr("eegreview.gui.hht.page_modes._ENSEMBLE_TRIALS", 3)
    signal = (FAST + SLOW)[:400]
    modes = modes_of(signal, (0, 2), method)
    np.testing.assert_allclose(modes.parts.sum(axis=0), signal, atol=1e-9)
    assert max(np.corrcoef(part, SLOW[:400])[0, 1] for part in modes.parts if part.any()) > 0.8

    def cancel(fraction, message):
        raise Cancelled

    with pytest.raises(Cancelled):
        modes_of(signal, (0, 2), method, progress=cancel)


def test_the_map_is_the_same_from_referential_and_bipolar_channels():
    names = ["Fp1", "F7", "T7", "P7", "O1"]
    signals = np.outer([0, -4, -1, 0, 0], FAST)
    pairs = ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fz-Cz"]
    bipolar = np.vstack([-np.diff(signals, axis=0), SLOW])
    expected = dict(zip(names, np.array([1, -3, 0, 1, 1]) * FAST[2004], strict=True))
    for channels, labels in ((signals, names), (bipolar, pairs)):
        recording = recording_from_arrays(channels, labels, 200)
        assert voltages(recording, 10.02, Filters(), no_progress) == pytest.approx(
            expected, abs=1e-6
        )
        energies = band_energies(recording, (10, 20), Filters(), (8, 13), no_progress)
        assert energies["F7"] == pytest.approx(60**2 / 2, rel=0.03)
