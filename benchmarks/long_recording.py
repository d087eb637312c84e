"""Long EDF files for benchmarks, tiled from the public recordings in ../shared/data."""

import io
import itertools
from pathlib import Path

import edfio
import numpy as np

from eegreview import open_recording

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
RATE = 256
ELECTRODES = "Fp1 F3 C3 P3 O1 F7 T7 P7 Fz Fp2 F4 C4 P4 O2 F8 T8 P8 Cz Pz".split()  # noqa: SIM905
_LIMIT = 3276.0
_RECORD_COUNT = slice(236, 244)


def waking_eeg(seconds: int) -> np.ndarray:
    """(19, samples) in µV at `RATE`: the raw Mumtaz recordings end to end, repeated as needed."""
    files = sorted((DATA / "background" / "mumtaz").glob("*.edf"))
    if not files:
        raise SystemExit(f"{DATA}: the public recordings are not here")
    pieces, missing = [], seconds
    for recording in itertools.cycle(map(open_recording, files)):
        index = {channel.electrode: i for i, channel in enumerate(recording.channels)}
        length = min(int(recording.span), missing)
        pieces.append(recording.read_many([index[name] for name in ELECTRODES], 0, length))
        if not (missing := missing - length):
            break
    return np.hstack(pieces)


def long_edf(folder: Path, hours: int) -> Path:
    """19 referential channels at 256 Hz: one hour of real EEG, written `hours` times."""
    signals = [
        edfio.EdfSignal(
            np.clip(samples, -_LIMIT, _LIMIT),
            RATE,
            label=name,
            physical_dimension="uV",
            physical_range=(-_LIMIT, _LIMIT),
        )
        for name, samples in zip(ELECTRODES, waking_eeg(3600), strict=True)
    ]
    hour = io.BytesIO()
    edfio.Edf(signals, data_record_duration=1).write(hour)
    size = 256 * (len(signals) + 1)
    header = bytearray(hour.getbuffer()[:size])
    header[_RECORD_COUNT] = f"{hours * 3600:<8}".encode()
    path = folder / f"{hours}h.edf"
    with path.open("wb") as stream:
        stream.write(header)
        for _ in range(hours):
            stream.write(hour.getbuffer()[size:])
    return path
