"""`eegreview detect`: tables of seizures and spikes for recordings and folders."""

import argparse
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from eegreview.allocator import reuse_freed_memory
from eegreview.archive.detection import FileResult, detect_archive
from eegreview.archive.names import is_bids_name, output_names
from eegreview.archive.workers import Processes, ThisProcess, Workers
from eegreview.cli.scheduler import add_scheduler_option, cluster_at, job_count
from eegreview.cli.terminal import print_line, terminal_progress, warn
from eegreview.errors import EegReviewError
from eegreview.recording.text import listed
from eegreview.review.wording import count_of
from eegreview.training.library import resolve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", type=Path, metavar="PATH", help="a recording, or a folder of them"
    )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder for the tables"
    )
    parser.add_argument(
        "--model",
        default="default",
        metavar="NAME_OR_PATH",
        help="a shipped model, a version in the library, or a file (default: %(default)s)",
    )
    parser.add_argument(
        "--jobs",
        default=1,
        type=job_count,
        metavar="N",
        help="processes on this machine (default: %(default)s)",
    )
    parser.add_argument(
        "--bids",
        action="store_true",
        help="name the tables and their folders as BIDS does, for SzCORE's scorer",
    )
    add_scheduler_option(parser)


def run(arguments: argparse.Namespace) -> int:
    names = output_names(arguments.paths, bids=arguments.bids)
    if not names:
        raise EegReviewError(f"{', '.join(map(str, arguments.paths))}: no recordings found")
    model = resolve(arguments.model)
    _prepare(arguments.out)
    reuse_freed_memory()
    if model.file.card.get("for_one_patient"):
        warn(f"{model.name} was made for one patient, and may not suit others")
    if arguments.bids and (others := [file.name for file in names if not is_bids_name(file)]):
        warn(f"{listed(others)}: no BIDS name (sub-...), so SzCORE's scorer will not find them")
    outcomes: list[FileResult] = []
    try:
        with _workers(arguments) as workers, terminal_progress() as progress:
            for outcome in detect_archive(
                names, arguments.out, model, workers, progress, unit=arguments.unit
            ):
                outcomes.append(outcome)
                if len(names) > 1 or not outcome.failure:
                    print_line(f"[{len(outcomes)}/{len(names)}] {_described(outcome)}")
        if len(names) > 1:
            print_line(_summary(outcomes, arguments.out))
    finally:
        for outcome in outcomes:
            if outcome.failure:
                warn(f"{outcome.path}: {outcome.failure}")
    return int(any(outcome.failure for outcome in outcomes))


def _prepare(out: Path) -> None:
    """Fails before hours of scanning rather than after."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        cause = "it is not a folder" if out.is_file() else error.strerror
        raise EegReviewError(f"{out}: cannot hold the tables: {cause}") from error


def _workers(arguments: argparse.Namespace) -> AbstractContextManager[Workers]:
    if arguments.scheduler is not None:
        return cluster_at(arguments.scheduler)
    return nullcontext(Processes(arguments.jobs) if arguments.jobs > 1 else ThisProcess())


def _described(outcome: FileResult) -> str:
    if outcome.failure:
        return f"{outcome.path}: failed"
    found = f"{count_of(outcome.seizures, 'seizure')}, {count_of(outcome.spikes, 'spike')}"
    remarks = ("skipped, already done",) * outcome.skipped + outcome.notes
    return f"{outcome.path}: {found}" + (f" ({'; '.join(remarks)})" if remarks else "")


def _summary(outcomes: Sequence[FileResult], out: Path) -> str:
    failed = sum(bool(outcome.failure) for outcome in outcomes)
    skipped = sum(outcome.skipped for outcome in outcomes)
    scanned = len(outcomes) - failed - skipped
    return f"{scanned} scanned, {skipped} skipped, {failed} failed. Tables are in {out}"
