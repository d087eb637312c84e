"""What a recording says about each of its signals."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["eeg", "ecg", "eog", "emg", "other"]


@dataclass(frozen=True)
class Channel:
    label: str
    """As the file has it."""
    rate: float
    unit: str = "uV"
    """As the file has it. Voltages are read as µV whatever this says."""
    kind: Kind = "other"
    electrode: str | None = None
    """The modern name of its scalp electrode, where known."""
    reference: str = ""
    """A second electrode (`F7` in `FP1-F7`), a named reference (`LE`), or "" for the common one."""
    is_voltage: bool = True
    bad: bool = False
    """Marked by the reader: it leaves the average reference and detection."""
