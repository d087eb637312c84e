"""The shipped cleaning beside MNE's ICA, on people who were not used in fitting.

python -m benchmarks.cleaning ../shared/data
"""

import sys
import time
import warnings
from pathlib import Path

import mne
import numpy as np
from scipy.signal import find_peaks
from threadpoolctl import threadpool_limits

from eegreview import open_recording
from eegreview.cleaning.analysis import PASS_BAND
from eegreview.cleaning.cleaned import cleaned
from eegreview.cleaning.cleaner import CleaningSettings
from eegreview.cleaning.leads import scalp_leads
from eegreview.cleaning.mixture import CleaningModel
from eegreview.detection.examples import Truth
from eegreview.recording.filters import Filters, apply_filters
from eegreview.recording.memory import recording_from_arrays
from eegreview.simulation import artifacts
from eegreview.training.cleaning_mixture import fitted_and_held_out

SETTINGS = CleaningSettings(CleaningModel.load())


def scalp_of(recording):
    leads = scalp_leads(recording)
    samples = recording.read_many(leads.indices, 0, recording.span)
    return samples, [recording.channels[index].label for index in leads.indices], leads.rate


def by_cca(samples, labels, rate):
    recording = cleaned(recording_from_arrays(samples, labels, rate), SETTINGS)
    return recording.read_many(range(len(labels)), 0, recording.span)


def by_ica(samples, labels, rate):
    """MNE's documented recipe: FastICA on a 1 Hz high-pass, then its eye and muscle finders."""
    raw = mne.io.RawArray(samples * 1e-6, mne.create_info(labels, rate, "eeg"))
    raw.set_montage("standard_1020", match_case=False, on_missing="ignore")
    raw.filter(0.1, 50, method="iir")
    high_passed = raw.copy().filter(1, None, method="iir")
    ica = mne.preprocessing.ICA(random_state=0).fit(high_passed)
    frontal = [label for label in labels if label.upper().startswith(("FP", "F7", "F8"))]
    ica.exclude = ica.find_bads_eog(raw, frontal)[0] + ica.find_bads_muscle(high_passed)[0]
    return ica.apply(raw).get_data() * 1e6


def decibels_gained(method, clean, dirty, labels, rate):
    before, after = (
        np.sum(apply_filters(samples - clean, rate, PASS_BAND) ** 2)
        for samples in (dirty, method(dirty, labels, rate))
    )
    return 10 * np.log10(before / after)


def both_sides(method, recording, band=PASS_BAND):
    samples, labels, rate = scalp_of(recording)
    return [apply_filters(each, rate, band) for each in (samples, method(samples, labels, rate))]


def figures(method, data, seizures):
    folder = data / "test-only"
    k01 = open_recording(folder / "artifacts/K01_clean.edf")
    clean, labels, rate = scalp_of(k01)
    dirty = scalp_of(open_recording(folder / "artifacts/K01_contaminated.edf"))[0]
    yield "K01: error energy down, dB", decibels_gained(method, clean, dirty, labels, rate)

    for size in (1, 2, 4):
        gains, heights = [], []
        for rng in map(np.random.default_rng, range(5)):
            added = np.zeros_like(clean)
            for _ in range(4):
                burst = artifacts.muscle(rng, rate, rng.uniform(2, 6)).scaled(size)
                burst.add_to(added, labels, rng.uniform(0, 24))
            gains.append(decibels_gained(method, clean, clean + added, labels, rate))
            worst = apply_filters(added, rate, PASS_BAND)[added.std(axis=1).argmax()]
            heights.append(worst[np.abs(worst) > 0.01].std())
        name = f"simulated muscle of {np.median(heights):.0f} µV RMS on K01_clean"
        yield f"{name}: down, dB (median of 5)", np.median(gains)

    correlations = [np.corrcoef(*pair)[0, 1] for pair in zip(*both_sides(method, k01), strict=True)]
    yield "K01_clean: correlation (mean over channels)", np.mean(correlations)

    e01 = open_recording(folder / "artifacts/E01_tutorial.edf")
    before, after = (samples[0] for samples in both_sides(method, e01, Filters(1, 30)))
    blinks = find_peaks(before, height=100, distance=64)[0]
    yield (
        f"E01: height left of {len(blinks)} blinks at FPz",
        np.median(after[blinks] / before[blinks]),
    )

    kept = []
    for trial in map(open_recording, sorted(folder.glob("spikes/*.edf"))):
        mark = slice(*(round(t * trial.channels[0].rate) for t in (1.7, 2.3)))
        before, after = (np.ptp(each[:, mark], axis=1) for each in both_sides(method, trial))
        kept.append(after[before.argmax()] / before.max())
    yield f"amplitude kept of {len(kept)} marked spikes (median)", np.median(kept)

    for name, chosen in seizures.items():
        if method is by_cca or "referential" in name:
            sides = [both_sides(method, seizure, Filters(2, 12)) for seizure in chosen]
            kept = [after.std() / before.std() for before, after in sides]
            yield f"2-12 Hz kept of {len(kept)} {name} seizures (median)", np.median(kept)
            yield f"2-12 Hz kept of {len(kept)} {name} seizures (least)", min(kept)


def seconds_taken(method, recordings):
    arrays = [scalp_of(recording) for recording in recordings]
    began = time.process_time()
    for each in arrays:
        method(*each)
    return time.process_time() - began


def main(data):
    held_out = fitted_and_held_out(data)[1]
    seizing = [each.recording for each in held_out if each.labelled(Truth.SEIZURE)]
    seizures = {
        "referential": [each for each in seizing if "siena" in each.path.parts],
        "bipolar": [each for each in seizing if "chbmit" in each.path.parts],
    }
    for method in (by_cca, by_ica):
        for name, value in figures(method, data, seizures):
            print(f"{method.__name__}  {name}: {value:.3f}", flush=True)
    raw = [each.recording for each in held_out if "mumtaz" in each.recording.path.parts]
    ours, theirs = (seconds_taken(method, raw) for method in (by_cca, by_ica))
    print(f"{sum(each.span for each in raw) / ours:.0f} times real time")
    print(f"{theirs / ours:.1f} times as fast as ICA")


if __name__ == "__main__":
    mne.set_log_level("ERROR")
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
