"""Handing over what a search found, so that nothing is lost."""

from __future__ import annotations

import itertools
import os
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..api.results import Bound, Design
from ..designing.effort import Effort
from ..files import designs
from ..model.errors import log
from .arguments import warn
from .output import Reply


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A second Ctrl-C must not lose what the first one set out to save."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _unused_name(args: Namespace) -> str:
    stem = f"{Path(args.instance).stem}.{args.command}"
    names = itertools.chain([f"{stem}.json"], (f"{stem}-{k}.json" for k in itertools.count(2)))
    return next(name for name in names if not os.path.exists(name))


def _tidy_checkpoint(found: Bound, effort: Effort, saved: bool) -> None:
    if not (effort.checkpoint and os.path.isdir(effort.checkpoint)):
        return
    if saved and isinstance(found, Design) and found.status == "optimal":
        from ..designing.checkpoint import discard

        discard(effort.checkpoint)
    else:
        log.warning("the same command resumes from %s", effort.checkpoint)


def deliver(args: Namespace, found: Bound, effort: Effort) -> Reply:
    output = args.output
    if found.interrupted and not output:
        output = _unused_name(args)
    data = None
    with _undisturbed():
        if output:
            data = designs.save(found, output)
        elif args.json:
            data = found.to_dict()
    if found.interrupted:
        log.warning("interrupted; the best so far is saved in %s", output)
    _tidy_checkpoint(found, effort, saved=bool(output))
    if args.json:
        warn(found.instance.notes)
        return Reply(data, "")
    where = f"Saved in {output}." if output else "Not saved: add -o FILE."
    return Reply(data, f"{found.summary()}\n\n{where}")
