"""Trains the shipped beat models.

python -m eegreview.training.beat_models ../shared/data/ecg/mitbih_beats.npz models
"""

import argparse
from pathlib import Path

from eegreview.heart.classifiers import BEAT_METHODS, BeatModel
from eegreview.heart.labelled import read_mitbih_beats
from eegreview.model_file import SUFFIX, save_model

_CARD = {
    "source": "MIT-BIH Arrhythmia Database 1.0.0 (Moody and Mark 2001, ODC-By), with its labels",
    "limits": "Only ventricular beats are recognised reliably in patients that it has not seen.",
}


def write_beat_models(labelled_beats: Path, folder: Path) -> None:
    beats = read_mitbih_beats(labelled_beats)
    for method in BEAT_METHODS:
        file = BeatModel.fit(method, beats).to_file({"name": method, **_CARD})
        save_model(file, folder / f"{method}{SUFFIX}", private=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Train the shipped beat models.")
    parser.add_argument("labelled_beats", type=Path)
    parser.add_argument("folder", type=Path)
    write_beat_models(**vars(parser.parse_args()))
