import csv

import edfio
import numpy as np
import pytest

from eegreview.__main__ import main
from tests.heart.leads import RATE, lead, regular

TIMES = regular(30, early=[20])


def write(path, label="EKG", unit="uV"):
    signal = edfio.EdfSignal(lead(30, TIMES, [20]), RATE, label=label, physical_dimension=unit)
    edfio.Edf([signal]).write(path)
    return str(path)


@pytest.mark.parametrize("model", [[], ["--model", "wavelet-pnn"]])
def test_it_writes_each_r_peak_and_its_symbol(tmp_path, model):
    out = tmp_path / "心 跳.tsv"
    assert main(["beats", write(tmp_path / "病人 1.edf"), "--out", str(out), *model]) == 0
    rows = list(csv.DictReader(out.read_text("utf-8").splitlines(), delimiter="\t"))
    np.testing.assert_allclose([float(row["onset"]) for row in rows], TIMES, atol=0.02)
    assert "".join(row["type"] for row in rows) == 20 * "N" + "V" + 16 * "N"


def test_without_a_lead_it_fails_in_one_line_and_keeps_the_old_table(tmp_path, capsys):
    file, out = write(tmp_path / "a.edf", "Cz"), tmp_path / "beats.tsv"
    out.write_bytes(b"old")
    assert main(["beats", file, "--out", str(out)]) == 1
    assert capsys.readouterr().err == f"eegreview: {file}: no channel is an ECG lead\n"
    assert out.read_bytes() == b"old"
    assert main(["beats", file, "--out", str(out), "--channel", "Cz"]) == 0


def test_it_never_writes_over_the_recording(tmp_path):
    file = write(tmp_path / "a.edf")
    before = (tmp_path / "a.edf").read_bytes()
    assert main(["beats", file, "--out", file]) == 1
    assert (tmp_path / "a.edf").read_bytes() == before


def test_it_never_writes_over_a_table_of_labels(tmp_path):
    file, labels = write(tmp_path / "a.edf"), tmp_path / "a_events.tsv"
    labels.write_bytes(content := b"onset\tduration\teventType\n3\t12\tsz\n")
    assert main(["beats", file, "--out", str(labels)]) == 1
    assert labels.read_bytes() == content


@pytest.mark.parametrize(("label", "unit"), [("ECG", "adu"), ("II", "uV"), ("Lead I", "uV")])
def test_a_lead_in_an_unknown_unit_or_named_for_its_limbs_is_read(tmp_path, label, unit):
    out = tmp_path / "beats.tsv"
    assert main(["beats", write(tmp_path / "a.edf", label, unit), "--out", str(out)]) == 0
    np.testing.assert_allclose(np.loadtxt(out, skiprows=1, usecols=0), TIMES, atol=0.02)
