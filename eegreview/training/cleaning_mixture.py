"""Makes the shipped cleaning model: `python -m eegreview.training.cleaning_mixture DATA OUT`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from eegreview.cleaning.fitting import fit_cleaning
from eegreview.cleaning.mixture import METHOD
from eegreview.detection.examples import Example, Truth
from eegreview.model_file import ModelFile, save_model
from eegreview.progress import no_progress
from eegreview.training.folds import patient_folds
from eegreview.training.labels import examples_from


def fitted_and_held_out(data: Path) -> tuple[list[Example], list[Example]]:
    """A quarter of the people never reach the mixture, so that it can be measured as shipped."""
    return patient_folds(examples_from([data / "seizures", data / "background"]), 4)[0]


def fit(examples: Sequence[Example]) -> ModelFile:
    seizures = [each.recording for each in examples if each.labelled(Truth.SEIZURE)]
    backgrounds = [each.recording for each in examples if not each.labelled(Truth.SEIZURE)]
    model = fit_cleaning(backgrounds, seizures, no_progress)
    return ModelFile(METHOD, model.to_parameters(), {"name": METHOD})


if __name__ == "__main__":
    data, out = map(Path, sys.argv[1:])
    save_model(fit(fitted_and_held_out(data)[0]), out, private=False)
