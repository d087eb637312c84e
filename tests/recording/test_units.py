import edfio
import pytest

from eegreview import open_recording
from tests.recording.edf_files import Sig, write_test_edf

MICRO = ["uV", "uv", "UV", "µV", "μV", b"\xb5V", b"\xb5v", "microV", " uV", "uVolt", "[uV]", "Uv"]
MICRO += ["μV".encode(encoding) for encoding in ("sjis", "gbk", "big5")] + ["µV".encode("cp437")]


@pytest.fixture
def opened(tmp_path):
    return lambda *signals: open_recording(write_test_edf(tmp_path / "a.edf", list(signals)))


@pytest.mark.parametrize(
    ("unit", "gain"),
    [*((unit, 0.1) for unit in MICRO), ("mV", 1e-4), ("MV", 1e-4), ("V", 1e-7), ("nV", 100)],
)
def test_every_spelling_of_a_voltage_is_read_as_microvolts(opened, unit, gain):
    recording = opened(Sig(unit=unit, gain=gain))
    assert recording.read(0, 0, 10) == pytest.approx(Sig().values, abs=1e-9)
    assert (recording.channels[0].kind, recording.channels[0].doubt) == ("eeg", "")


def test_the_sample_with_odd_units_holds_one_voltage_throughout(data):
    recording = open_recording(data / "formats/edf/made_odd_units.edf")
    for index in range(1, 8):
        assert recording.read(index, 0, 10) == pytest.approx(recording.read(0, 0, 10), abs=0.11)
    assert recording.read("inverted", 0, 10) == pytest.approx(
        edfio.read_edf(recording.path, header_encoding="latin-1").signals[8].data
    )


@pytest.mark.parametrize(
    ("label", "unit", "kind", "flagged"),
    [
        ("C3", "", "eeg", True),
        ("C3", "counts", "other", True),
        ("T1", "DegC", "other", True),
        ("Aux", "", "other", True),
        ("Aux", "%", "other", False),
        ("Temp rectal", "°C", "other", False),
        ("Event marker", "", "other", False),
    ],
)
def test_other_units_are_never_scaled_and_unknown_ones_are_flagged(
    opened, label, unit, kind, flagged
):
    recording = opened(Sig(label, unit=unit))
    assert recording.read(0, 0, 10) == pytest.approx(Sig().values)
    assert (recording.channels[0].kind, bool(recording.all_notes)) == (kind, flagged)


@pytest.mark.parametrize("label", ["C3", "Ch1", "EKG"])
@pytest.mark.parametrize(
    ("unit", "gain", "likely"), [("mV", 0.1, "µV"), ("V", 0.1, "µV"), ("uV", 1e-4, "mV")]
)
def test_an_implausible_amplitude_is_flagged_and_left_as_it_is(opened, label, unit, gain, likely):
    recording = opened(Sig(label, unit=unit, gain=gain))
    assert recording.all_notes[0].endswith(f"the values look like {likely}.")
    scale = {"mV": 1e3, "V": 1e6, "uV": 1}[unit]
    assert recording.read(0, 0, 10) == pytest.approx(Sig(gain=gain).values * scale, abs=1e-6)


def test_a_loose_or_flat_electrode_or_an_offset_casts_no_doubt_on_the_unit(opened):
    offset = Sig("C4", ranges=(199_000, 201_000, -10_000, 10_000))
    flat = Sig("Cz", Sig().digital * 0)
    loose, dead = Sig("O1", gain=50), Sig("O2", gain=1e-4)
    assert opened(Sig(), offset, flat, loose, dead).all_notes == []


def test_heavy_artifact_is_not_blamed_on_the_unit_alone(opened):
    recording = opened(Sig("C3", gain=20), Sig("C4", gain=12))
    assert recording.all_notes == [
        "C3, C4: implausibly large: heavy artifact, or the unit is not µV."
    ]
