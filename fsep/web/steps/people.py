"""Who is to be tested, and how their file is read."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...model.errors import InputError
from ...model.options.values import Share
from ..commands import command
from ..examples import EXAMPLES, numbered
from ..fields import READING, SAMPLES
from ..files import File
from ..forms import Field, Form, form_of, keywords_of
from ..jobs import Runner
from ..tasks.people import understand
from ..work import Sent, Step, Work, reached
from .doubts import settled

SPREAD = Share(least=0, most=1).in_percent()


def _read(runner: Runner, file: File, reading: dict[str, Any], aim: Form) -> Work:
    job = runner.start(partial(understand, file=file, reading=reading))
    return Work(Step(job, reading, form_of(reading), (file,), command("info", [file.name], reading)), aim)


def upload(runner: Runner, work: Work, sent: Sent) -> Work:
    return _read(runner, sent.file(), {}, work.aim)


def example(runner: Runner, work: Work, sent: Sent) -> Work:
    chosen = EXAMPLES.get(sent.form.get("example", ""))
    if chosen is None:
        raise InputError("pick one of the examples")
    return _read(runner, chosen.file(), chosen.reading, chosen.aim)


def samples(runner: Runner, work: Work, sent: Sent) -> Work:
    count = keywords_of([SAMPLES], sent.form).get(SAMPLES.name)
    if not count:
        raise InputError("say how many samples there are")
    return _read(runner, numbered(count), {}, work.aim)


def choice(runner: Runner, work: Work, sent: Sent) -> Work:
    people = reached(work.people)
    return _read(runner, people.files[0], settled(people, sent.form, READING), work.aim)


def options(runner: Runner, work: Work, sent: Sent) -> Work:
    people = reached(work.people)
    no_groups = {"groups": ""} if people.keywords.get("groups") == "" else {}  # Which a blank field cannot say.
    return _read(runner, people.files[0], no_groups | keywords_of(READING, sent.form), work.aim)


def roles(runner: Runner, work: Work, sent: Sent) -> Work:
    """Each column's path spells out what it lies inside, so `nested` has no more to say."""
    people = reached(work.people)
    groups, spread = [], []
    for k, column in enumerate(reached(people.result).columns):
        role = sent.form.get(f"role-{k}")
        if role == "whole":
            groups.append(column.path if column.p is None else f"{column.path}={column.p}")
        elif role == "part":
            chance = Field("", f"Chance of spread in {column.name}", SPREAD).read(sent.form.get(f"spread-{k}", ""))
            groups.append(column.path)
            spread.append(f"{column.path}={chance}")
    reading = {name: value for name, value in people.keywords.items() if name not in ("nested", "spread")}
    reading["groups"] = ",".join(groups)
    if spread:
        reading["spread"] = ",".join(spread)
    return _read(runner, people.files[0], reading, work.aim)
