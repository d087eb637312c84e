"""What `read` does at the edges: odd ranges, and files that change under it."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from eegreview import EegReviewError, open_recording
from tests.recording.edf_files import Sig, noise_records, write_test_edf


@pytest.fixture
def path(tmp_path):
    return write_test_edf(tmp_path / "a.edf")


def test_infinite_bounds_stand_for_the_ends(path):
    assert open_recording(path).read("C3", -np.inf, np.inf) == pytest.approx(Sig().values)


@pytest.mark.parametrize(("start", "stop"), [(5, 5), (7, 2), (1e300, 0), (np.inf, np.inf)])
def test_an_empty_range_gives_no_samples(path, start, stop):
    assert open_recording(path).read(0, start, stop).shape == (0,)


@pytest.mark.parametrize(("start", "stop"), [(np.nan, 1), (0, np.nan), (0, 1e12), (-1e308, 1e308)])
def test_an_absurd_range_is_refused(path, start, stop):
    with pytest.raises(EegReviewError, match=r"a\.edf: cannot read"):
        open_recording(path).read(0, start, stop)


@pytest.mark.parametrize("channel", ["Cz", 1, -1])
def test_an_unknown_channel_is_named(path, channel):
    with pytest.raises(EegReviewError, match="no channel"):
        open_recording(path).read(channel, 0, 1)


@pytest.mark.parametrize(
    "change",
    [
        lambda path: path.unlink(),
        lambda path: os.truncate(path, 700),
        lambda path: os.utime(write_test_edf(path, [Sig(digital=noise_records(seed=1))]), (1, 1)),
    ],
)
def test_a_file_that_goes_or_changes_gives_an_error_and_no_wrong_samples(path, change):
    recording = open_recording(path)
    change(path)
    with pytest.raises(EegReviewError, match=r"a\.edf"):
        recording.read(0, 5, 6)


def test_a_file_that_comes_back_or_grows_is_read_again(path, monkeypatch, home):
    monkeypatch.chdir(path.parent)
    recording, content = open_recording(path.name), path.read_bytes()
    monkeypatch.chdir(home)
    path.unlink()
    path.write_bytes(content + bytes(200))
    assert recording.read(0, 0, 10) == pytest.approx(Sig().values)


def test_threads_do_not_disturb_one_another(path):
    recording = open_recording(path)
    with ThreadPoolExecutor(4) as pool:
        seconds = list(pool.map(lambda n: recording.read(0, n % 10, n % 10 + 1), range(100)))
    assert np.hstack(seconds) == pytest.approx(np.tile(Sig().values, 10))
