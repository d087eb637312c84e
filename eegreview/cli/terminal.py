"""Progress on the terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from eegreview.progress import Progress, no_progress

_WIDTH = 78


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """One line on stderr that rewrites itself; silent in a pipe, where a failure stands alone."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    try:
        yield lambda fraction, message: _rewrite(f"{fraction:4.0%} {message}")
    finally:
        _rewrite("")


def _rewrite(line: str) -> None:
    print(line[:_WIDTH].ljust(_WIDTH), end="\r", file=sys.stderr, flush=True)
