import tracemalloc
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eegreview import EegReviewError, open_recording
from eegreview.recording.formats import edf_annotations, stored
from eegreview.recording.recording import Annotation
from tests.recording.edf_files import Sig, noise_records, write_test_edf


@pytest.fixture
def opened(tmp_path):
    return lambda *signals, **options: open_recording(
        write_test_edf(tmp_path / "a.edf", list(signals), **options)
    )


@given(
    counts=st.lists(st.integers(1, 40), min_size=1, max_size=4),
    pauses=st.lists(st.sampled_from([0, 0, 0, 1, 7]), min_size=1, max_size=30),
    seconds=st.sampled_from([0.1, 0.25, 1, 2, 30]),
    bdf=st.booleans(),
    chunk=st.sampled_from([16, 700, 2**20]),
    window=st.tuples(st.floats(-0.1, 1.1), st.floats(0, 1.2)),
)
def test_any_window_of_any_recording_gives_its_samples(
    tmp_path_factory, counts, pauses, seconds, bdf, chunk, window
):
    places = np.arange(len(pauses)) + np.cumsum(pauses) - pauses[0]
    random, limit = np.random.default_rng(len(pauses)), 2**23 if bdf else 2**15
    signals = [Sig(f"S{n}", random.integers(-limit, limit, (len(places), n))) for n in counts]
    path = tmp_path_factory.mktemp("edf") / "a.edf"
    write_test_edf(path, signals, stamps=places * seconds + 0.5, bdf=bdf, record_seconds=seconds)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stored, "_CHUNK_BYTES", chunk)
        recording = open_recording(path)
        assert recording.span == pytest.approx((places[-1] + 1) * seconds)
        assert len(recording.gaps) == np.count_nonzero(pauses[1:])
        start, stop = window[0] * recording.span, sum(window) * recording.span
        for index, signal in enumerate(signals):
            whole = np.full((places[-1] + 1, counts[index]), np.nan)
            whole[places] = signal.digital * 0.1
            rate = recording.channels[index].rate
            assert rate == pytest.approx(counts[index] / seconds)
            wanted = np.arange(round(start * rate), round(stop * rate))
            inside = (wanted >= 0) & (wanted < whole.size)
            expected = np.where(inside, whole.take(wanted, mode="clip"), np.nan)
            np.testing.assert_allclose(recording.read(index, start, stop), expected, atol=1e-6)


@pytest.mark.parametrize("start", [0, 3.3, 7.01, 11.5, 11.999])
def test_a_spike_keeps_its_time_wherever_the_page_starts(data, start):
    recording = open_recording(data / "formats/edf/made_mixed_rate_spike.edf")
    assert round(start * 256) + recording.read("C3", start, start + 14).argmax() == 12 * 256


def test_opening_reads_few_time_stamps_however_long_the_file(opened, monkeypatch):
    looked_at, stamp = [], edf_annotations._Stamps.stamp
    monkeypatch.setattr(
        edf_annotations._Stamps, "stamp", lambda s, r: looked_at.append(r) or stamp(s, r)
    )
    stamps = np.arange(100_000) + 60 * (np.arange(100_000) >= 77_777)
    recording = opened(Sig(digital=noise_records(100_000, 1)), stamps=stamps)
    assert recording.gaps == [(77_777, 77_837)]
    assert len(looked_at) < 40
    assert not recording.annotations_loaded


@pytest.mark.parametrize(
    ("stamps", "options", "gaps", "note"),
    [
        ([0, 1, 2, 3, 9, 10, 11, 12, 13, 14], {"reserved": "EDF+C"}, [(4, 9)], "show gaps"),
        ([0] * 10, {}, [], "cannot be read"),
        ([0, 1, 2, b"", b"junk", 8, 9, 10, b"", b""], {}, [(5, 8)], None),
        ([0, 1.001, 2, 2.999, 4, 5.001, 6, 7, 8, 9.001], {}, [], None),
        ([0, 1, 2, 3, 4, 5.01, 6.01, 7.01, 8.01, 9.01], {}, [(5, 5.01)], None),
    ],
)
def test_odd_time_stamps_give_the_true_gaps(opened, stamps, options, gaps, note):
    recording = opened(stamps=stamps, **options)
    assert recording.gaps == gaps
    assert note in recording.notes[0] if note else recording.notes == ()


def test_a_clock_set_back_loses_no_sample_and_moves_its_annotations(opened):
    recording = opened(stamps=[0, 1, 2, 3, 4, 2, 3, 4, 5, 6], texts={6: b"+3.5\x14late\x14\0"})
    assert recording.read(0, 0, 10) == pytest.approx(Sig().values)
    assert list(recording.annotations) == [Annotation(6.5, 0, "late")]
    assert "goes back at 5 s" in recording.notes[0]


def test_a_third_of_a_second_gives_a_whole_rate(opened):
    assert opened(record_seconds="0.333333").channels[0].rate == 300


