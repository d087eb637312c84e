"""Small recordings with tables of labels beside them."""

from tests.archive.loudness import planted_edf


def labelled_edf(path, *rows, seconds=60, **planted):
    """`rows` are onset, duration and type."""
    planted_edf(path, seconds, **planted)
    if rows:
        write_rows(path.with_name(f"{path.stem}_events.tsv"), rows)
    return path


def write_rows(path, rows, whole=None):
    head, tail = (("recordingDuration",), (whole,)) if whole else ((), ())
    lines = [("onset", "duration", "eventType", *head), *((*row, *tail) for row in rows)]
    path.write_text("".join("\t".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")
