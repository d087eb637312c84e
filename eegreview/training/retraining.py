"""Retraining from the review store. Nothing is kept until the reviewer adopts the result."""

from dataclasses import dataclass, replace

from eegreview.detection.methods import DetectionModel
from eegreview.errors import EegReviewError
from eegreview.model_file import ModelFile
from eegreview.progress import Progress, part_of
from eegreview.review.examples import stored_examples_by_recording
from eegreview.training.cards import COMPARISON
from eegreview.training.comparison import Comparison, compare
from eegreview.training.fitting import adapted
from eegreview.training.holding_out import footprint, held_out, without
from eegreview.training.library import EVERYONE, Library
from eegreview.training.versions import DETECTION, Origin, Version, shipped_version


@dataclass(frozen=True)
class Candidate:
    """A retrained model that awaits the reviewer's verdict."""

    file: ModelFile
    patient: str
    start: Version
    old: Version
    comparison: Comparison | None
    """None where there are too few decisions to tell."""
    learnt: frozenset[str]

    def adopt(self, library: Library) -> Version:
        return library.add(
            self.file, parent=self.start.name, patient=self.patient, learnt=self.learnt, adopt=True
        )


def starting_version(library: Library, method: str, patient: str) -> Version:
    """The model in use as it was before these decisions, or else this method's shipped one.

    Going back a step means that no decision counts twice, and that an undone one is unlearnt.
    """
    for whom in (patient, EVERYONE):
        version = library.in_use(DETECTION, whom)
        if version.method == method:
            own = version.origin is Origin.RETRAINED and version.patient == patient
            return (own and library.find(version.parent)) or version
    return shipped_version(method)


def retrain(method: str, patient: str, progress: Progress) -> Candidate:
    """From one patient's decisions, or `EVERYONE`'s. The result has learnt from all of them.

    The comparison is of a twin that has not seen the decisions it is judged on.
    """
    progress(0.0, "Reading decisions")
    library = Library()
    reviews = stored_examples_by_recording(patient or None)
    examples = [example for each in reviews.values() for example in each]
    if not examples:
        raise EegReviewError(
            "There is nothing to learn from yet: confirm, reject or add a spike or a seizure, "
            "or mark pages as read."
        )
    old, start = library.in_use(DETECTION, patient), starting_version(library, method, patient)
    held = held_out(reviews, library.learnt_by(old) | library.learnt_by(start))
    model = DetectionModel.load(start.path)
    file = adapted(model, examples, part_of(progress, 0.0, 0.4 if held else 1.0)).file
    comparison = None
    if held:
        twin = model.detector.adapt(without(reviews, held), part_of(progress, 0.4, 0.7))
        present = DetectionModel.load(old.path).detector
        comparison = compare(present, twin, old.name, held, part_of(progress, 0.7, 1.0))
        file = replace(file, card={**file.card, COMPARISON: comparison.to_card()})
    learnt = footprint(reviews) | library.learnt_by(start)
    return Candidate(file, patient, start, old, comparison, learnt)
