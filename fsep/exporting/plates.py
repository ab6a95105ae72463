"""Plates as plain data, and where each sample stands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from string import ascii_uppercase
from typing import Any, NamedTuple

from ..model.instance import Instance

SHAPES = {96: (8, 12), 384: (16, 24)}
# Each size's wells, down each column: A1, B1, and so on.
WELLS = {
    size: [f"{row}{column}" for column in range(1, width + 1) for row in ascii_uppercase[:height]]
    for size, (height, width) in SHAPES.items()
}
POSITIONS = {size: {well: k for k, well in enumerate(wells)} for size, wells in WELLS.items()}
DESTINATION_NAME = re.compile(r"\s*(pools|retests)-[0-9]+\s*", re.IGNORECASE)
Rows = list[list[Any]]  # Cells are strings or numbers.


@dataclass
class Plate:
    name: str
    size: int
    contents: dict[str, str]  # By well.

    def map(self) -> Rows:
        """A table shaped like the plate, with its name in the corner."""
        height, width = SHAPES[self.size]
        cells = [self.contents.get(well, "") for well in WELLS[self.size]]
        header = [self.name, *range(1, width + 1)]
        return [header, *([ascii_uppercase[row], *cells[row::height]] for row in range(height))]


def wells_by(fill: str, size: int) -> list[str]:
    """
    >>> wells_by("columns", 96)[:2], wells_by("rows", 96)[:2]
    (['A1', 'B1'], ['A1', 'A2'])
    """
    return WELLS[size] if fill == "columns" else sorted(WELLS[size], key=lambda well: well[0])


def stacked(plates: Sequence[Plate]) -> Rows:
    return [row for plate in plates for row in [*plate.map(), []]]


class Storage(NamedTuple):
    """The samples' plates."""

    plates: list[Plate]
    places: dict[int, list[str]]  # By person: the plate and the well. In the order of the plates and their wells.
    renamed: dict[str, str]  # Plates of the lab's that were named like one that fsep fills.
    guessed: list[str]  # Plates of the lab's whose size neither their wells nor the user gave.


def _distinct_names(names: Sequence[str]) -> dict[str, str]:
    taken = {name.strip().casefold() for name in names}
    renamed = {}
    for name in filter(DESTINATION_NAME.fullmatch, names):
        new = f"{name.strip()} (samples)"
        while new.casefold() in taken:
            new += "_"
        taken.add(new.casefold())
        renamed[name] = new
    return renamed


def storage(
    instance: Instance, sampled: Sequence[int], stated_size: int | None, default_size: int, fill: str
) -> Storage:
    """A sample stays in the well it came in. Those with none go on new plates, never into a gap in the lab's."""
    own: dict[str, dict[str, int]] = {}
    for i, (name, well) in instance.wells.items():
        own.setdefault(name, {})[well] = i
    large = {name for name, people in own.items() if not people.keys() <= POSITIONS[96].keys()}
    found = Storage([], {}, _distinct_names(list(own)), [])

    def add(name: str, size: int, people: dict[str, int]) -> None:
        wells = sorted(people, key=POSITIONS[size].__getitem__)
        found.plates.append(Plate(name, size, {well: str(instance.people[people[well]]) for well in wells}))
        found.places.update({people[well]: [name, well] for well in wells})

    for name, people in own.items():
        size = 384 if name in large else stated_size or (384 if large else 96)
        add(found.renamed.get(name, name), size, people)
        if name not in large and not stated_size:
            found.guessed.append(found.plates[-1].name)

    taken = {name.strip().casefold() for name in own}
    free_names = (f"Samples-{number}" for number in count(1) if f"samples-{number}" not in taken)
    unplaced = [i for i in sampled if i not in instance.wells]
    size = stated_size or default_size
    for first in range(0, len(unplaced), size):
        add(next(free_names), size, dict(zip(wells_by(fill, size), unplaced[first : first + size])))
    return found
