"""The traces that are learnt from: the EEG, and a second kind of sensor where there is one."""

from dataclasses import dataclass

import numpy as np

from eegreview.detection.detector import CannotDetect
from eegreview.detection.pairs import usable_pairs
from eegreview.errors import EegReviewError
from eegreview.recording.derivation import Derivation, as_recorded
from eegreview.recording.filters import Filters
from eegreview.recording.recording import Recording
from eegreview.recording.traces import read_traces

RATE = 160.0
_FILTERS = Filters(0.5, 70.0, (50.0, 60.0))
_MOST_CHANNELS = 32
_MOST_SENSORS = 4


@dataclass(frozen=True)
class Leads:
    eeg: tuple[Derivation, ...]
    sensors: tuple[Derivation, ...]
    """EMG and EOG, or else ECG."""

    @classmethod
    def of(cls, recording: Recording) -> "Leads":
        """The longitudinal pairs; without them, the channels as recorded."""
        good = [as_recorded(recording, i) for i, c in enumerate(recording.channels) if not c.bad]
        try:
            eeg = list(usable_pairs(recording).values())
        except CannotDetect:
            eeg = [lead for lead in good if lead.kind == "eeg"] or good
        if not eeg:
            raise EegReviewError(f"{recording.path}: no channel is left to learn from")
        others = [lead for lead in good if lead not in eeg]
        sensors = [lead for lead in others if lead.kind in ("emg", "eog")]
        sensors = sensors or [lead for lead in others if lead.kind == "ecg"][:1]
        spread = eeg[:: -(-len(eeg) // _MOST_CHANNELS)]
        return cls(tuple(spread), tuple(sensors[:_MOST_SENSORS]))

    @property
    def compared(self) -> tuple[Derivation, ...]:
        """Without the ECG, whose level in a window goes by how many beats it happens to hold."""
        return self.eeg + tuple(lead for lead in self.sensors if lead.kind != "ecg")

    def read(self, recording: Recording, start: float, samples: int) -> np.ndarray:
        """(leads, samples), the EEG first. A lead that is missing throughout reads as flat."""
        start = round(start * RATE) / RATE
        leads = self.eeg + self.sensors
        traces = read_traces(recording, leads, start, start + samples / RATE, _FILTERS, RATE)
        absent = np.isnan(traces).all(axis=1)
        if not absent.all():
            traces[absent] = 0.0
        return traces.astype(np.float32)
