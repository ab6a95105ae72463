"""Settling a doubt about a file with one of the choices that its reader offered."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...model.choices import Blank
from ...model.errors import InputError
from ..forms import Field, Form, keywords_of
from ..work import Step


def settled(step: Step, form: Form, fields: Iterable[Field]) -> dict[str, Any]:
    """The step's keywords, with those of the choice that the form picks."""
    choices = step.job.failure.choices if step.job.failure else ()
    offered = {str(k): keywords for k, (_, keywords) in enumerate(choices)}
    picked = form.get("choice", "")
    if picked not in offered:
        raise InputError("pick one of the answers")
    chosen = dict(offered[picked])
    for field in fields:
        if isinstance(chosen.get(field.name), Blank):
            filled = keywords_of([field], {field.name: form.get(f"{field.name}-{picked}", "")})
            if not filled:
                raise InputError(f"that answer needs “{field.label}”")
            chosen |= filled
    return {name: value for name, value in (step.keywords | chosen).items() if value is not None}
