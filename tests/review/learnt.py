from eegreview.detection.examples import Example
from eegreview.review.examples import stored_examples_by_recording
from eegreview.review.labels import labels_of
from eegreview.review.review import Review


def example_of(recording):
    review = Review(recording)
    return Example(recording, review.person, labels_of(review.log))


def stored_examples(person=None):
    return [each for kept in stored_examples_by_recording(person).values() for each in kept]
