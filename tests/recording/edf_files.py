"""EDF and BDF files made byte by byte, faults included, without the product's writer."""

from dataclasses import dataclass, field

import numpy as np

HEADER = {
    "patient": ("X X X X", 80),
    "recording": ("Startdate 04-MAR-2021 X X X", 80),
    "date": ("04.03.21", 8),
    "time": ("10.20.30", 8),
    "header_bytes": (None, 8),
    "reserved": (None, 44),
    "records": (None, 8),
    "record_seconds": (1, 8),
    "signal_count": (None, 4),
}


def noise_records(records=10, count=100, seed=0):
    return np.random.default_rng(seed).integers(-300, 300, (records, count))


@dataclass
class Sig:
    label: str | bytes = "C3"
    digital: np.ndarray = field(default_factory=noise_records)
    """(records, samples in each)."""
    unit: str | bytes = "uV"
    gain: float = 0.1
    ranges: tuple | None = None
    """Physical minimum and maximum, then digital."""

    @property
    def values(self):
        return self.digital.ravel() * self.gain


def write_test_edf(path, signals=None, *, stamps=None, texts=None, bdf=False, **header):
    """`stamps` makes it EDF+D; `texts` gives annotation bytes by record."""
    signals = signals or [Sig()]
    width, records = 3 if bdf else 2, len(signals[0].digital)
    rows = [
        [s.label, "", s.unit, *(s.ranges or _ranges(s.gain)), "", s.digital.shape[1], ""]
        for s in signals
    ]
    digital = np.hstack([s.digital for s in signals]).astype("<i4")
    body = digital.view(np.uint8).reshape(records, -1, 4)[..., :width].reshape(records, -1)
    reserved = ""
    if stamps is not None or texts:
        reserved = ("BDF" if bdf else "EDF") + ("+C" if stamps is None else "+D")
        blocks = _annotation_blocks(range(records) if stamps is None else stamps, texts or {})
        rows.append(
            ["EDF Annotations", "", "", -1, 1, -32768, 32767, "", blocks.shape[1] // width, ""]
        )
        body = np.hstack([body, blocks])
    given = {
        "header_bytes": 256 * (len(rows) + 1),
        "reserved": reserved,
        "records": records,
        "signal_count": len(rows),
        **header,
    }
    fields = [(given.get(name, default), size) for name, (default, size) in HEADER.items()]
    for column, size in enumerate([16, 80, 8, 8, 8, 8, 8, 80, 8, 32]):
        fields += [(row[column], size) for row in rows]
    head = b"".join((v if isinstance(v, bytes) else str(v).encode()).ljust(n) for v, n in fields)
    path.write_bytes((b"\xffBIOSEMI" if bdf else b"0       ") + head + body.tobytes())
    return path


def _ranges(gain):
    return f"{-10000 * gain:g}", f"{10000 * gain:g}", -10000, 10000


def _annotation_blocks(stamps, texts):
    blocks = [
        (t if isinstance(t, bytes) else b"%+.10g\x14\x14\0" % t) + texts.get(record, b"")
        for record, t in enumerate(stamps)
    ]
    size = max(map(len, blocks)) // 6 * 6 + 6
    return np.frombuffer(b"".join(b.ljust(size, b"\0") for b in blocks), np.uint8).reshape(-1, size)