@pytest.mark.parametrize(
    ("header", "start", "date_known", "noted"),
    [
        ({}, "2021-03-04 10:20:30", True, False),
        ({"time": "10:20:30"}, "2021-03-04 10:20:30", True, True),
        ({"time": " 9. 5. 0"}, "2021-03-04 09:05:00", True, True),
        ({"date": "00.00.00"}, "2021-03-04 10:20:30", True, True),
        ({"date": "04/03/21", "recording": ""}, "2021-03-04 10:20:30", True, True),
        ({"date": "31.12.99", "recording": ""}, "1999-12-31 10:20:30", True, False),
        ({"date": "31.02.21", "recording": ""}, "1985-01-01 10:20:30", False, True),
        (
            {"date": "01.01.85", "recording": "Startdate X X X X"},
            "1985-01-01 10:20:30",
            False,
            False,
        ),
        (
            {"date": "04.03.70", "recording": "Startdate 04-MAR-1970"},
            "1970-03-04 10:20:30",
            True,
            False,
        ),
        ({"time": "25.61.00"}, None, False, True),
    ],
)
def test_the_start_is_read_leniently_and_never_invented(opened, header, start, date_known, noted):
    recording = opened(**header)
    assert recording.start == (start and datetime.fromisoformat(start))
    assert (recording.date_known, bool(recording.notes)) == (date_known, noted)


@pytest.mark.parametrize(
    ("field", "patient"),
    [
        ("X X X X", ""),
        ("0 X 01-JAN-2019 No_Name", ""),
        ("MCH-02 F X Anna_Li", "MCH-02"),
        ("X F 30-DEC-1899 Anna_Li", "Anna Li"),
        ("A17 F  Anna", "A17"),
        ("X M X 王小明".encode("big5"), "王小明"),
    ],
)
def test_a_placeholder_is_no_patient(opened, field, patient):
    assert opened(patient=field, stamps=range(10)).patient == patient


@pytest.mark.parametrize("claimed", [-1, 0, 3, 99999999, "", "abc"])
def test_the_records_that_are_there_count_whatever_the_header_claims(tmp_path, claimed):
    path = write_test_edf(tmp_path / "a.edf", records=claimed)
    path.write_bytes(path.read_bytes()[:-50])
    recording = open_recording(path)
    assert recording.read(0, 0, recording.span) == pytest.approx(Sig().values[:900])
    assert len(recording.notes) == 2


def test_dummy_and_duplicate_channels_stay_in_their_places(opened):
    dummy = Sig("-", ranges=(0, 0, 0, 0))
    second = Sig("T8-P8", noise_records(seed=1))
    recording = opened(Sig("T8-P8"), dummy, second, dummy)
    assert [c.is_voltage for c in recording.channels] == [True, False, True, False]
    assert recording.read(2, 0, 10) == pytest.approx(second.values)
    assert np.isfinite(recording.read(1, 0, 10)).all()
    assert ["more than once" in recording.notes[0], "dummy" in recording.notes[1]] == [True, True]


def test_decimal_commas_and_inverted_ranges_give_the_right_sign(opened):
    recording = opened(Sig(ranges=("100,5", "-100,5", -1005, 1005)))
    assert recording.read(0, 0, 10) == pytest.approx(-Sig().values)


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        (
            b"+1\x14\x14\0-5\x14before\x14\0+99\x152\x14after\x14\0",
            [(-5, 0, "before"), (99, 2, "after")],
        ),
        (b"+1\x14\x14+1.14\x14A\x14+1.5\x150.5\x14B\x14", [(1.14, 0, "A"), (1.5, 0.5, "B")]),
        (b"+1\x14\x14with the stamp\x14\0", [(1, 0, "with the stamp")]),
        (b"+1\x14\x14\0+2\x14+5\x14two\x14\0", [(2, 0, "+5"), (2, 0, "two")]),
        (b"+1\x14\x14+5\x14\0", [(1, 0, "+5")]),
        (b"+1\x14\x14\0rubbish\x14x\x14\0+2,5\x14kept\x14\0", [(2.5, 0, "kept")]),
    ],
)
def test_each_annotation_is_kept_once_at_its_own_time(opened, entry, expected):
    recording = opened(stamps=[0, entry, *range(2, 10)])
    assert list(recording.annotations) == [Annotation(*each) for each in expected]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ({"signal_count": 9999}, "9,999 channels; the limit is 2,048"),
        ({"signal_count": 2000}, "cut short"),
        ({"signal_count": -3}, "number of signals"),
        ({"record_seconds": "1e-9"}, "samples a second; the limit"),
        ({"record_seconds": 0}, "record duration"),
        ({"record_seconds": "nan"}, "record duration"),
        ({"record_seconds": 99999999}, "days"),
        ({"stamps": [*range(9), 9e9]}, "days"),
    ],
)
def test_absurd_headers_are_refused_without_allocating(tmp_path, header, cause):
    path = write_test_edf(tmp_path / "a.edf", **header)
    tracemalloc.start()
    with pytest.raises(EegReviewError, match=rf"a\.edf: .*{cause}"):
        open_recording(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


@pytest.mark.parametrize(
    ("limit", "what"), [("MAX_GAPS", "gaps"), ("MAX_ANNOTATIONS", "annotations")]
)
def test_too_many_gaps_or_annotations_are_refused(opened, monkeypatch, limit, what):
    monkeypatch.setattr(edf_annotations, limit, 3)
    with pytest.raises(EegReviewError, match=f"{what} or more; the limit is 3"):
        opened(
            stamps=range(0, 20, 2), texts={0: b"+0\x14a\x14b\x14c\x14d\x14\0"}
        ).load_annotations()
