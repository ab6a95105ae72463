"""Simulated batches, and the methods that are run on them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ..decoding.simulation import simulate
from ..model.assay import Assay
from .estimates import Counts, sums_of
from .infection import Infection
from .procedure import UNKNOWN, Procedure
from .segments import Array

CELLS = 400_000  # People times batches, drawn at once.
PILOT = 300
AGAIN = 25_000  # Decoding one batch on its own costs about so much more work.


class Batches(NamedTuple):
    """`uniform` settles each person's own test, so that all methods get the same retests (common random numbers)."""

    infected: Array
    uniform: Array
    seed: list[int]

    def results(self, procedure: Procedure) -> Array:
        shape = len(procedure.pools), self.infected.shape[1]
        return procedure.run(self.infected, np.random.default_rng([*self.seed, 1]).random(shape))


class Method(Protocol):
    pools: list[tuple[int, ...]]

    def lists(self, batches: Batches, alone: Array) -> tuple[Array, Array]:
        """The first retest list, and all who have had a test of their own in the end."""


def draw(infection: Infection, count: int, seed: Sequence[int]) -> Iterator[Batches]:
    step = max(1, CELLS // infection.people)
    for done in range(0, count, step):
        own_seed = [*seed, done]
        rng = np.random.default_rng([*own_seed, 2])
        infected = infection.draw(min(step, count - done), rng)
        yield Batches(infected, rng.random(infected.shape), own_seed)


class Decoded:
    """fsep's own method: the design's rule, then whoever the retests make likely."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.pools = procedure.pools

    def lists(self, batches: Batches, alone: Array) -> tuple[Array, Array]:
        results = batches.results(self.procedure)
        listed = self.procedure.first_list(results)
        return listed, self.procedure.all_tested(results, listed, alone)

    def work(self) -> int:
        """As `Procedure.work`, with the retests. A pilot shows how many batches must be decoded again."""
        procedure = self.procedure
        work = procedure.work if procedure.rule.negatives is None else procedure.drawing_work
        if not (procedure.follows_up or procedure.follows_positives):
            return work
        pilot = next(draw(procedure.setting.infection, PILOT, [0]))
        results = pilot.results(procedure)
        retests = np.where(procedure.first_list(results), pilot.infected, UNKNOWN)
        again = procedure.worth_weighing(results, retests).any(axis=0)
        if not again.any():
            return work
        lists = np.unique(retests[:, again] == UNKNOWN, axis=1).shape[1]  # Batches with one list are decoded together.
        return int(work + procedure.work / 4 + (lists * AGAIN + 2 * procedure.work * again.sum()) / again.size)


def run(methods: Mapping[str, Method], truth: Infection, assay: Assay, count: int, seed: Sequence[int]) -> Counts:
    """All the methods on the same batches."""

    def score(batches: Batches) -> Counts:
        alone = batches.uniform < np.where(batches.infected, assay.detects(1), 1 - assay.specificity)
        sums = [sums_of(batches.infected, *method.lists(batches, alone), alone) for method in methods.values()]
        return Counts(alone.shape[1], np.array(sums))

    return simulate(draw(truth, count, seed), score)
