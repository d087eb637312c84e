from dataclasses import replace
from datetime import datetime

import edfio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegreview import EegReviewError, open_recording
from eegreview.errors import Cancelled
from eegreview.recording.export import write_annotations, write_edf
from eegreview.recording.formats.edf import read_annotation_file
from eegreview.recording.memory import recording_from_arrays
from eegreview.recording.recording import Annotation
from tests.recording.edf_files import Sig, write_test_edf

START = datetime(2021, 3, 4, 23, 59, 58, 250000)


def noise(seconds=20, rate=256, **options):
    signals = np.random.default_rng(0).normal(0, 20, (2, round(seconds * rate)))
    return signals, lambda: recording_from_arrays(signals, ["C3", "C4"], rate, **options)


def test_another_reader_gets_the_same_samples_start_and_onsets(tmp_path):
    signals, make = noise(start=START)
    marks = [Annotation(3.00390625, 1.5, "發作, left"), Annotation(11.123456, 0, "spike")]
    write_edf(make(), tmp_path / "a.edf", start=2.5, stop=12.5, annotations=marks, remark="Cleaned")
    edf = edfio.read_edf(tmp_path / "a.edf")
    assert edf.signals[1].data == pytest.approx(signals[1, 640:3200], abs=0.01)
    assert edf.startdatetime == datetime(2021, 3, 5, 0, 0, 0, 750000)
    assert [a.text for a in edf.annotations] == ["發作, left", "spike"]
    assert [a.onset for a in edf.annotations] == pytest.approx([0.50390625, 8.623456], abs=1e-9)
    assert "Cleaned" in edf.local_recording_identification


@given(st.floats(0, 9), st.floats(0.01, 30), st.sampled_from(["a.edf", "a.bdf"]))
def test_any_stretch_keeps_rates_gaps_and_samples(tmp_path_factory, start, length, name):
    folder, random = tmp_path_factory.mktemp("export"), np.random.default_rng(1)
    signals = [Sig(f"C{n}", random.integers(-9999, 9999, (10, n * 50)), gain=3) for n in (3, 4)]
    stamps = [0, 1, 2, 3, 4, 5, 6, 7, 20.5, 21.5]
    source = open_recording(write_test_edf(folder / "source.edf", signals, stamps=stamps))
    if start >= 8 and start + length <= 20.5:
        return
    written = write_edf(source, folder / name, start=start, stop=start + length)
    copy = open_recording(folder / name)
    assert [c.rate for c in copy.channels] == [150, 200]
    assert written.start <= max(start, 0 if start < 8 else 20.5) + 1e-6
    for index in (0, 1):
        expected = source.read(index, written.start, written.stop)
        assert copy.read(index, 0, copy.span) == pytest.approx(expected, abs=0.01, nan_ok=True)


def test_a_large_offset_costs_no_detail(tmp_path):
    signals, make = noise()
    signals += 250_000
    assert write_edf(make(), tmp_path / "a.edf").notes == ()
    assert open_recording(tmp_path / "a.edf").read(0, 0, 20) == pytest.approx(signals[0], abs=0.02)


@pytest.mark.parametrize("size", [3e4, 1e6, -1e9])
def test_one_huge_artifact_does_not_flatten_the_rest(tmp_path, size):
    signals, make = noise()
    signals[0, 1000:1100] += size
    written = write_edf(make(), tmp_path / "a.edf")
    copy = open_recording(tmp_path / "a.edf").read(0, 0, 20)
    assert copy[1100:] == pytest.approx(signals[0, 1100:], abs=0.3)
    assert np.all(copy[1000:1100] * np.sign(size) > 29_000)
    assert any("C3" in note and "clipped" in note for note in written.notes) == (size != 3e4)


def test_a_long_shift_of_level_is_never_clipped_away(tmp_path):
    signals, make = noise()
    signals[0, 3000:] += 200_000
    assert "steps exceed" in write_edf(make(), tmp_path / "a.edf").notes[0]
    assert open_recording(tmp_path / "a.edf").read(0, 0, 20) == pytest.approx(signals[0], abs=1.6)


