"""Jobs on a Dask cluster. There too, each runs in a child process that can be killed."""

from __future__ import annotations

import contextlib
import logging
import pickle
import time
from concurrent.futures import Future
from typing import Any

from .jobs import JobFailed
from .processes import Children

CONNECT_SECONDS = 3


class NoCluster(Exception):
    """The Dask scheduler cannot be used."""


_HOSTED = Children()


def _hosted(job: bytes) -> Any:
    return _HOSTED.run(*pickle.loads(job))


class Cluster:
    """A Dask scheduler's workers. Jobs and results travel by value, so no disk is shared."""

    def __init__(self, address: str, workers: int | None = None) -> None:
        try:
            import distributed
        except ImportError:
            raise NoCluster('--scheduler needs Dask: install fsep with its "cluster" extra') from None
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise NoCluster(f"no Dask scheduler answers at {address}: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._most = workers
        self._threads = 1
        self._counted = 0.0
        try:
            self._client.wait_for_workers(1, timeout=2 * CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            raise NoCluster(f"the Dask scheduler at {address} has no workers") from None

    @property
    def slots(self) -> int:
        if time.monotonic() > self._counted + 2 and self._client.status == "running":
            with contextlib.suppress(OSError):
                self._threads = max(1, sum(self._client.nthreads().values()))
                self._counted = time.monotonic()
        return min(self._threads, self._most or self._threads)

    def submit(self, function: str, *args: Any) -> Future[Any]:
        try:
            return self._executor.submit(_hosted, pickle.dumps((function, args), pickle.HIGHEST_PROTOCOL))
        except Exception as error:  # A lost scheduler must cost the job, not the run.
            failed: Future[Any] = Future()
            failed.set_exception(JobFailed(f"the scheduler is gone: {error}"))
            return failed

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=2)
