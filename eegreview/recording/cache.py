"""Results kept on disk. All of them can be computed again, so no failure here stops any work.

Each kind of result of a recording has a folder, with a file of plain arrays for each block.
"""

import hashlib
import json
import math
import os
import shutil
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from eegreview.paths import home_dir
from eegreview.recording.recording import Recording
from eegreview.release import __version__

Arrays = Mapping[str, np.ndarray]

FORMAT_VERSION = 6
MAX_BYTES = {"measures": 1024 * 2**20, "scores": 512 * 2**20, "findings": 128 * 2**20}
"""By section. Findings are small and outlast the rest, so a large worklist is scanned once."""
REACH = 40.0
"""Seconds beyond its stretch that a result may depend on, unless it says otherwise."""
_FINGERPRINTS = "fingerprints"
_ALIGNMENT = 8


def result_key(recording: Recording, name: str) -> str:
    """Give a key that differs wherever the results of this name could."""
    parts = FORMAT_VERSION, __version__, recording.cache_key, name
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


class ResultCache:
    """One kind of result of one recording. Processes may share it."""

    def __init__(
        self, recording: Recording, name: str, section: str = "measures", reach: float = REACH
    ) -> None:
        self._recording, self._section, self._reach = recording, section, reach
        self._key = result_key(recording, name)
        self._folder: Path | None = None
        self._labelled = False

    def load(self, start: float, stop: float) -> Arrays | None:
        """Give the arrays of a stretch, or None if they are absent, damaged or out of date."""
        with suppress(OSError, LookupError, TypeError, ValueError):
            if self._folder is None:
                self._folder = home_dir("cache", self._section) / self._key
                with suppress(OSError):
                    os.utime(self._folder)
            content = bytearray((self._folder / f"{start:.0f}").read_bytes())
            return _unpacked(content, self._identity(start, stop))
        return None

    def save(self, start: float, stop: float, arrays: Arrays) -> None:
        """Keep the arrays of a stretch. A write that is cut short fails its checksum later."""
        content = _packed(arrays, self._identity(start, stop))
        with suppress(OSError):
            folder = home_dir("cache", self._section, self._key)
            if not (self._labelled and (folder / _FINGERPRINTS).exists()):
                _label(folder, self._recording)
                self._labelled = True
            with open(folder / f"{start:.0f}", "wb", opener=_private) as stream:
                stream.write(content)

    def _identity(self, start: float, stop: float) -> str:
        """It includes how far the samples went, since a file that grows adds to them."""
        reached = min(self._recording.span, stop + self._reach)
        return f"{self._key} {start:.3f} {stop:.3f} {reached:.3f}"


def as_array(document: object) -> np.ndarray:
    """Give JSON as bytes, to be kept among other arrays."""
    text = json.dumps(document, default=lambda array: array.tolist())
    return np.frombuffer(text.encode(), np.uint8)


def prune(*sections: str) -> None:
    """Remove the least recently used results until the rest fit, but never the latest."""
    for section in sections:
        with suppress(OSError):
            folders = sorted(map(_use_of, home_dir("cache", section).iterdir()), reverse=True)
            total = 0
            for rank, (_, size, folder) in enumerate(folders):
                total += size
                if rank and total > MAX_BYTES[section]:
                    shutil.rmtree(folder, ignore_errors=True)


def erase_results(fingerprints: Iterable[str]) -> None:
    """Remove all that is kept of these recordings, and of any study that they are part of.

    A folder that does not say whose it is, as those of earlier releases do not, goes too.
    """
    erased = set(fingerprints)
    for section in MAX_BYTES:
        with suppress(OSError):
            for folder in home_dir("cache", section).iterdir():
                if not (own := _fingerprints_in(folder)) or own & erased:
                    shutil.rmtree(folder, ignore_errors=True)


def _label(folder: Path, recording: Recording) -> None:
    parts = [recording, *(piece.recording for piece in recording.pieces)]
    own = {name for part in parts for name in (part.fingerprint, part.settings_key)}
    if new := own - _fingerprints_in(folder):
        with open(folder / _FINGERPRINTS, "ab", opener=_private) as stream:
            stream.write("".join(f"{name}\n" for name in sorted(new)).encode())


def _fingerprints_in(folder: Path) -> set[str]:
    with suppress(OSError, ValueError):
        return set((folder / _FINGERPRINTS).read_text("ascii").split())
    return set()


def _private(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)


def _packed(arrays: Arrays, identity: str) -> bytes:
    """A checksum, a line of JSON and the arrays' bytes: a ZIP takes ten times as long to read."""
    shapes = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    parts = [json.dumps([identity, shapes]).encode() + b"\n"]
    parts += [array.tobytes() for array in arrays.values()]
    body = b"".join(part + bytes(-len(part) % _ALIGNMENT) for part in parts)
    return zlib.crc32(body).to_bytes(_ALIGNMENT, "little") + body


def _unpacked(content: bytearray, identity: str) -> Arrays:
    checksum = int.from_bytes(content[:_ALIGNMENT], "little")
    if checksum != zlib.crc32(memoryview(content)[_ALIGNMENT:]):
        raise ValueError("damaged")
    offset = content.index(b"\n", _ALIGNMENT) + 1
    stored, shapes = json.loads(content[_ALIGNMENT:offset])
    if stored != identity:
        raise ValueError("the results of something else")
    arrays = {}
    for name, (dtype, shape) in shapes.items():
        offset += -offset % _ALIGNMENT
        arrays[name] = np.frombuffer(content, dtype, math.prod(shape), offset).reshape(shape)
        offset += arrays[name].nbytes
    return arrays


def _use_of(folder: Path) -> tuple[int, int, Path]:
    """When it was last used, and its size."""
    with suppress(OSError), os.scandir(folder) as entries:
        sizes = [max(entry.stat().st_size, 4096) for entry in entries]
        return folder.stat().st_mtime_ns, sum(sizes), folder
    return 0, 0, folder
