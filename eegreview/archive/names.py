"""Where each recording's tables go."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

from eegreview.recording.opening import find_recordings


def output_names(paths: Iterable[Path]) -> dict[Path, Path]:
    """For each recording a relative path without a suffix, no two of them alike.

    A folder's sub-folders are mirrored. Names that would still be the same get as much of their
    folders as tells them apart, and then their suffix.
    """
    names: dict[Path, Path] = {}
    seen = set()
    for path in paths:
        for file in find_recordings([path]):
            if (real := os.path.realpath(file)) not in seen:
                seen.add(real)
                inside = path.is_dir() and path in file.parents
                names[file] = (file.parent.relative_to(path) if inside else Path()) / file.stem
    for tell_apart in (_add_folders, _add_suffix):
        for files in _clashes(names):
            tell_apart(files, names)
    while clashes := _clashes(names):
        for files in clashes:
            for number, file in enumerate(files[1:], 2):
                names[file] = Path(f"{names[file]}-{number}")
    return names


def _clashes(names: dict[Path, Path]) -> list[list[Path]]:
    """As a file system that ignores letter case sees them."""
    groups = defaultdict(list)
    for file, name in names.items():
        groups[unicodedata.normalize("NFC", str(name)).casefold()].append(file)
    return [files for files in groups.values() if len(files) > 1]


def _add_folders(files: list[Path], names: dict[Path, Path]) -> None:
    folders = [Path(os.path.abspath(file)).parent.parts for file in files]  # noqa: PTH100
    if len(set(folders)) > 1:
        levels = zip_longest(*folders)
        shared = next(depth for depth, level in enumerate(levels) if len(set(level)) > 1)
        for file, parts in zip(files, folders, strict=True):
            # A drive or a root is no folder name.
            own = (part.strip(":\\/") for part in parts[shared:])
            names[file] = Path(*own, file.stem)


def _add_suffix(files: list[Path], names: dict[Path, Path]) -> None:
    for file in files:
        names[file] = Path(f"{names[file]}{file.suffix}")
