"""Work for jobs, where a spawned process can import it."""

import os
import time

from eegreview.errors import EegReviewError


def count(progress):
    yield from (1, 2, os.getpid())


def endless(progress):
    while True:
        progress(0.5, "half")
        time.sleep(0.01)


def deaf(progress):
    progress(0.5, "half")
    time.sleep(600)


def refuse(progress):
    raise EegReviewError("a.edf: no")


def slip(progress):
    return {}["key"]


def crash(progress):
    os._exit(9)
