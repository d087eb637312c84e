"""From a delimited text file to cells by column, whatever program saved it."""

import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from eegreview.errors import EegReviewError
from eegreview.recording.text import TextDecoder

MAX_BYTES = 64 * 2**20
MAX_ROWS = 500_000
_TITLE_ROWS = 100
_NAMES = {
    # Where a table has several for one role, the earliest here wins.
    "onset": "onset start starttime onsettime begin from time elapsed elapsedtime clock clocktime "
    "timestamp datetime 開始 开始 開始時間 开始时间 時間 时间",
    "duration": "duration length dur 持續時間 持续时间",
    "end": "end endtime stop stoptime offset to 結束 结束 結束時間 结束时间",
    "kind": "eventtype trialtype type label event kind annotation description text name value "
    "類型 类型 事件",
    "channels": "channels channel electrodes electrode",
    "confidence": "confidence",
    "comment": "comment comments note notes remark remarks 備註 备注",
    "state": "state",
    "date": "date 日期",
    "recording_duration": "recordingduration",
    "review": "review",
    "file": "file filename recording",
}
_UNIT = re.compile(r"[\s_(\[]+(?:in )?(s|secs?|seconds?|ms|msec|min|minutes|samples?|秒)[)\]]?$")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|##)")  # a spreadsheet's error is no comment
_EMPTY = ("n/a", "na", "#n/a", "nan", "null", "none", "-", "")


@dataclass(frozen=True)
class Cell:
    line: int
    text: str


@dataclass(frozen=True)
class Column:
    title: str
    unit: str
    cells: list[Cell]


@dataclass(frozen=True)
class Grid:
    path: Path
    delimiter: str
    columns: dict[str, Column]
    """By role, all of one length."""

    def texts(self, role: str) -> list[str]:
        if role not in self.columns:
            return [""] * len(self.columns["onset"].cells)
        return [cell.text for cell in self.columns[role].cells]

    def error(self, cell: Cell, cause: str) -> EegReviewError:
        return EegReviewError(f"{self.path}: line {cell.line}: {cell.text[:40]!r} {cause}")


def read_text(path: Path, decoder: TextDecoder) -> str:
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise EegReviewError(f"{path}: cannot be read: {error.strerror or error}") from error
    if len(content) > MAX_BYTES:
        raise EegReviewError(f"{path}: larger than the {MAX_BYTES // 2**20} MB a table may be")
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise EegReviewError(f"{path}: a workbook, not a text table; save it as CSV")
    text = decoder.document(content).replace("\ufeff", "").rstrip("\x1a\0")
    # macOS may store an accent apart from its letter, which would make two types of one.
    return unicodedata.normalize("NFC", text)


def grid_of(path: Path, text: str) -> Grid:
    try:
        for delimiter in "\t;,|":
            if grid := _grid_by(path, text, delimiter):
                return grid
    except csv.Error as error:
        raise EegReviewError(f"{path}: not a table that can be read: {error}") from error
    cause = "no header row has an onset column" if text.strip() else "it is empty"
    raise EegReviewError(f"{path}: {cause}; name the columns onset, duration and eventType")


def _grid_by(path: Path, text: str, delimiter: str) -> Grid | None:
    reader = csv.reader(io.StringIO(text, None), delimiter=delimiter, skipinitialspace=True)
    for titles in islice(reader, _TITLE_ROWS):
        places = _places(titles)
        if "onset" in places and (len(places) > 1 or (delimiter == "|" and len(titles) == 1)):
            break
    else:
        return None
    names = [_name_of(title)[0] for title in titles]
    for place in places.values():
        if [title.strip().lower() for title in titles].count(titles[place].strip().lower()) > 1:
            raise EegReviewError(f"{path}: two columns are named {titles[place].strip()!r}")
    columns = {r: Column(titles[i].strip(), _name_of(titles[i])[1], []) for r, i in places.items()}
    line = reader.line_num
    for count, row in enumerate(reader):
        first, line = line + 1, reader.line_num
        cells = [cell.replace("\0", "").strip() for cell in row]
        if not any(cells) or _COMMENT.match(cells[0]) or cells == [t.strip() for t in titles]:
            continue
        if count >= MAX_ROWS:
            raise EegReviewError(f"{path}: a table may have {MAX_ROWS:,} rows at most")
        if any(cells[len(names) :]):
            raise EegReviewError(
                f"{path}: line {first} has {len(cells)} cells under {len(names)} column names; "
                f"put quotes round values that hold {delimiter!r}"
            )
        if any(delimiter in part for cell in cells for part in cell.split("\n")[1:]) and (
            text.count('"') % 2
        ):
            raise EegReviewError(f"{path}: line {first} opens a quote that is never closed")
        for role, place in places.items():
            cell = cells[place] if place < len(cells) else ""
            columns[role].cells.append(Cell(first, "" if cell.lower() in _EMPTY else cell))
    return Grid(path, delimiter, columns)


def _places(titles: list[str]) -> dict[str, int]:
    names = [_name_of(title)[0] for title in titles]
    found = {
        r: [names.index(n) for n in known.split() if n in names] for r, known in _NAMES.items()
    }
    return {role: places[0] for role, places in found.items() if places}


def _name_of(title: str) -> tuple[str, str]:
    """`Start Time (ms)` gives `starttime` and `ms`."""
    title = unicodedata.normalize("NFKC", title[:80]).strip().lower()
    unit = _UNIT.search(title)
    bare = re.sub(r"\(.*\)|\[.*\]", "", title[: unit.start()] if unit else title)
    return re.sub(r"[\W_]", "", bare), unit[1] if unit else ""
