"""The classical methods, really run on an instance's outbreaks, to compare their numbers of tests.

People stand in a line, and a method may ask whether any of a stretch of it is infected.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ..decoding.draws import draw
from ..model.instance import Instance
from ..model.people import Group

TRIALS = 2000
WORK = 3_000_000  # Outbreaks times people.


class Assay:
    def __init__(self, infected: Sequence[int], people: int) -> None:
        self.infected = sorted(infected)
        self.people = people
        self.tests = 0

    def __call__(self, start: int, stop: int) -> bool:
        self.tests += 1
        return bisect_left(self.infected, start) < bisect_left(self.infected, stop)

    def first(self, start: int, stop: int) -> int:
        """The first infected person of a positive stretch, by halving."""
        while stop - start > 1:
            middle = (start + stop) // 2
            start, stop = (start, middle) if self(start, middle) else (middle, stop)
        return start


def individual(assay: Assay) -> list[int]:
    return [i for i in range(assay.people) if assay(i, i + 1)]


def dorfman(assay: Assay, size: int) -> list[int]:
    """Test groups of `size`, then everyone in the positive ones."""
    groups = [range(start, min(start + size, assay.people)) for start in range(0, assay.people, size)]
    return [i for g in groups if assay(g.start, g.stop) for i in g if len(g) == 1 or assay(i, i + 1)]


def binary_splitting(assay: Assay) -> list[int]:
    """Test all who are left; while that is positive, find the first infected by halving."""
    found = []
    start = 0
    while start < assay.people and assay(start, assay.people):
        found.append(assay.first(start, assay.people))
        start = found[-1] + 1
    return found


def hwang(assay: Assay) -> list[int]:
    """Hwang's generalised binary splitting (1972). It is told how many are infected."""
    found: list[int] = []
    start = 0
    while left := len(assay.infected) - len(found):
        people = assay.people - start
        if people <= 2 * left - 2:
            return found + [i for i in range(start, assay.people) if assay(i, i + 1)]
        stop = start + (1 << ((people - left + 1) // left).bit_length() - 1)
        if assay(start, stop):
            found.append(assay.first(start, stop))
            stop = found[-1] + 1
        start = stop
    return found


def classical(assay: Assay, columns: list[list[int]], tests: int) -> list[int]:
    positive = {t for i in assay.infected for t in columns[i]}
    assay.tests += tests
    return [i for i, column in enumerate(columns) if positive.issuperset(column)]


def _mean(
    method: Callable[[Assay], list[int]], cases: Mapping[Group, float], place: Sequence[int]
) -> tuple[float, float]:
    """The mean and variance of the tests used. A method that names the wrong people is an error."""
    mean = squares = 0.0
    for infected, weight in cases.items():
        assay = Assay([place[i] for i in infected], len(place))
        if method(assay) != assay.infected:
            raise AssertionError(f"{method} misdiagnosed an outbreak")
        mean += weight * assay.tests
        squares += weight * assay.tests**2
    return mean, max(0.0, squares - mean**2)


def kautz_singleton(people: int, most: int) -> list[list[int]]:
    """Each person's pools for any `most` positives: a Reed-Solomon code, or else a pool alone."""
    from fsep_solvers.engines.constructions.blocks import Need, reed_solomon_codes

    if most**2 < people:
        blocks = next(reed_solomon_codes(Need(people, most)))[:people]
        if blocks.max() < people - 1:
            return blocks.tolist()
    return [[i] for i in range(people)]


def compare(instance: Instance, seed: int) -> list[dict[str, Any]]:
    """Each method's mean tests, with people in the file's order and shuffled. All make no errors."""
    people = len(instance.people)
    cases = instance.outbreaks
    trials = None
    if instance.kind == "edges":
        most = max(len(instance.graph.people(component)) for component in instance.graph.components)
    elif instance.kind == "spread":
        most = max(len(reach) for reaches in instance.spread.reaches for reach in reaches)
    else:
        most = max(map(len, cases or ()))
    if not cases or len(cases) * people > WORK:
        trials = max(50, min(TRIALS, WORK // people))
        cases = {infected: times / trials for infected, times in draw(instance, trials, seed).items()}
    columns = kautz_singleton(people, most)
    rows = []
    for order, place in (("file", range(people)), ("shuffled", random.Random(seed).sample(range(people), people))):
        sizes = {min(people, round(1.4**k)) for k in range(2, 2 * people.bit_length() + 2)}
        stretches = {n: sum(w * len({place[i] // n for i in s}) for s, w in cases.items()) for n in sorted(sizes)}
        size = min(stretches, key=lambda n: math.ceil(people / n) + n * stretches[n])
        methods: dict[str, Callable[[Assay], list[int]]] = {
            "individual testing": individual,
            f"Dorfman, groups of {size}": partial(dorfman, size=size),
            "binary splitting": binary_splitting,
            "Hwang, told the number infected": hwang,
            f"classical design for up to {most}": partial(
                classical, columns=columns, tests=len({t for c in columns for t in c})
            ),
        }
        for name, method in methods.items():
            mean, variance = _mean(method, cases, place)
            margin = 1.96 * math.sqrt(variance / trials) if trials else 0
            interval = [mean - margin, mean + margin] if trials else None
            rows.append({"method": name, "order": order, "mean_tests": mean, "interval": interval, "trials": trials})
    return rows
