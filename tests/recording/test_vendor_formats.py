from datetime import UTC, timedelta
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eegreview import open_recording
from tests.recording import vendor_files as files
from tests.recording.vendor_files import NAMES, RATE, START, STEP

WITH_PAUSES = {
    "brainvision": files.brainvision,
    "brainvision by channel": partial(files.brainvision, dtype=">f4", order="VECTORIZED"),
    "brainvision as text": partial(files.brainvision, dtype=""),
    "persyst": files.persyst,
    "persyst 32": partial(files.persyst, dtype="<i4"),
    "nihon kohden": files.nihon_kohden,
    "micromed": files.micromed,
    "micromed 32": partial(files.micromed, dtype="<u4"),
    "eeglab": files.eeglab,
    "eeglab in one file": partial(files.eeglab, inside=True),
    "eeglab compressed": partial(files.eeglab, inside=True, packed=True),
}
WITH_MARKS = WITH_PAUSES | {
    "neuroscan": files.neuroscan,
    "neuroscan 32": partial(files.neuroscan, dtype="<i4"),
    "gdf 1": partial(files.gdf, version="1.25"),
    "gdf 2": files.gdf,
    "gdf 2.5": partial(files.gdf, version="2.51"),
    "curry": files.curry,
    "curry by channel": partial(files.curry, order="CHAN"),
}
ALL = WITH_MARKS | {"nicolet": files.nicolet}


def noise(channels=3, samples=800):
    return np.random.default_rng(samples).integers(-2000, 2000, (channels, samples))


@pytest.mark.parametrize("name", ALL)
@settings(max_examples=12)
@given(
    channels=st.integers(1, 5), tenths=st.integers(1, 30), window=st.tuples(*[st.floats(0, 1)] * 2)
)
def test_any_window_of_any_recording_gives_its_samples(
    tmp_path_factory, name, channels, tenths, window
):
    digital = noise(channels, 20 * tenths)
    recording = open_recording(ALL[name](tmp_path_factory.mktemp("set"), digital))
    assert [(c.label, c.rate) for c in recording.channels] == [(n, RATE) for n in NAMES[:channels]]
    assert (recording.span, recording.notes) == (pytest.approx(tenths / 10), ())
    assert recording.start == (None if "eeglab" in name else START)
    first, last = sorted(round(share * 20 * tenths) for share in window)
    read = recording.read_many(range(channels), first / RATE, last / RATE)
    np.testing.assert_allclose(read, digital[:, first:last] * STEP, atol=1e-3)


@pytest.mark.parametrize("name", WITH_MARKS)
def test_a_mark_lies_on_its_sample(tmp_path, name):
    recording = open_recording(WITH_MARKS[name](tmp_path, noise(), mark=450))
    assert [annotation.onset for annotation in recording.annotations] == [2.25]


@pytest.mark.parametrize("name", WITH_PAUSES)
def test_a_pause_over_midnight_moves_later_samples_and_marks_alike(tmp_path, name):
    digital = noise()
    recording = open_recording(WITH_PAUSES[name](tmp_path, digital, pause=(200, 60), mark=450))
    assert (recording.gaps, recording.span) == ([(1, 61)], 64)
    assert (recording.annotations[-1].onset, recording.annotations[-1].text) == (62.25, "seen")
    assert np.isnan(recording.read(0, 1, 61)).all()
    assert recording.read(2, 62.25, 64) == pytest.approx(digital[2, 450:] * STEP, abs=1e-3)


@pytest.mark.parametrize("dtype", ["<i2", "<i4"])
@pytest.mark.parametrize("channels", [1, 2, 5])
def test_neuroscan_sample_width_is_found_without_a_sample_count(tmp_path, dtype, channels):
    levels = np.arange(1, channels + 1)[:, None] * (5000 if dtype == "<i2" else 300_000)
    digital = levels + noise(channels).cumsum(axis=1) // 100
    recording = open_recording(files.neuroscan(tmp_path, digital, dtype=dtype))
    assert recording.read(0, 0, recording.span) == pytest.approx(digital[0] * STEP)


def test_samples_that_are_no_numbers_are_missing_and_named(tmp_path):
    digital = noise().astype(float)
    digital[1, 100:103] = np.nan, np.inf, -np.inf
    recording = open_recording(files.brainvision(tmp_path, digital, dtype="<f4"))
    assert np.flatnonzero(np.isnan(recording.read(1, 0, 4))).tolist() == [100, 101, 102]
    assert recording.all_notes == ["F7: some samples are not numbers, and count as missing."]


