"""What an export says of the patient."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from eegreview.recording.annotations import Annotation
from eegreview.recording.formats.edf import PATIENT_SUBFIELDS
from eegreview.recording.recording import Recording
from eegreview.recording.writing.header import Identity

_DATE = (
    r"(?<!\d)(?:\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.](?:19|20)\d\d"
    r"|\d\d?/\d\d?/\d\d|\d\d?[- ](?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
    r"[- ]\d{2,4})(?!\d)"
)


def identity_of(recording: Recording, seconds: float) -> Identity:
    """For a file that begins `seconds` into the recording."""
    patient = recording.patient_details
    if not PATIENT_SUBFIELDS.fullmatch(patient):
        patient = f"{'_'.join(recording.patient.split()) or 'X'} X X X"
    if not patient.isascii() and (match := PATIENT_SUBFIELDS.fullmatch(patient)):
        # Written as underscores, every Chinese name would look like the same patient.
        patient = patient if match[1].isascii() else "X X X X"
    start = recording.start and recording.start + timedelta(seconds=seconds)
    return Identity(patient, start, recording.date_known and start is not None)


def without_identifiers(
    annotations: Iterable[Annotation], recording: Recording
) -> list[Annotation]:
    """Dates, and every word that the header has on the patient, become `X`."""
    details = re.sub(_DATE, " ", f"{recording.patient} {recording.patient_details}", flags=re.I)
    words = {word for word in re.findall(r"[^\W_]+", details) if len(word) > 1}
    # Chinese and Japanese have no spaces to mark where a name ends.
    patterns = [
        rf"(?<![A-Za-z\d]){word}(?![A-Za-z\d])" if word.isascii() else word
        for word in sorted(words - {"No", "Name"}, key=len, reverse=True)
    ]
    identifying = re.compile("|".join([_DATE, *patterns]), re.IGNORECASE)
    return [replace(each, text=identifying.sub("X", each.text)) for each in annotations]
