"""The classical methods, really run on an instance's outbreaks, to compare their numbers of tests.

People stand in a line, and a method may ask whether any of a stretch of it is infected.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from ..checker.distances import outcomes
from ..decoding.clearing import ClearingDecoder
from ..decoding.draws import draw
from ..model.design import Design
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


def kautz_singleton(people: int, most: int) -> list[list[int]]:
    """Each person's pools for any `most` positives: a Reed-Solomon code, or else a pool alone."""
    from fsep_solvers.engines.constructions.blocks import Need, reed_solomon_codes

    if most**2 < people:
        blocks = next(reed_solomon_codes(Need(people, most)))[:people]
        if blocks.max() < people - 1:
            return blocks.tolist()
    return [[i] for i in range(people)]


class Outbreaks(NamedTuple):
    """The outbreaks on which methods are compared, with their weights."""

    cases: Mapping[Group, float]
    trials: int | None  # How many were drawn; None where all are listed, with their exact probabilities.

    @classmethod
    def of(cls, instance: Instance, seed: int) -> Outbreaks:
        people = len(instance.people)
        if instance.outbreaks and len(instance.outbreaks) * people <= WORK:
            return cls(instance.outbreaks, None)
        trials = max(50, min(TRIALS, WORK // people))
        return cls({infected: times / trials for infected, times in draw(instance, trials, seed).items()}, trials)

    def mean(self, tests: Iterable[int]) -> dict[str, Any]:
        """From the tests that each outbreak takes."""
        mean = squares = 0.0
        for weight, count in zip(self.cases.values(), tests, strict=True):
            mean += weight * count
            squares += weight * count**2
        interval = None
        if self.trials:
            margin = 1.96 * math.sqrt(max(0.0, squares - mean**2) / self.trials)
            interval = [mean - margin, mean + margin]
        return {"mean_tests": mean, "interval": interval, "trials": self.trials}

    def run(self, method: Callable[[Assay], list[int]], place: Sequence[int]) -> Iterator[int]:
        """The tests that each outbreak takes. A method that names the wrong people is an error."""
        for infected in self.cases:
            assay = Assay([place[i] for i in infected], len(place))
            if method(assay) != assay.infected:
                raise AssertionError(f"{method} misdiagnosed an outbreak")
            yield assay.tests

    def dorfman_size(self, place: Sequence[int], largest: int) -> int:
        people = len(place)
        sizes = {min(largest, round(1.4**k)) for k in range(2, 2 * people.bit_length() + 2)}
        hit = {n: sum(w * len({place[i] // n for i in s}) for s, w in self.cases.items()) for n in sorted(sizes)}
        return min(hit, key=lambda n: math.ceil(people / n) + n * hit[n])


def _largest_outbreak(instance: Instance) -> int:
    if instance.kind == "edges":
        return max(len(instance.graph.people(component)) for component in instance.graph.components)
    if instance.kind == "spread":
        return max(len(reach) for reaches in instance.spread.reaches for reach in reaches)
    return max(map(len, instance.outbreaks or ()))


def compare(instance: Instance, seed: int) -> list[dict[str, Any]]:
    """Each method's mean tests, with people in the file's order and shuffled. All make no errors."""
    people = len(instance.people)
    outbreaks = Outbreaks.of(instance, seed)
    most = _largest_outbreak(instance)
    columns = kautz_singleton(people, most)
    rows = []
    for order, place in (("file", range(people)), ("shuffled", random.Random(seed).sample(range(people), people))):
        size = outbreaks.dorfman_size(place, people)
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
            rows.append({"method": name, "order": order, **outbreaks.mean(outbreaks.run(method, place))})
    return rows


def _kept_together(design: Design, largest: int) -> list[list[Group]]:
    """The ways to part the people into those whom Dorfman's pools keep together."""
    from ..screening.infection import Infection
    from ..screening.procedure import Setting
    from ..screening.units import unit_choices

    instance, family = design.instance, design.problem.family
    if family and not instance.outbreaks and instance.sets:
        atoms = [tuple(atom[k : k + largest]) for atom in family.atoms for k in range(0, len(atom), largest)]
        placed = set(chain(*atoms))
        return [atoms + [(i,) for i in range(len(instance.people)) if i not in placed]]
    # Who is infected with whom hardly depends on the prevalence, so any that the model can reach will do.
    return unit_choices(Setting(Infection(instance, 0.1 / len(instance.people)), design.question.assay), largest)


def beside_dorfman(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    """The mean tests of a design with those not cleared tested alone, and of Dorfman's method within its pool size."""
    from ..screening.classical import best_even_pools

    people = len(design.people)
    outbreaks = Outbreaks.of(design.instance, 0)
    not_cleared = ClearingDecoder(design).not_cleared
    own = (design.tests + len(not_cleared(positive, 0)) for positive in outcomes(outbreaks.cases, design.rows))

    def rival(pools: list[Group]) -> dict[str, Any]:
        pool_of = {i: t for t, pool in enumerate(pools) for i in pool}
        hit = ({pool_of[i] for i in infected if i in pool_of} for infected in outbreaks.cases)
        first_round = len(pools) + people - len(pool_of)
        return outbreaks.mean(first_round + sum(len(pools[t]) for t in positive) for positive in hit)

    largest = min(people, design.question.max_pool or people)
    pools = best_even_pools(_kept_together(design, largest), largest, lambda pools: rival(pools)["mean_tests"])
    return outbreaks.mean(own), rival(pools) | {"size": max(map(len, pools), default=1)}
