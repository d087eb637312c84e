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
        == "ae774585fa5f11b13334cd7a1ac888773f7fe2daea78428b8281816fbfbdfbe9"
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
    assert len(counts) == 64
    assert sum(counts) <= 2**21


def test_a_small_edit_to_a_long_file_changes_its_cache_key_and_a_move_does_not(tmp_path):
    digital = ramp(30_000)
    first = open_recording(write_test_edf(tmp_path / "a.edf", [Sig(digital=digital)]))
    key, moved = first.cache_key, open_recording(first.path.rename(tmp_path / "b.edf"))
    digital[400] = 0
    os.utime(write_test_edf(tmp_path / "c.edf", [Sig(digital=digital)]), (1, 1))
    assert moved.cache_key == key != open_recording(tmp_path / "c.edf").cache_key
