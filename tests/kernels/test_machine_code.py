import subprocess
import sys

import numpy as np
import pytest

from eegreview.errors import EegReviewError
from eegreview.kernels import catalogue, machine_code
from eegreview.kernels.kernel import Kernel
from eegreview.kernels.processors import runnable_kinds

SERIES = np.array([[5.0, 1, np.nan, 4, 2, 3]])
MEDIANS = [[5, 5, 4, 4, 3, 3]]


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """Two empty places for machine code."""
    places = [tmp_path / "first", tmp_path / "second"]
    monkeypatch.setattr(machine_code, "kernel_cache_dirs", lambda: places)
    monkeypatch.setattr(machine_code, "_LOADED", {})
    return places


def medians():
    """As a new process would get them."""
    machine_code._LOADED.clear()
    known, out = catalogue.running_quantile, np.empty(SERIES.shape)
    Kernel(known.module, known.name, *known.parameters)(SERIES, 1, 0.5, np.empty((2, 4)), out)
    return out.tolist()


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("kernel", catalogue.KERNELS, ids=lambda kernel: kernel.name)
def test_every_kernel_has_machine_code(kernel):
    assert machine_code.address_of(kernel.module, kernel.name)


@pytest.mark.parametrize("processor", runnable_kinds())
def test_the_code_for_each_kind_of_processor_runs(folders, monkeypatch, processor):
    monkeypatch.setattr(machine_code, "runnable_kinds", lambda: [processor])
    assert medians() == MEDIANS
    assert [path.stem for path in files_in(folders[0])] == [f"quantiles-{processor}"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux uses the system's linker")
def test_without_a_linker_the_code_is_linked_in_memory(folders, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert medians() == MEDIANS
    assert [path.suffix for path in files_in(folders[0])] == [".o"]
    assert machine_code._LOADED["quantiles"]


def test_code_is_compiled_once_and_again_when_it_is_damaged(folders):
    medians()
    (path,) = files_in(folders[0])
    whole, made = path.read_bytes(), path.stat().st_mtime_ns
    assert (medians(), path.stat().st_mtime_ns) == (MEDIANS, made)
    path.unlink()
    path.write_bytes(whole[: len(whole) // 2])
    assert medians() == MEDIANS
    assert len(path.read_bytes()) == len(whole)


def test_a_place_that_cannot_be_written_is_passed_over_and_with_none_numba_runs_it(folders):
    folders[0].touch()
    assert medians() == MEDIANS
    assert len(files_in(folders[1])) == 1
    folders[1] = folders[0]
    assert medians() == MEDIANS
    assert machine_code._LOADED == {"quantiles": None}


def test_an_installed_program_without_its_code_says_so(folders, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(machine_code, "shipped_kernels_dir", lambda: folders[0])
    with pytest.raises(EegReviewError, match="is damaged; install eegreview again"):
        medians()


@pytest.mark.parametrize("series", [SERIES.astype("f"), SERIES[0], SERIES[:, ::2]])
def test_an_array_of_another_type_shape_or_order_is_refused(series):
    with pytest.raises(TypeError, match="running_quantile needs a contiguous"):
        catalogue.running_quantile(series, 1, 0.5, np.empty((2, 4)), np.empty(series.shape))


def test_scanning_and_the_hilbert_spectrum_load_neither_numba_nor_scipy():
    program = """
import sys
from eegreview.background.scan import BACKGROUND, measure_eeg
from eegreview.detection.marks import events_from
from eegreview.detection.methods import DetectionModel
from eegreview.detection.scan_cache import cached_scan
from eegreview.detection.scores import joined
from eegreview.findings.delta_measures import DELTA_MEASURE
from eegreview.hht.picture import SpectrumOptions, hilbert
from eegreview.hht.trace_modes import PaddedTrace, decompose
from eegreview.recording.memory import recording_from_arrays
from eegreview.trends.scan import TRENDS
from eegreview.electrodes import TEN_TWENTY
import numpy as np

signals = 20 * np.random.default_rng(0).normal(size=(19, 60 * 128))
recording = recording_from_arrays(signals, TEN_TWENTY, 128)
model, along = DetectionModel.shipped("default"), [TRENDS, DELTA_MEASURE, BACKGROUND]
events_from(joined(list(cached_scan(recording, model, along=along))), recording)
measure_eeg(recording)
hilbert(decompose(PaddedTrace(signals[0], 128, 0, 128)), SpectrumOptions())
print(*{"numba", "scipy"} & set(sys.modules))
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ran.stdout.strip(), ran.stderr) == ("", "")
