import pickle
from dataclasses import replace

import numpy as np

from eegreview.recording.memory import recording_from_arrays


def test_a_recording_pickles_while_its_caches_are_being_filled():
    class FillsCachesWhenPickled:
        def __reduce__(self):
            return str, (f"{recording.fingerprint} {recording.read(0, 0, 1).sum()}",)

    plain = recording_from_arrays(np.ones((1, 100)), ["Cz"], 100)
    recording = replace(plain, patient=FillsCachesWhenPickled())
    assert pickle.loads(pickle.dumps(recording)).patient == f"{plain.fingerprint} 100.0"
