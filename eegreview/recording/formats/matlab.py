"""MATLAB files, through pymatreader."""

from pathlib import Path
from typing import Any

from eegreview.errors import EegReviewError
from eegreview.recording.formats.files import library_errors

MAX_BYTES = 2**31


def read_variables(path: Path, names: list[str]) -> dict[str, Any]:
    """These are read whole, so the size is limited."""
    if path.stat().st_size > MAX_BYTES:
        raise EegReviewError(
            f"{path}: is over the limit of 2 GB for one file; save it from EEGLAB as .set and .fdt"
        )
    from pymatreader import read_mat

    with library_errors(path):
        return read_mat(str(path), variable_names=names)
