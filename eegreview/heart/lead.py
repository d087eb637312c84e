"""Which channel is the ECG lead."""

from eegreview.errors import EegReviewError
from eegreview.recording.recording import Recording

MIN_RATE = 60.0


class NoUsableLead(EegReviewError):
    """Never to be shown as "no beats"."""

    def __init__(self, path: object, cause: str) -> None:
        super().__init__(path, cause)
        self.path, self.cause = path, cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


def ecg_channels(recording: Recording) -> list[int]:
    return [index for index, channel in enumerate(recording.channels) if channel.kind == "ecg"]


def candidate_leads(recording: Recording, label: str | None = None) -> list[int]:
    """The ECG channels that can be read, or the channel of this label whatever its kind."""
    leads = ecg_channels(recording) if label is None else [recording.index_of(label)]
    if not leads:
        raise NoUsableLead(recording.path, "no channel is an ECG lead")
    name = recording.channels[leads[0]].label
    leads = [lead for lead in leads if label or not recording.channels[lead].bad]
    if not leads:
        raise NoUsableLead(recording.path, f"the lead {name} is marked as bad")
    leads = [lead for lead in leads if recording.channels[lead].rate >= MIN_RATE]
    if not leads:
        raise NoUsableLead(recording.path, f"the lead {name} is sampled below {MIN_RATE:g} Hz")
    return leads
