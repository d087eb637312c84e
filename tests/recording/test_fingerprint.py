import os

import numpy as np
import pytest

from eegreview import open_recording
from eegreview.recording.fingerprint import fingerprint_of
from tests.recording.edf_files import Sig, write_test_edf


def ramp(records=10):
    return (np.arange(records * 100) * 7919 % 601 - 300).reshape(records, 100)


@pytest.fixture
def fingerprint(tmp_path):
    def of(signal=None, name="a.edf", **options):
        path = write_test_edf(tmp_path / name, [signal or Sig(digital=ramp())], **options)
        return open_recording(path).fingerprint

    return of


def test_its_definition_never_changes(fingerprint):
    """Stored labels are lost if either value does."""
    assert (
        fingerprint(stamps=[*range(9), 20])
        == "dd327b8a13af7feb967b0bdefc0eae0ce249a6fcea3a346cf5f785ae763c2299"
    )
    assert (
        fingerprint(Sig(digital=ramp(30_000)))
        == "7468fca284b492354b6fe4699b0250b91d06779f00a813b383357a3f7c7f1199"
    )


def test_corrections_to_the_header_and_added_annotations_keep_it(fingerprint):
    relabelled = Sig("EEG C3-Ref", ramp(), "mV", gain=0.5)
    changed = fingerprint(relabelled, "B.REC", patient="Li", texts={2: b"+2\x14seen\x14\0"})
    assert changed == fingerprint()


def test_equal_headers_and_an_equal_flat_beginning_are_not_enough(fingerprint):
    found = set()
    for records, place in [(10, 0), (10, 555), (10, 999), (30_000, -1), (30_000, -2)]:
        digital = np.zeros((records, 100), int)
        digital.flat[place] = 1
        found.add(fingerprint(Sig(digital=digital)))
    assert len(found) == 5


def test_the_same_samples_at_other_times_are_another_recording(fingerprint):
    others = [{"time": "10.20.31"}, {"record_seconds": 2}, {"stamps": [*range(9), 20]}, {}]
    assert len({fingerprint(**options) for options in others}) == 4


def test_a_long_recording_is_only_sampled():
    counts = []

    def read(indices, first, count):
        counts.append(count * len(indices))
        return np.zeros((len(indices), count))

    fingerprint_of(read, [256] * 32, [(0, 72 * 3600)], None)
    assert len(counts) == 512
    assert sum(counts) <= 2**21


def test_a_small_edit_to_a_long_file_changes_its_cache_key_and_a_move_does_not(tmp_path):
    digital = ramp(30_000)
    first = open_recording(write_test_edf(tmp_path / "a.edf", [Sig(digital=digital)]))
    key, moved = first.cache_key, open_recording(first.path.rename(tmp_path / "b.edf"))
    digital[400] = 0
    os.utime(write_test_edf(tmp_path / "c.edf", [Sig(digital=digital)]), (1, 1))
    assert moved.cache_key == key != open_recording(tmp_path / "c.edf").cache_key


def test_correcting_the_polarity_changes_the_cache_key(tmp_path):
    first = write_test_edf(tmp_path / "a.edf", [Sig(ranges=(-100, 100, -1000, 1000))])
    second = write_test_edf(tmp_path / "b.edf", [Sig(ranges=(100, -100, -1000, 1000))])
    os.utime(second, (1, 1))
    assert open_recording(first).cache_key != open_recording(second).cache_key


@pytest.mark.parametrize(("hours", "seconds"), [(1, 8), (24, 180), (72, 600)])
def test_anonymised_recordings_that_are_flat_but_for_one_stretch_differ(hours, seconds):
    def with_signal(onset, length):
        def read(indices, first, count):
            times = np.arange(first, first + count) / 256
            return np.tile((onset <= times) & (times < onset + length), (len(indices), 1))

        return fingerprint_of(read, [256] * 19, [(0, hours * 3600)], None)

    onsets = np.linspace(1, hours * 3600 - seconds - 1, 11)
    assert len({with_signal(0, 0), *(with_signal(onset, seconds) for onset in onsets)}) == 12
