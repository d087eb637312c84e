"""The entry point: the only module that knows both the window and the commands."""

import argparse
import atexit
import gc
import multiprocessing
import sys
from collections.abc import Sequence

from eegreview.cli.parser import parse
from eegreview.cli.terminal import usable_streams
from eegreview.errors import EegReviewError
from eegreview.threads import use_one_numeric_thread


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    use_one_numeric_thread()
    # The last collections would only delay the exit.
    atexit.register(gc.freeze)
    with usable_streams():
        return _exit_code(sys.argv[1:] if argv is None else argv)


def _exit_code(argv: Sequence[str]) -> int:
    try:
        return _dispatch(parse(argv))
    except EegReviewError as error:
        return _fail(str(error))
    except BrokenPipeError:
        return 1
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        _fail("interrupted")
        return 130


def _dispatch(arguments: argparse.Namespace) -> int:
    if arguments.command is None and arguments.version:
        from eegreview.cli.version import print_version

        return print_version()
    if arguments.command == "self-test":
        from eegreview.gui.app.self_test import run_self_test

        return run_self_test()
    if arguments.command in (None, "demo"):
        from eegreview.gui.app.application import run_window

        if arguments.command == "demo":
            return run_window(demo=True)
        return run_window(arguments.file, unit=arguments.unit)
    return arguments.run(arguments)


def _fail(message: str) -> int:
    print("eegreview:", *message.splitlines(), file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
