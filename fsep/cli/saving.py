"""Handing over what a search found, so that nothing is lost."""

from __future__ import annotations

import itertools
import json
import os
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..api.results import Bound, Design
from ..designing.effort import Effort
from ..files import designs
from ..kinds.summary import stop_lines
from ..model.errors import InputError, log
from .arguments import warn
from .console import undisturbed
from .output import Reply


def _unused_name(args: Namespace, folder: str = "") -> str:
    stem = os.path.join(folder, f"{Path(args.instance or 'people').stem}.{args.command}")
    names = itertools.chain([f"{stem}.json"], (f"{stem}-{k}.json" for k in itertools.count(2)))
    return next(name for name in names if not os.path.exists(name))


def _places(args: Namespace, wanted: str) -> Iterator[str]:
    yield wanted
    yield _unused_name(args)
    with suppress(OSError):
        yield _unused_name(args, tempfile.mkdtemp(prefix="fsep-"))


def _save_somewhere(args: Namespace, found: Bound, wanted: str) -> tuple[str | None, dict[str, Any]]:
    """Where it was saved, if anywhere, and the file's content."""
    for place in _places(args, wanted):
        try:
            return place, designs.save(found, place)
        except InputError as error:
            log.warning("%s", error)
    return None, found.to_dict()


def _tidy_checkpoint(found: Bound, effort: Effort, saved: bool) -> None:
    if not (effort.checkpoint and os.path.isdir(effort.checkpoint)):
        return
    if saved and isinstance(found, Design) and found.status == "optimal":
        from ..designing.checkpoint import discard

        discard(effort.checkpoint)
    else:
        log.warning("the same command resumes from %s", effort.checkpoint)


def deliver(args: Namespace, found: Bound, effort: Effort) -> Reply:
    """Exit with 2 if the file is not where it was asked for: a script must not go on with an older one."""
    wanted = args.output or (_unused_name(args) if found.interrupted else None)
    place = data = None
    with undisturbed():
        if wanted:
            place, data = _save_somewhere(args, found, wanted)
        elif args.json:
            data = found.to_dict()
    _tidy_checkpoint(found, effort, saved=place is not None)
    if args.json:
        warn(found.instance.notes + stop_lines(found))
    if time.monotonic() > effort.deadline + 0.1 * effort.time_limit + 2:
        spent = time.monotonic() - effort.began
        log.warning("this took %.0f s: reading, a first design, verifying and saving cannot be cut short", spent)
    if wanted and not place:
        log.warning("it could not be saved anywhere, so the whole file is on standard output")
        return Reply(data, json.dumps(data), 2)
    if found.interrupted:
        log.warning("interrupted; the best so far is saved in %s", place)
    elif place != wanted:
        log.warning("saved in %s instead", place)
    where = f"Saved in {place}." if place else "Not saved: add -o FILE."
    text = "" if args.json else f"{found.summary()}\n\n{where}"
    return Reply(data, text, 2 if args.output and place != args.output else 0)
