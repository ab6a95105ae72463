"""The one way to run many jobs on an executor, here or on Dask.

A job is drawn only when a worker is free, so the caller can choose it in the light of the results so far.
"""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple, Protocol, Self, TypeVar

from .jobs import STOP, Executor

Result = TypeVar("Result")


class Job(Protocol):
    @property
    def function(self) -> str: ...

    @property
    def args(self) -> tuple[Any, ...]: ...


AnyJob = TypeVar("AnyJob", bound=Job)


class _Numbered(NamedTuple):
    number: int
    function: str
    args: tuple[Any, ...]


def _outcome(future: Future[Any]) -> tuple[Any, str]:
    if future.cancelled():
        return None, "a job was cancelled"
    if error := future.exception():
        return None, str(error) or type(error).__name__
    return future.result(), ""


def run(
    executor: Executor, draw: Callable[[], AnyJob | None], deadline: float
) -> Iterator[list[tuple[AnyJob, Any, str]]]:
    """The jobs that have just ended, each with its result and any error, at least ten times a second.

    `draw` gives the next job, or None if there is none now. The run ends when no job is left, or at the deadline.
    """
    running: dict[Future[Any], AnyJob] = {}
    while time.monotonic() < deadline:
        while len(running) < executor.slots and (job := draw()) is not None:
            running[executor.submit(job.function, *job.args)] = job
        if not running:
            return
        if STOP.is_set():
            STOP.clear()
            raise KeyboardInterrupt
        # The wait is short, since on Windows Ctrl-C does not interrupt one.
        done = wait(running, 0.1, FIRST_COMPLETED).done
        yield [(running.pop(future), *_outcome(future)) for future in done]


def _hold_back(*_: object) -> None:
    STOP.set()
    signal.signal(signal.SIGINT, signal.default_int_handler)


class Runner:
    """Runs one function on many arguments, and keeps what has ended when time, an error or Ctrl-C stops it.

    Within `with`, a first Ctrl-C between two runs is held back too, so that it cannot lose the best so far.
    """

    def __init__(self, executor: Executor, warn: Callable[[str], None] = lambda message: None) -> None:
        self.executor = executor
        self.warn = warn
        self.interrupted = False
        self.timed_out = False
        self.failure = ""

    def __enter__(self) -> Self:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _hold_back)
        return self

    def __exit__(self, *_: object) -> None:
        if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT) is _hold_back:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        self._heed_a_stop()

    def _heed_a_stop(self) -> None:
        if STOP.is_set():
            STOP.clear()
            self.interrupted = True

    def each(
        self, function: Callable[..., Result] | str, calls: Iterable[tuple[Any, ...]], deadline: float = math.inf
    ) -> Iterator[tuple[int, Result]]:
        """The results as they come, each after the number of its call. The first error ends the run."""
        self._heed_a_stop()
        if self.interrupted:
            return
        name = function if isinstance(function, str) else f"{function.__module__}:{function.__name__}"
        jobs = (_Numbered(number, name, args) for number, args in enumerate(calls))
        try:
            for ended in run(self.executor, lambda: next(jobs, None), deadline):
                yield from ((job.number, result) for job, result, error in ended if not error)
                if errors := [error for _, _, error in ended if error]:
                    self.failure = errors[0]
                    self.warn(f"{self.failure}; the best so far is kept")
                    return
        except KeyboardInterrupt:
            self.interrupted = True
        self.timed_out |= time.monotonic() >= deadline

    def map(
        self, function: Callable[..., Result] | str, calls: Iterable[tuple[Any, ...]], deadline: float = math.inf
    ) -> dict[int, Result]:
        """The results of the calls that end in time, by their numbers and in their order."""
        return dict(sorted(self.each(function, calls, deadline)))