@pytest.mark.filterwarnings("ignore:The inplace keyword")
@pytest.mark.parametrize("code", ["16", "212", "24", "32", "80"])
@settings(max_examples=6)
@given(
    each=st.lists(st.integers(1, 3), min_size=1, max_size=3),
    frames=st.integers(2, 99),
    skip=st.integers(0, 9),
)
def test_wfdb_equals_physionets_own_reader(tmp_path_factory, code, each, frames, skip):
    import wfdb

    folder, count = tmp_path_factory.mktemp("wfdb"), len(each)
    signals = [noise(1, frames * n)[0] // 20 for n in each]
    signals[0][-1] = -(2 ** {"16": 15, "212": 11, "24": 23, "32": 31, "80": 7}[code])
    record = wfdb.Record(
        record_name="a",
        n_sig=count,
        fs=100,
        sig_len=frames,
        e_d_signal=signals,
        samps_per_frame=each,
        fmt=[code] * count,
        adc_gain=[50] * count,
        baseline=[3] * count,
        units=["mV"] * count,
        sig_name=NAMES[:count],
    )
    record.set_d_features(expanded=True)
    record.set_defaults()
    record.wrsamp(expanded=True, write_dir=str(folder))
    truth = wfdb.rdrecord(folder / "a", smooth_frames=False).e_p_signal
    recording = open_recording(folder / "a.dat")
    for index, n in enumerate(each):
        read = recording.read(index, skip / (100 * n), np.inf)
        np.testing.assert_allclose(read, truth[index][skip:] * 1000, atol=1e-9)


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_a_real_wfdb_record_and_its_beats_equal_physionets(data):
    import wfdb

    recording, beats = (
        open_recording(data / "ecg/208.atr"),
        wfdb.rdann(str(data / "ecg/208"), "atr"),
    )
    truth = wfdb.rdrecord(data / "ecg/208").p_signal.T * 1000
    np.testing.assert_allclose(recording.read_many([0, 1], 0, recording.span), truth, atol=1e-9)
    found = [(round(a.onset * 360), a.text[0]) for a in recording.annotations]
    assert found == list(zip(beats.sample, beats.symbol, strict=True))


@pytest.mark.parametrize("dated", [True, False])
def test_fif_times_count_from_the_first_sample_and_pauses_are_gaps(tmp_path, dated):
    import mne

    volts = noise() * 1e-7
    raw = mne.io.RawArray(volts, mne.create_info(NAMES[:3], RATE, "eeg"), 1000, verbose="error")
    raw.set_meas_date(START.replace(tzinfo=UTC) if dated else None)
    raw.set_annotations(mne.Annotations([1, 2.25], [1, 0.5], ["BAD_ACQ_SKIP", "seen"]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    recording = open_recording(tmp_path / "a_raw.fif")
    assert recording.start == (START + timedelta(seconds=5) if dated else None)
    assert (recording.gaps, [a.onset for a in recording.annotations]) == ([(1, 2)], [2.25])
    assert recording.read(1, 2, 4) == pytest.approx(volts[1, 400:] * 1e6, rel=1e-6)


def test_an_eeglab_file_of_matlab_7_3_is_read(tmp_path):
    import h5py

    with h5py.File(tmp_path / "a.set", "w", userblock_size=512) as file:
        for name, value in {"nbchan": [[3]], "srate": [[RATE]], "data": noise().T}.items():
            file.create_dataset(name, data=np.array(value, float)).attrs["MATLAB_class"] = (
                np.bytes_("double")
            )
    with (tmp_path / "a.set").open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    assert open_recording(tmp_path / "a.set").read(2, 0, 4) == pytest.approx(noise()[2])


def test_fif_text_beyond_latin_1_reads_as_it_was_typed(tmp_path):
    import mne

    raw = mne.io.RawArray(np.zeros((1, 500)), mne.create_info(["Cz"], 100, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([2.5], [0], ["發作 R&D é &amp;"]))
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    (annotation,) = open_recording(tmp_path / "a_raw.fif").annotations
    assert (annotation.onset, annotation.text) == (2.5, "發作 R&D é &amp;")
