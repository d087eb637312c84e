import numpy as np
import pytest
from scipy.fft import next_fast_len

from eegreview.recording.fourier import shortest_quick_length, signals_of, spectrum_of


def test_the_shortest_quick_length_is_scipys():
    counts = [*range(1, 700), 8999, 44_161, 46_080, 1_000_001]
    assert [shortest_quick_length(n) for n in counts] == [next_fast_len(n, True) for n in counts]


@pytest.mark.parametrize("length", [45, 512])
def test_a_spectrum_keeps_float32_and_is_undone(length):
    signals = np.random.default_rng(0).normal(size=(9, length)).astype(np.float32)
    spectrum = spectrum_of(signals)
    assert (spectrum.dtype, signals_of(spectrum, length).dtype) == (np.complex64, np.float32)
    assert np.allclose(spectrum * length**0.5, np.fft.rfft(signals.astype(float)), atol=1e-4)
    assert np.allclose(signals_of(spectrum, length), signals, atol=1e-5)
