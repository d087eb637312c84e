"""Which format a file belongs to, and which file of its set names the recording."""

from collections.abc import Callable
from pathlib import Path

from eegreview.errors import EegReviewError
from eegreview.recording.formats import edf
from eegreview.recording.formats.contents import Contents
from eegreview.recording.formats.edf_header import is_edf
from eegreview.recording.formats.files import first_bytes
from eegreview.recording.text import TextDecoder

Reader = Callable[[Path, TextDecoder], Contents]


def recognise(path: Path) -> tuple[Reader, Path]:
    if is_edf(first_bytes(path)):
        return edf.read, path
    raise EegReviewError(f"{path}: is not a recording in a known format")


def names_a_recording(path: Path) -> bool:
    return path.suffix.lower() in (".edf", ".bdf", ".rec")
