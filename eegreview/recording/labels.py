"""From a channel's label to its kind, electrode and reference."""

import re

from eegreview.recording.channels import Channel, Kind
from eegreview.recording.electrodes import canonical

_KINDS: dict[str, Kind] = {"ECG": "ecg", "EKG": "ecg", "EOG": "eog", "EMG": "emg"}


def channel_from_label(label: str, rate: float, unit: str = "uV") -> Channel:
    for word, kind in _KINDS.items():
        if word in label.upper():
            return Channel(label, rate, unit, kind)
    first, _, second = re.sub(r"^(EEG|POL) ", "", label).partition("-")
    if (electrode := canonical(first)) is None:
        return Channel(label, rate, unit)
    reference = canonical(second) or ("" if second.upper() == "REF" else second.upper())
    return Channel(label, rate, unit, "eeg", electrode, reference)
