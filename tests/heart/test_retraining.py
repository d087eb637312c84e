import numpy as np
import pytest

from eegreview import EegReviewError
from eegreview.heart.classifiers import BEAT_METHODS, BeatModel
from eegreview.heart.scan import find_beats
from eegreview.heart.symbols import beat_event
from eegreview.review.excerpts import keep_excerpts
from eegreview.review.review import Review
from eegreview.training.beats import retrain_beats
from eegreview.training.library import Library
from eegreview.training.versions import shipped_version
from tests.heart.leads import lead, recording_of, regular

EARLY = [12, 30, 41, 60, 85, 100]
TIMES = regular(90, early=EARLY)


def retrained(verdicts, start):
    recording = recording_of(lead(90, TIMES, EARLY))
    review = Review(recording)
    for index, symbol in verdicts.items():
        review.add(beat_event(symbol, TIMES[index], "ECG"))
    keep_excerpts(recording, review.store)
    result = retrain_beats(start, Library().learnt_by(start), review.store, review.person)
    version = Library().add(result.file, learnt=result.keys)
    return result, version, find_beats(recording, BeatModel.load(version.path))


@pytest.mark.parametrize("method", BEAT_METHODS)
def test_three_corrections_carry_over_to_the_beats_like_them(method):
    result, _, beats = retrained(dict.fromkeys(EARLY[:3], "N"), shipped_version(method))
    assert set(beats.symbols) == {"N"}
    assert (result.tested, result.right_before, result.right_after) == (3, 0, 3)


def test_a_beat_is_not_judged_by_a_model_that_learnt_it():
    result, version, _ = retrained({EARLY[0]: "N"}, shipped_version("ica-mlp"))
    assert (result.tested, result.right_after) == (1, 0)
    assert retrained({}, version)[0].tested == 0


def test_taught_artifacts_are_no_longer_beats():
    _, _, beats = retrained(dict.fromkeys(EARLY[:2], "|"), shipped_version("ica-mlp"))
    np.testing.assert_allclose(beats.times, np.delete(TIMES, EARLY), atol=0.01)


@pytest.mark.parametrize("slip", ["V", "|"])
def test_a_slip_on_a_normal_beat_does_not_spread_to_the_others(slip):
    _, _, beats = retrained({20: slip}, shipped_version("ica-mlp"))
    assert np.flatnonzero(beats.symbols != "N").tolist() == EARLY


def test_without_verdicts_there_is_nothing_to_learn():
    with pytest.raises(EegReviewError, match="nothing to learn"):
        retrained({}, shipped_version("ica-mlp"))
