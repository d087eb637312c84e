"""`eegreview store`: back the review store up, restore it, or check it."""

import argparse
from pathlib import Path

from eegreview.cli.terminal import terminal_progress
from eegreview.review.backup import back_up, restore
from eegreview.review.patients import reviewed
from eegreview.review.store import user_store
from eegreview.review.wording import count_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    for name, summary in (
        ("backup", "copy the store to FILE"),
        ("restore", "put FILE in the store's place, and keep the present store beside it"),
    ):
        actions.add_parser(name, help=summary).add_argument("file", metavar="FILE", type=Path)
    actions.add_parser("check", help="read the whole store, and say where it is")


def run(arguments: argparse.Namespace) -> int:
    store = user_store()
    with terminal_progress() as progress:
        if arguments.action == "backup":
            back_up(store, arguments.file, progress)
            outcome = f"Backed up to {arguments.file}"
        elif arguments.action == "restore":
            kept = restore(store, arguments.file, progress)
            outcome = f"Restored; the store as it was is now {kept}" if kept else "Restored"
        else:
            store.check(excerpts=True)
            counts = [len(log.decisions) for log in reviewed(store)]
            totals = count_of(sum(counts), "decision"), count_of(len(counts), "recording")
            outcome = f"{store.path}: sound, with {totals[0]} on {totals[1]}"
    print(outcome)
    return 0
