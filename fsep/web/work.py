"""A user's way down the page so far.

Work never changes. Each form makes new work, with an address of its own, so that a reload, the Back button and
a second tab all show just what their address names.
"""

from __future__ import annotations

import secrets
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from ..model.errors import InputError
from .files import File
from .forms import Form
from .jobs import Job
from .tasks.designs import Found

START = "new"
Part = TypeVar("Part")


def reached(part: Part | None) -> Part:
    """The page offers a form only when the steps above it are done, but a request can come from anywhere."""
    if part is None:
        raise InputError("an earlier step is not done yet")
    return part


@dataclass(frozen=True)
class Step:
    job: Job
    keywords: dict[str, Any] = field(default_factory=dict)
    form: Form = field(default_factory=dict)
    files: tuple[File, ...] = ()
    command: str = ""  # What does the same in a terminal.

    @property
    def result(self) -> Any:
        return self.job.result


class Round(NamedTuple):
    """A set of results, of the pools or of retests, and the sheets of the retests that it calls for."""

    calls: Step
    sheets: Step


class Sent(NamedTuple):
    """A form, as the browser sent it."""

    form: Form
    files: dict[str, File]

    def file(self, name: str = "file") -> File:
        if name not in self.files:
            raise InputError("choose a file first")
        return self.files[name]


class Refusal(NamedTuple):
    """A form that could not be followed. The work stays as it was, and the form as it was typed."""

    action: str
    message: str
    form: Form
    back: str  # The name of the work without it.


@dataclass(frozen=True)
class Work:
    people: Step | None = None  # None where a design was opened.
    aim: Form = field(default_factory=dict)  # Kept when the people are read again.
    design: Step | None = None
    check: Step | None = None
    bench: Step | None = None
    rounds: tuple[Round, ...] = ()  # The pools' results first. Only the last may have failed.
    refusal: Refusal | None = None

    def steps(self) -> Iterator[Step]:
        yield from filter(None, (self.people, self.design, self.check, self.bench))
        for each in self.rounds:
            yield from each

    @property
    def busy(self) -> bool:
        return any(step.job.busy for step in self.steps())

    def long_steps(self) -> list[Step]:
        """Those under way that can take long, and so can be stopped."""
        return [step for step in (self.design, self.check) if step and step.job.busy]

    @property
    def read_rounds(self) -> tuple[Round, ...]:
        return tuple(each for each in self.rounds if each.calls.result)

    @property
    def latest(self) -> Round | None:
        return self.read_rounds[-1] if self.read_rounds else None

    @property
    def unread(self) -> Step | None:
        """The last results, while they are being read or if they could not be."""
        return self.rounds[-1].calls if self.rounds and not self.rounds[-1].calls.result else None

    @property
    def retest_sheets(self) -> tuple[File, ...]:
        return self.read_rounds[-1].calls.files if len(self.read_rounds) > 1 else ()

    @property
    def found(self) -> Found:
        return reached(reached(self.design).result)


class Shelf:
    """All work since the server started, in memory."""

    def __init__(self) -> None:
        self.works = {START: Work()}

    def put(self, work: Work) -> str:
        name = secrets.token_hex(6)
        self.works[name] = work
        return name

    def searches(self) -> dict[str, str]:
        """The command of each search or check under way, by the name of the work that began it."""
        first: dict[Job, tuple[str, str]] = {}
        for name, work in list(self.works.items()):
            for step in work.long_steps():
                first.setdefault(step.job, (name, step.command))
        return dict(first.values())
