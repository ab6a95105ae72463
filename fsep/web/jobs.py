"""Tasks in child processes, a bounded number at once, so that no file and no search can stall the server."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from fsep_solvers.workers.lifetime import JobObject, detached

from . import child
from .child import ABANDONED, Failure, Task
from .files import Scratch

BOOT = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {child.__name__} import run; run(sys.argv[2])"
SEARCHES_AT_ONCE = 2  # Checks count too. Each uses every core.
OTHERS_AT_ONCE = 4
PATIENCE = 3.0  # Seconds that an abandoned task gets to end by itself.
CLOCK = re.compile(r"^[0-9]+ s: ")  # That of a progress line stands still while kernels compile.


class Standing(NamedTuple):
    seconds: float
    best: float
    bound: float


class Job:
    """A task, as the server sees it. It ends with a `result` or a `failure`."""

    def __init__(self) -> None:
        self.result: Any = None
        self.failure: Failure | None = None
        self.notes: list[str] = []
        self.line = ""
        self.standings: list[Standing] = []  # Each change of the best design or the bound.
        self.began: float | None = None
        self._finished: float | None = None
        self.stopping = False
        self.ended: Future[None] = Future()
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.RLock()

    @property
    def busy(self) -> bool:
        return not self.ended.done()

    @property
    def seconds(self) -> float:
        """For how long it has run."""
        return (self._finished or time.monotonic()) - self.began if self.began else 0.0

    def wait(self, seconds: float) -> None:
        wait([self.ended], seconds)

    def end(self, failure: Failure | None, result: Any = None) -> None:
        """Only the first end counts."""
        with self._lock:
            if self.busy:
                self.failure = failure
                self.result = result
                self._finished = time.monotonic()
                self.ended.set_result(None)

    def stop(self) -> None:
        """End a search with the best design so far."""
        with self._lock:
            if self._process is None:
                self.end(ABANDONED)
            elif self.busy and not self.stopping:
                self.stopping = True
                self._order(b".")

    def abandon(self) -> None:
        """End any task, and keep nothing."""
        with self._lock:
            self.end(ABANDONED)
            if self._process and self._process.stdin:
                with contextlib.suppress(OSError):
                    self._process.stdin.close()
                killing = threading.Timer(PATIENCE, self._process.kill)
                killing.daemon = True
                killing.start()

    def _order(self, data: bytes) -> None:
        assert self._process and self._process.stdin
        with contextlib.suppress(OSError, ValueError):  # A child that has died is noticed where its messages are read.
            self._process.stdin.write(data)
            self._process.stdin.flush()

    def _hear(self, what: int, value: Any) -> None:
        if what == child.RESULT:
            self.end(None, value)
        elif what == child.FAILURE:
            self.end(value)
        elif what == child.NOTE:
            if value not in self.notes:
                self.notes.append(value)
        else:
            self.line = CLOCK.sub("", value)
            standing = getattr(value, "standing", None)
            if standing and (not self.standings or self.standings[-1][1:] != standing):
                self.standings.append(Standing(self.seconds, *standing))

    def run(self, task: Task, scratch: Scratch, family: JobObject) -> None:
        pickled = pickle.dumps(task, pickle.HIGHEST_PROTOCOL)
        with self._lock:
            if not self.busy:
                return
            self.began = time.monotonic()
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-c", BOOT, json.dumps([str(each) for each in sys.path if each]), scratch.root],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "TMPDIR": scratch.root},
                **detached(),
            )
            family.add(process.pid)
            self._order(pickled)
        assert process.stdout
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError), process:
            while True:
                self._hear(*pickle.load(process.stdout))
        self.end(Failure(f"its process died (exit status {process.wait()}), perhaps for want of memory"))


class Runner:
    """Searches queue apart from the rest, so that results can be read while they run."""

    def __init__(self) -> None:
        self._searches = ThreadPoolExecutor(SEARCHES_AT_ONCE)
        self._others = ThreadPoolExecutor(OTHERS_AT_ONCE)
        self._jobs: list[Job] = []
        self._closed = False
        self._lock = threading.Lock()
        self._family = JobObject()

    def _run(self, job: Job, task: Task) -> None:
        try:
            scratch = Scratch(tempfile.mkdtemp(prefix="fsep-"))
            try:
                job.run(task, scratch, self._family)
            finally:
                scratch.remove()
        except Exception as error:  # The pool would swallow it, and the page would wait for ever.
            job.end(Failure(f"it could not be run: {type(error).__name__}: {error}"))

    def _queue(self, job: Job, task: Task, lane: ThreadPoolExecutor) -> Job:
        with self._lock:
            if not self._closed:
                self._jobs.append(job)
                lane.submit(self._run, job, task)
                return job
        job.end(ABANDONED)
        return job

    def start(self, task: Task) -> Job:
        return self._queue(Job(), task, self._others)

    def search(self, task: Task) -> Job:
        return self._queue(Job(), task, self._searches)

    def after(self, earlier: Job, task_for: Callable[[Any], Task]) -> Job:
        """A job whose task is made from an earlier job's result."""
        job = Job()

        def follow(_: object) -> None:
            if earlier.failure:
                job.end(earlier.failure)
            else:
                self._queue(job, task_for(earlier.result), self._others)

        earlier.ended.add_done_callback(follow)
        return job

    def close(self) -> None:
        """Return when every child has ended and its folder is gone."""
        with self._lock:
            self._closed = True
        for job in self._jobs:
            job.abandon()
        self._searches.shutdown()
        self._others.shutdown()
        self._family.close()
