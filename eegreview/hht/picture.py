"""A trace's energy over time and frequency, by Hilbert or Fourier, for window and report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegreview.events.spans import Span
from eegreview.hht.spectrum import hilbert_spectrum
from eegreview.hht.trace_modes import PaddedTrace, TraceModes, decompose, read_stretches
from eegreview.progress import Progress, no_progress, tracked
from eegreview.recording.derivation import Derivation
from eegreview.recording.filters import Filters
from eegreview.recording.recording import Recording

DECIBELS_SHOWN = 30
SMOOTHINGS = {"Sharp": 0.0, "Smooth": 1.0, "Smoother": 2.5}

_BINS = 80
_FOURIER_SECONDS = 1.0


@dataclass(frozen=True)
class SpectrumOptions:
    """How a spectrum is laid out: its highest frequency, its smoothing and its columns."""

    top: float = 30.0
    """The highest frequency shown, in Hz."""
    smoothing: float = SMOOTHINGS["Smooth"]
    """The blur's width in frequency bins; it is twice as many columns wide."""
    columns: int = 500


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The density of one trace's energy over frequency and time."""

    density: np.ndarray
    """(bins, columns) in µV²/Hz, from 0 Hz up; NaN where nothing was recorded."""
    top: float
    start: float
    stop: float

    @property
    def frequencies(self) -> np.ndarray:
        return np.linspace(0, self.top, len(self.density))

    @property
    def marginal(self) -> np.ndarray:
        """The mean over the page's recorded time."""
        recorded = np.isfinite(self.density[0])
        return self.density[:, recorded].sum(axis=1) / max(recorded.sum(), 1)

    @property
    def ceiling(self) -> int:
        """The brightest colour's decibels, in steps of five so that it rests while paging."""
        bright = (
            np.percentile(np.nan_to_num(self.density), 99.7) or np.nan_to_num(self.density).max()
        )
        return 5 * int(np.ceil(2 * np.log10(bright))) if bright > 0 else 0

    def levels(self, ceiling: int | None = None) -> np.ndarray:
        """As `density`, from 0 to 1 over the `DECIBELS_SHOWN` under the ceiling."""
        ceiling = self.ceiling if ceiling is None else ceiling
        return (1 + (10 * np.log10(self.density + 1e-30) - ceiling) / DECIBELS_SHOWN).clip(0, 1)

    def band_power(self, low: float, high: float) -> float:
        in_band = (self.frequencies >= low) & (self.frequencies < high)
        return float(self.marginal[in_band].sum() * self.top / _BINS)


def hilbert_pictures(
    recording: Recording,
    traces: Sequence[Derivation],
    span: Span,
    filters: Filters,
    options: SpectrumOptions = SpectrumOptions(),
    progress: Progress = no_progress,
) -> list[Spectrum]:
    """Compute the Hilbert spectrum of each trace over `span`, by plain EMD."""
    stretches = tracked(read_stretches(recording, traces, span, filters), progress, "Spectra")
    return [hilbert(decompose(stretch), options) for stretch in stretches]


def hilbert(modes: TraceModes, options: SpectrumOptions) -> Spectrum:
    """Compute the Hilbert spectrum of a decomposed trace."""
    stretch, step = modes.stretch, options.top / _BINS
    hop, count = _columns(stretch, options)
    # Whole columns before the page, so that one of them starts exactly where the page does.
    skipped = stretch.lead % hop
    density = np.full((_BINS + 1, len(stretch.samples) // hop + 1), np.nan)
    for piece in stretch.pieces:
        first = -(-max(piece.start - skipped, 0) // hop)
        energy = hilbert_spectrum(
            modes.padded[:-1, skipped + first * hop : piece.stop],
            stretch.rate,
            frequency_step=step,
            max_frequency=options.top,
            time_step=hop / stretch.rate,
        ).energy
        # A sine's power is half its squared amplitude: this puts both spectra on one scale.
        blurred = _blurred(energy / 2 / step, options.smoothing)
        blurred = _blurred(blurred.T, 2 * options.smoothing).T
        density[:, first : first + blurred.shape[1]] = blurred
    return _spectrum(density[:, stretch.lead // hop :][:, :count], stretch, options, hop)


def fourier(stretch: PaddedTrace, options: SpectrumOptions) -> Spectrum:
    """Compute a spectrogram in Hann windows of 1 s, blank where one would reach into a gap."""
    hop, count = _columns(stretch, options)
    length = max(round(_FOURIER_SECONDS * stretch.rate), 4)
    taper = np.hanning(length)
    starts = stretch.lead + np.arange(count) * hop + (hop - length) // 2
    frames = sliding_window_view(stretch.samples, length)
    frames = frames[starts.clip(0, len(frames) - 1)]
    frequencies = np.linspace(0, options.top, _BINS + 1)
    waves = taper * np.exp(-2j * np.pi * frequencies[:, None] * np.arange(length) / stretch.rate)
    amplitudes = waves @ (frames - frames.mean(axis=1, keepdims=True)).T
    density = 2 * np.abs(amplitudes) ** 2 / (stretch.rate * (taper**2).sum())
    density[frequencies > stretch.rate / 2] *= 0
    return _spectrum(density, stretch, options, hop)


def _blurred(picture: np.ndarray, width: float) -> np.ndarray:
    """Along the first axis, as SciPy's `gaussian_filter1d`, which would cost the window 30 MB."""
    reach = int(4 * width + 0.5)
    if not (reach and picture.size):
        return picture
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    padded = np.pad(np.ascontiguousarray(picture), ((reach, reach), (0, 0)), "symmetric")
    return sliding_window_view(padded, len(bell), axis=0) @ (bell / bell.sum())


def _columns(stretch: PaddedTrace, options: SpectrumOptions) -> tuple[int, int]:
    """Samples per column, and how many cover the page."""
    samples = len(stretch.samples) - 2 * stretch.lead
    hop = max(samples // options.columns, 1)
    return hop, max(-(-samples // hop), 1)


def _spectrum(
    density: np.ndarray, stretch: PaddedTrace, options: SpectrumOptions, hop: int
) -> Spectrum:
    start = stretch.start - 0.5 / stretch.rate
    return Spectrum(density, options.top, start, start + density.shape[1] * hop / stretch.rate)
