"""Finding a design or opening one, and checking it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ...model.choices import shell_word
from ...model.errors import InputError
from ..commands import command
from ..fields import AIMS, LIMITS, QUESTION, SEARCH
from ..files import File, named_apart
from ..forms import Form, keywords_of
from ..jobs import Runner
from ..tasks import designs
from ..work import Sent, Step, Work, reached
from .bench import for_pools


def _aim_of(form: Form) -> dict[str, Any]:
    aim = AIMS.get(form.get("aim", ""))
    if aim is None:
        raise InputError("pick an aim")
    fields = [field for field in QUESTION if field.name in aim.fields]
    asked = keywords_of([*fields, *LIMITS, *SEARCH], form)
    for field in fields:
        if field.name == aim.needs and field.name not in asked:
            raise InputError(f"“{aim.title}” needs “{field.label}”")
    return {"cover_free": True} | asked if aim.cover_free else asked


def find(runner: Runner, work: Work, sent: Sent) -> Work:
    people = reached(work.people)
    source = people.files[0]
    name = designs.design_name(source)
    aim = _aim_of(sent.form)
    job = runner.search(partial(designs.find, source=source, reading=people.keywords, aim=aim))
    step = Step(job, aim, command=f"{command('design', [source.name], people.keywords, aim)} -o {shell_word(name)}")
    return Work(people, sent.form, step, bench=for_pools(runner, step, name))


def stop(runner: Runner, work: Work, sent: Sent) -> Work:
    reached(work.design).job.stop()
    return work


def abandon(runner: Runner, work: Work, sent: Sent) -> Work:
    for step in work.long_steps():
        step.job.abandon()
    return work


def reopen(runner: Runner, work: Work, sent: Sent) -> Work:
    file = sent.file()
    step = Step(runner.start(partial(designs.reopen, file=file)), files=(file,))
    return Work(design=step, bench=for_pools(runner, step, file.name))


def _checking(runner: Runner, files: tuple[File, ...], sent: Sent) -> Step:
    if "proof" in sent.files:
        files = (files[0], named_apart(sent.files["proof"], files[:1]))
    job = runner.search(partial(designs.check, files=files))
    return Step(job, files=files, command=command("check", [files[0].name]))


def check_upload(runner: Runner, work: Work, sent: Sent) -> Work:
    return Work(check=_checking(runner, (sent.file(),), sent))


def check(runner: Runner, work: Work, sent: Sent) -> Work:
    return replace(work, check=_checking(runner, work.found.files, sent))
