"""The life of a process that runs one task for the page.

It reads the pickled task from its input. After that, a byte there stops its search, and the input's end means
that nobody wants the answer: the server has closed it, or has died.
"""

from __future__ import annotations

import logging
import os
import pickle
import threading
import time
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from fsep_solvers.workers.jobs import stop_at_next_wait

from ..model.errors import Choice, FsepError, log
from .files import Scratch

RESULT, FAILURE, NOTE, PROGRESS = range(4)  # What a message to the server is.
UNWINDING = 1.0  # Seconds that an abandoned search gets to close its own workers.


class Failure(NamedTuple):
    message: str
    choices: tuple[Choice, ...] = ()  # Where a file is ambiguous: the ways to settle it.


ABANDONED = Failure("stopped before there was anything to keep")


class Context(NamedTuple):
    """What a task is handed."""

    scratch: Scratch
    progress: Callable[[str], None]


Task = Callable[[Context], Any]


class _Messages(logging.Handler):
    """The way back to the server."""

    def __init__(self, stream: IO[bytes], scratch: Scratch) -> None:
        super().__init__(logging.WARNING)
        self.stream = stream
        self.scratch = scratch
        self.sending = threading.Lock()
        self.line = ""

    def send(self, what: int, value: Any) -> None:
        with self.sending:
            pickle.dump((what, value), self.stream, pickle.HIGHEST_PROTOCOL)
            self.stream.flush()

    def emit(self, record: logging.LogRecord) -> None:
        self.send(NOTE, self.scratch.plain(record.getMessage()))

    def progress(self, line: str) -> None:
        if line != self.line:
            self.line = line
            self.send(PROGRESS, line)


def _obey(orders: IO[bytes], scratch: Scratch) -> None:
    while orders.read(1):
        stop_at_next_wait()
    stop_at_next_wait()
    time.sleep(UNWINDING)
    scratch.remove()
    os._exit(1)


def _outcome(task: Task, context: Context) -> tuple[int, Any]:
    try:
        return RESULT, task(context)
    except FsepError as error:
        return FAILURE, Failure(context.scratch.plain(str(error)), tuple(getattr(error, "choices", ())))
    except MemoryError:
        return FAILURE, Failure("there is not enough memory for this input")
    except KeyboardInterrupt:
        return FAILURE, ABANDONED
    except Exception as error:
        return FAILURE, Failure(context.scratch.plain(f"a fault in fsep itself: {type(error).__name__}: {error}"))


def run(folder: str) -> None:
    scratch = Scratch(folder)
    # Off the standard streams: a library may print, and on Windows a pending read of standard input blocks imports.
    orders = os.fdopen(os.dup(0), "rb")
    messages = _Messages(os.fdopen(os.dup(1), "wb"), scratch)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    log.addHandler(messages)
    try:
        task = pickle.load(orders)
        threading.Thread(target=_obey, args=(orders, scratch), daemon=True).start()
        messages.send(*_outcome(task, Context(scratch, messages.progress)))
    finally:
        scratch.remove()
        os._exit(0)  # An orderly exit would wait for the thread that is reading.