@pytest.mark.parametrize(
    ("rate", "count"), [(256, 1281), (173.61, 4097), (1000, 7919), (600.615, 999)]
)
def test_awkward_lengths_keep_every_sample_and_the_rate(tmp_path, rate, count):
    signals, make = noise(count / rate, rate)
    written = write_edf(make(), tmp_path / "a.edf")
    copy = open_recording(tmp_path / "a.edf")
    assert copy.channels[0].rate == pytest.approx(rate, rel=1e-6)
    assert copy.read(0, 0, count / rate) == pytest.approx(signals[0], abs=0.01)
    assert copy.span - count / rate < 1
    assert bool(written.notes) == bool(copy.annotations) == (copy.span > count / rate + 1e-4)


def test_flat_and_missing_samples_are_written_and_named(tmp_path):
    signals, make = noise()
    signals[0], signals[1, 5:9] = 7.0, np.nan
    assert write_edf(make(), tmp_path / "a.edf").notes == (
        "C4: missing samples are written as a flat line.",
    )
    assert set(open_recording(tmp_path / "a.edf").read(0, 0, 20).round(6)) == {7.0}


def test_a_deidentified_file_holds_no_name_code_or_date(tmp_path):
    marks = [
        Annotation(1, 0, "Mrs MÜLLER (A123456) seen 04.03.2021"),
        Annotation(2, 0, "王小明醒了"),
    ]
    details = "A123456 F 02-MAY-1951 Anna_Müller 王小明"
    source = replace(noise(start=START)[1](), patient="A123456", patient_details=details)
    write_edf(source, tmp_path / "a.edf", annotations=marks, deidentify=True)
    copy = open_recording(tmp_path / "a.edf")
    assert [(a.onset, a.text) for a in copy.annotations] == [(1, "Mrs X (X) seen X"), (2, "X醒了")]
    assert (copy.patient_details, copy.date_known) == ("X X X X", False)
    assert copy.start == datetime(1985, 1, 1)


def test_many_annotations_all_fit(tmp_path):
    marks = [Annotation(n / 100, 0, "x" * (n % 90 + 1)) for n in range(2000)]
    recording = noise(start=START)[1]()
    write_edf(recording, tmp_path / "a.edf", annotations=marks)
    write_annotations(recording, tmp_path / "b.edf", marks)
    assert list(open_recording(tmp_path / "a.edf").annotations) == marks
    assert read_annotation_file(tmp_path / "b.edf") == (START, tuple(marks))
    assert len(edfio.read_edf(tmp_path / "b.edf").annotations) == 2000


def test_the_source_is_never_overwritten(tmp_path):
    path = write_test_edf(tmp_path / "a.edf")
    before = path.read_bytes()
    (tmp_path / "b.edf").hardlink_to(path)
    for target in (path, tmp_path / "b.edf"):
        with pytest.raises(EegReviewError, match="the recording itself"):
            write_edf(open_recording(path), target)
    assert path.read_bytes() == before


def test_cancelling_leaves_the_earlier_file_and_nothing_else(tmp_path):
    def cancel(fraction, message):
        if message == "Writing":
            raise Cancelled

    (tmp_path / "a.edf").write_bytes(b"earlier")
    with pytest.raises(Cancelled):
        write_edf(noise()[1](), tmp_path / "a.edf", progress=cancel)
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("a.edf", b"earlier")]


@pytest.mark.parametrize(("start", "stop"), [(30, 40), (5, 5), (np.nan, 3)])
def test_an_empty_stretch_is_refused(tmp_path, start, stop):
    with pytest.raises(EegReviewError, match="nothing is recorded"):
        write_edf(noise()[1](), tmp_path / "a.edf", start=start, stop=stop)


@pytest.mark.parametrize("name", ["other.edf", "other.vhdr", "other.eeg"])
def test_another_recording_is_never_overwritten_but_an_earlier_export_is(tmp_path, name):
    recording = noise()[1]()
    write_test_edf(tmp_path / "other.edf")
    (tmp_path / "other.vhdr").write_bytes(b"Brain Vision Data Exchange Header File Version 1.0")
    (tmp_path / "other.eeg").write_bytes(bytes(100))
    before = (tmp_path / name).read_bytes()
    with pytest.raises(EegReviewError, match="another recording"):
        write_edf(recording, tmp_path / name)
    assert (tmp_path / name).read_bytes() == before
    for stop in (10, 5):
        write_edf(recording, tmp_path / "export.edf", stop=stop)
        assert open_recording(tmp_path / "export.edf").span == stop
