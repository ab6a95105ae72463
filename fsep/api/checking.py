"""`check`: the checker, with the decoder and the processes that it may not import handed in."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from ..checker import refutation
from ..checker.audit import Replay, Verdict, audit
from ..files import designs
from ..files.text import PathLike
from ..kinds import kind_of
from ..model.design import Bound, Design
from ..model.errors import FsepError
from ..model.options import among, takes
from .options import EFFORT


def unforeseeable_seed() -> int:
    """From the system. If it followed from the file, a forger could try variants until one had a lucky sample."""
    return int.from_bytes(os.urandom(8)) >> 1


def measure_afresh(design: Design, trials: int) -> Any:
    return kind_of(design.question).measure_afresh(design, trials, unforeseeable_seed())


def _replay_in_parallel(workers: int | None, jobs: Iterable[Replay]) -> Iterator[str]:
    """Hold no more proofs at a time than there are workers."""
    from fsep_solvers.workers.processes import Local
    from fsep_solvers.workers.runner import Runner

    with closing(Local(workers)) as executor:
        runner = Runner(executor)
        yield from (reason for _, reason in runner.each(refutation.replay, jobs))
    if runner.interrupted:
        raise KeyboardInterrupt
    if runner.failure:
        raise FsepError(f"the proofs could not be replayed: {runner.failure}")


@takes(among(EFFORT, ["workers"]))
def check(design: Bound | PathLike, *, workers: int | None) -> Verdict:
    """Check a design's or a bound's every claim, trusting only its instance and options.

    Args:
        design: A `Design` or a `Bound`, or the path of its file with any proof beside it.

    Returns:
        A `Verdict`, which is true when the claims hold. Estimates are set against a new random sample each time.

    Raises:
        InputError: If the file is missing, or is not a design or a bound. A false claim raises nothing.
        FsepError: If a process that replays a proof dies.

    Example:
        >>> verdict = check(fsep.design({"sets": [[], ["a"], ["b"], ["c"]]}))
        >>> verdict.valid, verdict.optimal, verdict.lower_bound
        (True, True, 2)
    """
    bound = design if isinstance(design, Bound) else designs.read_claims(design)
    if workers == 1 or len(bound.proofs) <= 2:
        return audit(bound, measure_afresh)
    return audit(bound, measure_afresh, partial(_replay_in_parallel, workers))
