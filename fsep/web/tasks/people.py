"""Reading a roster or contact data."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...api.loading import load_instance
from ...exporting.drawing import drawing
from ...model.instance import Column, Instance
from ...model.phrases import headcount, listing
from ..child import Context
from ..files import File


class Understanding(NamedTuple):
    headline: str
    people: str
    notes: list[str]
    columns: list[Column]
    picture: str  # HTML, with every label escaped.


def instance_in(context: Context, file: File, reading: dict[str, Any]) -> Instance:
    with context.scratch.holding(file) as folder:
        instance = load_instance(folder / file.name, **reading)
    instance.name = context.scratch.plain(instance.name)
    instance.notes = [context.scratch.plain(note) for note in instance.notes]
    return instance


def understand(context: Context, file: File, reading: dict[str, Any]) -> Understanding:
    instance = instance_in(context, file, reading)
    return Understanding(
        headline=f"{headcount(len(instance.people))} in {instance.name}",
        people=listing(instance.people),
        notes=instance.notes or [f"It gives {instance.shape}."],
        columns=instance.columns,
        picture=drawing(instance),
    )
