import pytest

from eegreview.__main__ import main
from tests.archive.loudness import loudness_model


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "腦波 archive"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def detect(folder, out, monkeypatch, capsys):
    """Runs the command with a `Loudness` model; gives its exit code, output and error lines."""

    def run(*options, paths=(folder,), into=out, **settings):
        model = loudness_model(**settings)
        monkeypatch.setattr("eegreview.cli.detect_command.resolve", lambda _: model)
        code = main(["detect", *map(str, paths), "--out", str(into), *options])
        printed = capsys.readouterr()
        return code, printed.out, printed.err.splitlines()

    return run
