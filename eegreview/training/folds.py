"""Folds that never have one person on both sides."""

from collections.abc import Sequence

from eegreview.detection.examples import Example, Truth
from eegreview.errors import EegReviewError


def fold_of_each_person(examples: Sequence[Example], count: int) -> dict[str, int]:
    """People are dealt out by name: first those with seizures, then with spikes, then the rest."""
    people = {example.person for example in examples}
    if count < 2:
        raise EegReviewError(f"cross-validation needs 2 folds or more, not {count}")
    if count > len(people):
        raise EegReviewError(f"{count} folds need {count} people; the labels cover {len(people)}")
    seizing = {example.person for example in examples if example.labelled(Truth.SEIZURE)}
    spiking = {example.person for example in examples if example.labelled(Truth.SPIKE)}
    order = sorted(people, key=lambda name: (name not in seizing, name not in spiking, name))
    return {person: position % count for position, person in enumerate(order)}


def patient_folds(
    examples: Sequence[Example], count: int
) -> list[tuple[list[Example], list[Example]]]:
    """For each fold, the examples to train on and those to test on."""
    fold_of = fold_of_each_person(examples, count)
    return [
        (
            [example for example in examples if fold_of[example.person] != fold],
            [example for example in examples if fold_of[example.person] == fold],
        )
        for fold in range(count)
    ]
