"""Where tasks run: here, or in processes of this machine."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from eegreview.allocator import reuse_freed_memory

Key = TypeVar("Key")
Task = Callable[[], Any]

MAX_JOBS = 61
"""What a pool of processes may have on Windows."""
TASKS_PER_WORKER = 3


class Workers(Protocol):
    @property
    def count(self) -> int:
        """How many tasks they run at once."""

    def run(self, tasks: Iterable[tuple[Key, Task]]) -> Iterator[tuple[Key, Any]]:
        """Give each task's result or exception, in order. It takes tasks as there is room."""


class WorkerDied(Exception):
    """A task ended the process that ran it, and did so again when repeated."""


def attempt(task: Task) -> Any:
    """Run a task, and give its result or its exception."""
    try:
        return task()
    except Exception as error:
        return error


class ThisProcess:
    count = 1

    def run(self, tasks: Iterable[tuple[Key, Task]]) -> Iterator[tuple[Key, Any]]:
        # On matrices this small more threads only spin.
        with threadpool_limits(1):
            for key, task in tasks:
                yield key, attempt(task)


class Processes:
    def __init__(self, count: int) -> None:
        self.count = count

    def run(self, tasks: Iterable[tuple[Key, Task]]) -> Iterator[tuple[Key, Any]]:
        waiting: deque[tuple[Key, Task, Future]] = deque()
        self._start()
        try:
            for key, task in tasks:
                waiting.append((key, task, self._submit(task)))
                if len(waiting) >= TASKS_PER_WORKER * self.count:
                    yield self._oldest(waiting)
            while waiting:
                yield self._oldest(waiting)
        finally:
            self._stop()

    def _oldest(self, waiting: deque[tuple[Key, Task, Future]]) -> tuple[Key, Any]:
        key, task, future = waiting.popleft()
        result = attempt(future.result)
        if isinstance(result, BrokenProcessPool):
            # One death fails every task in the pool. Run alone, this one shows if it was to blame.
            self._restart()
            result = attempt(self._submit(task).result)
            if isinstance(result, BrokenProcessPool):
                result = WorkerDied()
                self._restart()
            for _ in range(len(waiting)):
                other_key, other_task, _ = waiting.popleft()
                waiting.append((other_key, other_task, self._submit(other_task)))
        return key, result

    def _submit(self, task: Task) -> Future:
        try:
            return self._pool.submit(task)
        except (BrokenProcessPool, OSError, ValueError) as error:
            # A pool starts its processes on demand, and may be closing their pipes just then.
            failed: Future = Future()
            failed.set_exception(BrokenProcessPool(error))
            return failed

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._their_end, self._lifeline = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(self.count, context, _serve, (self._their_end,))

    def _stop(self) -> None:
        self._lifeline.close()
        self._pool.shutdown(cancel_futures=True)
        self._their_end.close()

    def _restart(self) -> None:
        self._stop()
        self._start()


def _serve(lifeline: Any) -> None:
    """A worker ends the moment its parent lets go of the lifeline, or is killed."""
    import numpy  # noqa: F401  Only a library that is loaded can be limited.

    def end_when_cut() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threadpool_limits(1)
    reuse_freed_memory()
    threading.Thread(target=end_when_cut, daemon=True).start()
