"""A detection model from examples, with the card that says so."""

from collections.abc import Sequence
from typing import Any

from eegreview.detection.examples import Example
from eegreview.detection.methods import DetectionModel, detector_class
from eegreview.progress import Progress
from eegreview.training.cards import FOR_ONE_PATIENT, LEARNT_FROM, label_counts


def fitted(
    method: str, name: str, examples: Sequence[Example], progress: Progress
) -> DetectionModel:
    detector = detector_class(method).fit(examples, progress)
    return DetectionModel.of(detector, {"name": name, LEARNT_FROM: label_counts(examples)})


def adapted(
    start: DetectionModel, examples: Sequence[Example], progress: Progress
) -> DetectionModel:
    card: dict[str, Any] = {"name": f"{start.file.method}-adapted"}
    card[LEARNT_FROM] = label_counts(examples)
    if start.file.card.get(FOR_ONE_PATIENT):
        card[FOR_ONE_PATIENT] = True
    return DetectionModel.of(start.detector.adapt(examples, progress), card)
