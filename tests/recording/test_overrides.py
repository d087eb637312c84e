import json
import pickle

import pytest

from eegreview import EegReviewError, open_recording
from eegreview.recording.derivation import derive_pair
from eegreview.recording.export import write_edf
from eegreview.recording.overrides import Overrides, overrides_of, remember_overrides, set_bad
from tests.recording.edf_files import Sig, noise_records, write_test_edf


def write(path, labels=("Ch1-LE", "F7-LE"), seed=0):
    return write_test_edf(path, [Sig(label, noise_records(seed=seed), "mV") for label in labels])


def test_a_unit_follows_the_recording_when_it_is_renamed_and_no_other(tmp_path):
    first = open_recording(write(tmp_path / "a.edf"))
    content = first.path.read_bytes()
    remember_overrides(first, Overrides(units={1: "µV"}))
    again = pickle.loads(pickle.dumps(open_recording(first.path.rename(tmp_path / "b.edf"))))
    assert again.read(1, 0, 10) == pytest.approx(Sig().values)
    assert again.read(0, 0, 10) == pytest.approx(Sig().values * 1000)
    assert (again.channels[1].doubt, again.path.read_bytes()) == ("", content)
    assert overrides_of(open_recording(write(tmp_path / "c.edf", seed=1))) == Overrides()


def test_a_label_keeps_its_reference_and_holds_for_the_same_headbox_only(tmp_path):
    remember_overrides(open_recording(write(tmp_path / "a.edf")), Overrides(labels={0: "fp1"}))
    same = open_recording(write(tmp_path / "b.edf", seed=1))
    assert derive_pair(same, "Fp1", "F7").terms == ((0, 1), (1, -1))
    assert "Labels are read as you mapped them: Ch1-LE as fp1." in same.all_notes
    assert open_recording(write(tmp_path / "c.edf", ("Ch1-LE", "F8"), 2)).channels[0].role == ""


def test_overrides_change_the_digest_but_not_the_fingerprint_and_can_be_undone(tmp_path):
    recording = open_recording(write(tmp_path / "a.edf"))
    choices = [Overrides(frozenset({1})), Overrides(units={0: "V"}), Overrides(labels={1: "Other"})]
    changed = [recording]
    for overrides in [*choices, Overrides()]:
        changed.append(remember_overrides(changed[-1], overrides))
        assert overrides_of(open_recording(recording.path)) == overrides
    assert len({each.fingerprint for each in changed}) == 1
    assert len({each.overrides_digest for each in changed}) == 4
    assert changed[-1].channels == recording.channels


def test_setting_the_unit_makes_an_unknown_one_eeg_also_in_an_export(tmp_path):
    recording = open_recording(write_test_edf(tmp_path / "a.edf", [Sig("7", unit="counts")]))
    changed = remember_overrides(recording, Overrides(units={0: "µV"}, labels={0: "T3"}))
    write_edf(changed, tmp_path / "b.edf")
    channel = open_recording(tmp_path / "b.edf").channels[0]
    assert (changed.channels[0].role, channel.label, channel.unit) == ("T7", "T7", "uV")


def test_a_chosen_code_page_replaces_the_guess(tmp_path):
    path = write_test_edf(tmp_path / "a.edf", texts={1: b"+1\x14%b\x14\0" % "발작".encode("cp949")})
    remember_overrides(open_recording(path), Overrides(code_page="cp949"))
    assert open_recording(path).annotations[0].text == "발작"


def test_format_version_1_is_read(tmp_path, home):
    recording = open_recording(write(tmp_path / "a.edf"))
    stored = '{"version": 1, "bad": [1], "units": {"0": "µV"}, "labels": {"0": "Fp1"}}'
    (home / "channels" / f"{recording.fingerprint}.json").write_text(stored, "utf-8")
    expected = Overrides(frozenset({1}), {0: "µV"}, {0: "Fp1"})
    assert overrides_of(open_recording(recording.path)) == expected


@pytest.mark.parametrize(
    ("content", "cause"), [(json.dumps({"version": 2}), "newer"), ("{", "damaged")]
)
def test_newer_or_damaged_settings_are_named_and_left_untouched(tmp_path, home, content, cause):
    recording = open_recording(write(tmp_path / "a.edf"))
    settings = home / "channels" / f"{recording.fingerprint}.json"
    settings.write_text(content, "utf-8")
    assert cause in open_recording(recording.path).notes[0]
    with pytest.raises(EegReviewError, match=cause):
        set_bad(recording, 0)
    assert settings.read_text("utf-8") == content


@pytest.mark.parametrize("repaired", [Sig(unit="mV", gain=0.0001), Sig(unit="uV")])
def test_a_unit_is_not_corrected_again_in_a_copy_with_a_repaired_header(tmp_path, repaired):
    wrong = open_recording(write_test_edf(tmp_path / "a.edf", [Sig(unit="mV")]))
    remember_overrides(wrong, Overrides(frozenset({0}), units={0: "µV"}))
    copy = open_recording(write_test_edf(tmp_path / "b.edf", [repaired]))
    assert copy.channels[0].bad
    for recording in (copy, open_recording(wrong.path)):
        assert recording.read(0, 0, 10) == pytest.approx(Sig().values, abs=0.01)
