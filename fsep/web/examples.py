"""Files to try the page with. Nobody in them is real."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, cycle, islice, pairwise
from typing import Any, NamedTuple

from ..exporting.plates import Rows
from ..exporting.sheets import as_csv
from ..files.writing import to_json
from ..model.generate import split_tree
from ..model.sizes import within
from .files import File
from .forms import Form


class Example(NamedTuple):
    title: str
    file: Callable[[], File]
    reading: dict[str, Any]
    aim: Form


def _homes() -> File:
    sizes = islice(cycle((4, 2, 3, 1, 5, 3)), 30)
    homes = [f"H{home:02}" for home, size in enumerate(sizes, 1) for _ in range(size)]
    rows: Rows = [[f"S{k:02}", home] for k, home in enumerate(homes, 1)]
    return File("homes.csv", as_csv([["id", "home"], *rows]))


def _schools() -> File:
    """Both schools have a class 1A, so there is a doubt to settle."""
    seats = [(school, name) for school in ("North", "South") for name in ("1A", "1B", "2A") for _ in range(8)]
    rows: Rows = [[f"P{k:02}", *seat] for k, seat in enumerate(seats, 1)]
    return File("schools.csv", as_csv([["id", "school", "class"], *rows]))


def _offices() -> File:
    """Eight rooms of four along a corridor, with a little contact between neighbouring rooms."""
    rooms = [[f"{room}{desk}" for desk in range(1, 5)] for room in "ABCDEFGH"]
    rows: Rows = [[*pair, 240] for room in rooms for pair in combinations(room, 2)]
    rows += [[room[-1], next_room[0], 20] for room, next_room in pairwise(rooms)]
    return File("offices.csv", as_csv([["source", "target", "minutes"], *rows]))


def _tree() -> File:
    return File("tree.json", to_json(split_tree(10)).encode())


def numbered(count: int) -> File:
    within(count, "people in a batch to screen")
    rows: Rows = [[k] for k in range(1, count + 1)]
    return File("samples.csv", as_csv([["id"], *rows]))


EXAMPLES = {
    "homes": Example(
        "Households", _homes, {"spread": "home=0.5"}, {"aim": "screen", "prevalence": "2", "max_pool": "18"}
    ),
    "schools": Example("Two schools", _schools, {}, {"aim": "cover-free"}),
    "offices": Example("Office contacts", _offices, {"rate": 0.05}, {"aim": "fewest", "risk": "5"}),
    "tree": Example("A tree of 512", _tree, {}, {"aim": "fewest"}),
}
