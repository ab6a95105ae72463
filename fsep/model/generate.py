"""Instances of the standard shapes, as the content of an instance file."""

from itertools import combinations, pairwise
from math import comb
from typing import Any

from .options.values import Whole
from .sizes import within


def split_tree(levels: int, delta: int = 1) -> dict[str, Any]:
    """The paper's exponentially split tree: equally likely levels that halve down to `delta` people.

    >>> split_tree(2)["formations"]
    [{'p': 0.5, 'clusters': [[1, 2]]}, {'p': 0.5, 'clusters': [[1], [2]]}]
    """
    people = delta << levels - 1
    within(people, "people")
    within(people * levels, "members over all sets")
    formations = [
        {"p": 1 / levels, "clusters": [list(range(a, a + size)) for a in range(1, people + 1, size)]}
        for size in (people >> level for level in range(levels))
    ]
    return {"people": list(range(1, people + 1)), "formations": formations}


def unrelated(people: int) -> dict[str, Any]:
    """People numbered from 1, who infect nobody else."""
    within(people, "people in a batch to screen")
    return {"formations": [{"p": 1, "clusters": [[i] for i in range(1, people + 1)]}]}


def subsets(people: int, size: int, up_to: bool = False) -> dict[str, Any]:
    """The classical problem: any `size` people, or with `up_to` any fewer as well."""
    within(people, "people")
    sizes = range(0 if up_to else size, Whole(1, min(people, 100)).check(size, "--size") + 1)
    within(sum(comb(people, k) for k in sizes), "candidate sets")
    everyone = range(1, people + 1)
    return {"people": list(everyone), "sets": [list(s) for k in sizes for s in combinations(everyone, k)]}


def neighbours(shape: str, people: int) -> dict[str, Any]:
    """One person, or two neighbours, on a "path", a "cycle" or a "wheel". A wheel's hub is its last person.

    >>> neighbours("cycle", 3)["sets"]
    [[1], [2], [3], [1, 2], [2, 3], [1, 3]]
    """
    within(Whole({"path": 2, "cycle": 3, "wheel": 4}[shape]).check(people, "--people"), "people")
    everyone = list(range(1, people + 1))
    rim = everyone[:-1] if shape == "wheel" else everyone
    edges = list(pairwise(rim))
    if shape != "path":
        edges.append((1, rim[-1]))
    if shape == "wheel":
        edges += [(i, people) for i in rim]
    within(people + len(edges), "candidate sets")
    return {"people": everyone, "sets": [[i] for i in everyone] + [list(edge) for edge in edges]}
