import io
import json
import zipfile

import numpy as np
import pytest

from eegreview import EegReviewError
from eegreview.model_file import ModelFile, Parameters, load_model, save_model

MODEL = ModelFile(
    "default", Parameters({"a": 1}, {"x/y": np.arange(6.0).reshape(2, 3)}), {"n": "腦"}
)


@pytest.fixture
def path(tmp_path):
    save_model(MODEL, tmp_path / "m.eegmodel")
    return tmp_path / "m.eegmodel"


def rewrite(path, name, content):
    with zipfile.ZipFile(path) as archive:
        members = {each: archive.read(each) for each in archive.namelist()} | {name: content}
    with zipfile.ZipFile(path, "w") as archive:
        for each in members.items():
            archive.writestr(*each)


def test_a_model_comes_back_whole(path):
    loaded = load_model(path)
    assert (loaded.digest, loaded.card) == (MODEL.digest, MODEL.card)
    np.testing.assert_array_equal(loaded.parameters.arrays["x/y"], MODEL.parameters.arrays["x/y"])


def test_any_damaged_byte_is_refused_or_harmless(path):
    whole = path.read_bytes()
    for position in range(len(whole)):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 0x55]) + whole[position + 1 :])
        try:
            outcome = load_model(path).digest
        except EegReviewError as error:
            outcome = MODEL.digest if str(path) in str(error) else error
        assert outcome == MODEL.digest, position


def test_a_pickled_array_is_refused(path):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{}], dtype=object))
    rewrite(path, "x/y.npy", buffer.getvalue())
    with pytest.raises(EegReviewError, match="not plain numbers"):
        load_model(path)


def test_an_array_that_claims_terabytes_is_refused(path):
    buffer = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    np.lib.format.write_array_header_1_0(buffer, header)
    rewrite(path, "x/y.npy", buffer.getvalue())
    with pytest.raises(EegReviewError, match="wrong length"):
        load_model(path)


def test_a_newer_format_asks_for_an_upgrade(path):
    rewrite(path, "model.json", json.dumps({"format": "eegreview-model", "version": 2}))
    with pytest.raises(EegReviewError, match="newer eegreview"):
        load_model(path)
