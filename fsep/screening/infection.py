"""The model of a batch: everyone is a first case independently, and infection spreads from all of them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator, RandomState

from ..decoding.sampler import Sampler, labels_of
from ..model.errors import InputError
from ..model.instance import Instance
from .segments import Array, numbered

MOST_ENUMERATED = 16  # Up to so many people, every infected set is weighed.
COINS = 3_000_000  # Edges tossed to learn a graph's clusters.
FEWEST_TOSSES, MOST_TOSSES = 100, 4000


class Grouping(NamedTuple):
    spread: float
    labels: Array


def _components(size: int, first: Array, second: Array) -> Array:
    """For each node, the least node that these edges join it to."""
    root = np.arange(size)
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(further := root[root], root):
            root = further
        apart = root[first] != root[second]
        first, second = root[first[apart]], root[second[apart]]
    return root


class Infection:
    """A batch has one formation, whose clusters are infected whole. In a group of a grouping that holds a first case,
    each other member is infected with the grouping's probability.

    A partition is an array with a label for each person, from 0 to below the number of people.
    """

    given_a_case = False  # Whether to draw only batches that hold a case.

    def __init__(self, instance: Instance, prevalence: float, damping: float = 1) -> None:
        """Every grouping's probability is multiplied by `damping`."""
        self.people = people = len(instance.people)
        self.prevalence = prevalence
        self.sampler = Sampler(instance, damping=damping)
        self.groupings = [Grouping(damping * each.p, labels_of(each, people)) for each in instance.groupings if each.p]
        self.is_graph = instance.has_transmission_rate
        self.ends = np.array([edge[:2] for edge in instance.edges], np.int64).reshape(-1, 2).T
        self.transmission = np.array([edge[2] for edge in instance.edges])
        listed = None if self.is_graph and people > MOST_ENUMERATED else instance.levels or instance.formations
        self.sampled = not listed  # Whether `formations` is only a sample of a graph's.
        if listed:
            self.formations = np.array([labels_of(formation, people) for formation in listed])
            self.weights = np.array([formation.p for formation in listed])
        else:
            tosses = min(max(COINS // (len(instance.edges) + people), FEWEST_TOSSES), MOST_TOSSES)
            self.formations = self._percolations(tosses)
            self.weights = np.ones(tosses)
        self.weights = self.weights / self.weights.sum()
        self._calibrate(np.array(instance.first_case), instance.name)

    def _percolations(self, count: int) -> Array:
        """The clusters of the edges that transmit, in so many batches, for the decoder's prior."""
        rng = RandomState(0)  # numpy keeps this generator's stream in every release, so a design decodes alike.
        labels = []
        step = max(1, COINS // (len(self.transmission) + self.people))
        for batches in (min(step, count - done) for done in range(0, count, step)):
            batch, edge = np.nonzero(rng.random((batches, len(self.transmission))) < self.transmission)
            roots = _components(batches * self.people, *(self.ends[:, edge] + batch * self.people))
            labels.append(roots.reshape(batches, self.people) % self.people)
        return np.concatenate(labels)

    def _exposures(self, risk: Array) -> Iterator[tuple[float, Array]]:
        """For each choice of the groupings in which spread would reach a person: its probability, and by formation
        and person, the `risk` of all those who then infect them by being a first case.
        """
        offsets = self.people * np.arange(len(self.formations))[:, None]
        everywhere = range(len(self.groupings))
        choices = [chosen for count in range(len(everywhere) + 1) for chosen in combinations(everywhere, count)]
        shared = {}  # The risk of those who share all the chosen groups; and of those who share the cluster too.
        for chosen in choices:
            keys = np.zeros(self.people, np.int64)
            for k in chosen:
                keys = numbered(keys * self.people + self.groupings[k].labels)
            clusters = self.formations + offsets
            both = numbered(clusters * self.people + keys) if chosen else clusters
            in_both = np.bincount(both.ravel(), np.tile(risk, len(both)))[both]
            shared[chosen] = np.bincount(keys, risk)[keys], in_both
        for chosen in choices:
            exposure = shared[()][1]
            for some in choices[1:]:  # By inclusion and exclusion.
                if set(some) <= set(chosen):
                    exposure = exposure - (-1) ** len(some) * (shared[some][0] - shared[some][1])
            yield prod(p if k in chosen else 1 - p for k, (p, _) in enumerate(self.groupings)), exposure

    def _calibrate(self, risk: Array, name: str) -> None:
        """Find the pressure at which first cases, 1 - exp(-pressure x risk) likely, give the prevalence."""
        exposures = list(self._exposures(risk))
        values = np.array([exposure for _, exposure in exposures])
        weights = np.array([chance * self.weights for chance, _ in exposures])[:, :, None]
        reachable = float(np.sum(weights * (values > 1e-15))) / self.people
        if self.prevalence >= reachable - 1e-9:
            raise InputError(
                f"{name}: its first cases can infect a share of at most {reachable:.3g}; give a lower --prevalence"
            )
        pressure = 0.0
        for _ in range(200):  # Newton's method. The share is concave, so it climbs to the root.
            infected = -np.expm1(-pressure * values)
            shortfall = self.prevalence * self.people - np.sum(weights * infected)
            if shortfall < 1e-12 * self.prevalence * self.people:
                break
            pressure += shortfall / np.sum(weights * values * (1 - infected))
        self.first_case: Array = np.minimum(-np.expm1(-pressure * risk), 1 - 1e-12)
        self.infected: Array = np.sum(weights * infected, axis=(0, 1))  # Each person's probability.

    @cached_property
    def clustered(self) -> bool:
        """Whether any formation joins two people."""
        return bool((np.diff(np.sort(self.formations, axis=1), axis=1) == 0).any())

    def draw(self, count: int, rng: Generator) -> Array:
        """Who is infected in so many batches."""
        first = rng.random((count, self.people)) < self.first_case
        if self.given_a_case:  # Choose the earliest first case in the roster: those after it are as likely as ever.
            chances = self.first_case * np.cumprod(np.append(1, 1 - self.first_case[:-1]))
            earliest = rng.choice(self.people, (count, 1), p=chances / chances.sum())
            first = (np.arange(self.people) == earliest) | (first & (np.arange(self.people) > earliest))
        batch, person = np.nonzero(first)
        batch, person = self.sampler.infect(batch, person, rng)
        infected = np.zeros((self.people, count), bool)
        infected[person, batch] = True
        return infected
