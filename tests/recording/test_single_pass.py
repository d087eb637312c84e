import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from eegreview.detection.block_measures import BlockMeasure, measure_together, measured_blocks
from eegreview.detection.methods import DetectionModel
from eegreview.detection.scan_cache import cached_scan
from eegreview.electrodes import TEN_TWENTY
from eegreview.quality.assessment import assess, read_good_traces
from eegreview.recording.buffered import buffered
from eegreview.recording.cache import ResultCache, erase_results
from eegreview.recording.derivation import derive_pair
from eegreview.recording.filters import Filters, resample, resampling_ratio
from eegreview.recording.memory import ArraySource, recording_from_arrays
from eegreview.recording.recording import Piece
from eegreview.recording.standard_pairs import LONGITUDINAL_PAIRS
from eegreview.simulation.background import ongoing
from eegreview.trends.scan import TRENDS, measure_trends


def eeg(rate, seconds, seed=0):
    signals = ongoing(np.random.default_rng(seed), rate, seconds, 24).on(TEN_TWENTY)
    return 20 * signals / signals.std()


def as_file(signals, rate=128, **options):
    return replace(recording_from_arrays(signals, TEN_TWENTY, rate, **options), format="EDF")


@pytest.fixture
def samples_read(monkeypatch):
    counts, read = [], ArraySource.read
    monkeypatch.setattr(ArraySource, "read", lambda *a: counts.append(len(a[1]) * a[3]) or read(*a))
    return counts


@pytest.mark.parametrize(("rate", "new_rate"), [(256, 128), (200, 128), (100, 128), (173.61, 64)])
@pytest.mark.parametrize("count", [1, 7, 1001])
def test_resampling_gives_the_values_of_scipy(rate, new_rate, count):
    signals, ratio = (
        np.random.default_rng(0).normal(size=(2, count)),
        resampling_ratio(rate, new_rate),
    )
    expected = resample_poly(signals, ratio.numerator, ratio.denominator, -1, padtype="edge")
    np.testing.assert_allclose(resample(signals, rate, new_rate), expected, atol=1e-12)


@pytest.mark.parametrize("rate", [100, 250, 256])
def test_the_shared_spectrum_gives_the_ordinary_traces_around_every_kind_of_fault(rate):
    signals = eeg(rate, 130) + np.arange(19)[:, None] * 1e3
    signals[3, 20 * rate : 31 * rate] = 5.0
    signals[7, 70 * rate + 3] = np.nan
    signals[11, 100 * rate] = 1e12
    recording = as_file(signals, rate, segments=[(0, 50.5), (60.5, 140)])
    assert assess(recording, 0, 140).faults.any()
    pairs, scanned = [derive_pair(recording, *p) for p in LONGITUDINAL_PAIRS], buffered(recording)
    for filters in (Filters(0.7, None, (50.0, 60.0)), Filters(None, 30.0, clinical=True)):
        for new_rate in (rate, 128, 64):
            fast = read_good_traces(scanned, pairs, -1.5, 141, filters, new_rate)
            ordinary = read_good_traces(recording, pairs, -1.5, 141, filters, new_rate)
            assert fast.dtype == np.float32
            # Polyphase resampling leaves a ripple on a constant level, and the spectrum none.
            np.testing.assert_allclose(
                fast, ordinary, atol=0.05, rtol=2e-3 * (not filters.low) + 1e-5
            )


def test_quality_detection_and_trends_read_each_sample_once(samples_read):
    signals = eeg(128, 330)
    recording = as_file(signals)
    list(cached_scan(recording, DetectionModel.shipped("default"), along=[TRENDS]))
    assert sum(samples_read) == signals.size
    assert np.isfinite(measure_trends(recording).measures.power).all()
    assert sum(samples_read) == signals.size


def test_a_buffer_does_not_travel_to_a_worker():
    scanned = buffered(as_file(eeg(128, 30)))
    before = len(pickle.dumps(scanned))
    scanned.read(0, 0, 30)
    assert len(pickle.dumps(scanned)) < before + 1000


def test_a_measure_is_made_once_for_each_block_and_version():
    recording, starts = as_file(eeg(128, 20), segments=[(0, 10), (700, 710)]), []

    def measure(scanned, start, stop):
        starts.append(start)
        return {
            "peak": np.nanmax(scanned.read(0, start, stop), keepdims=True),
            "none": np.empty((0, 3)),
        }

    measure_together(recording, [BlockMeasure("peaks", 1, measure)])
    found = dict(measured_blocks(recording, BlockMeasure("peaks", 1, measure)))
    assert starts == [0, 600]
    assert found[600, 710]["peak"] == recording.read(0, 700, 710).max()
    assert found[0, 300]["none"].shape == (0, 3)
    measure_together(recording, [BlockMeasure("peaks", 2, measure)])
    assert starts == [0, 600, 0, 600]


def test_erasing_removes_a_recording_its_studies_and_what_is_unclaimed(home):
    erased, other, third = (as_file(eeg(128, 4, seed)) for seed in range(3))
    study = replace(third, pieces=(Piece(third, 0), Piece(erased, 10)))
    caches = [ResultCache(each, "peaks") for each in (erased, study, other)]
    for cache in caches:
        cache.save(0, 4, {"peak": np.ones(1)})
    (earlier := home / "cache" / "scores" / "of an earlier release").mkdir(parents=True)
    erase_results([erased.fingerprint])
    assert [cache.load(0, 4) is not None for cache in caches] == [False, False, True]
    assert not earlier.exists()


def test_the_page_and_the_scan_share_the_quality_that_either_has_assessed(samples_read):
    signals = eeg(128, 200)
    signals[3, 20 * 128 : 40 * 128] = 0
    scanned, shown = as_file(signals), as_file(signals)
    assessed = assess(buffered(scanned, on_disk=True), 0, 200)
    samples_read.clear()
    assert np.array_equal(assess(shown, 0, 200, on_disk=True).faults, assessed.faults)
    assert assessed.faults[25].any()
    assert not samples_read
