"""Each person's exact probability in a small batch, by weighing every infected set. A set is a number: its bits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..model.people import Group
from .infection import Grouping, Infection
from .segments import Array


def _bits(sets: Array, people: int) -> Array:
    return (sets[:, None] >> np.arange(people) & 1).astype(bool)


def _whole_clusters(labels: Array, first_case: Array) -> tuple[Array, Array]:
    """The unions of a formation's clusters, with their probabilities."""
    masks = np.bincount(labels, 2.0 ** np.arange(len(labels))).astype(np.int64)
    escapes = np.bincount(labels, np.log1p(-first_case))
    sets = np.zeros(1, np.int64)
    chances = np.ones(1)
    for mask, escape in zip(masks[masks > 0], escapes[masks > 0]):
        sets = np.append(sets, sets | mask)
        chances = np.append(chances * np.exp(escape), chances * -np.expm1(escape))
    return sets, chances


def _with_spread(groupings: list[Grouping], first_case: Array) -> Array:
    """Every set's probability. Given the first cases, the others are infected independently."""
    people = len(first_case)
    first = _bits(np.arange(1 << people), people)
    chances = np.where(first, first_case, 1 - first_case).prod(axis=1)
    escapes = np.ones(first.shape)
    for spread, labels in groupings:
        escapes *= 1 - spread * (first @ (labels[:, None] == labels))
    prior = np.zeros(1 << people)
    # Sets of first cases that leave equally many people in doubt are grown together.
    in_doubt = ~first & (escapes > 0) & (escapes < 1)
    certain = (first | (escapes == 0)) @ (1 << np.arange(people))
    for count in range(people + 1):
        alike = np.flatnonzero(in_doubt.sum(axis=1) == count)
        sets, weights = certain[None, alike], chances[None, alike]
        for person in np.nonzero(in_doubt[alike])[1].reshape(len(alike), count).T:
            escape = escapes[alike, person]
            sets = np.concatenate([sets, sets | 1 << person])
            weights = np.concatenate([weights * escape, weights * (1 - escape)])
        prior += np.bincount(sets.ravel(), weights.ravel(), len(prior))
    return prior


def prior_of(infection: Infection) -> Array:
    prior = np.zeros(1 << infection.people)
    formations, which = np.unique(infection.formations, axis=0, return_inverse=True)
    for labels, weight in zip(formations, np.bincount(which.ravel(), infection.weights)):
        if infection.groupings:
            prior += weight * _with_spread([*infection.groupings, Grouping(1.0, labels)], infection.first_case)
        else:
            sets, chances = _whole_clusters(labels, infection.first_case)
            prior[sets] += weight * chances
    return prior


class Enumeration:
    """Sets that put a case in the same pools are weighed together."""

    def __init__(self, prior: Array, pools: Sequence[Group]) -> None:
        people = len(prior).bit_length() - 1
        sets = np.flatnonzero(prior)
        masks = [sum(1 << i for i in pool) for pool in pools]
        outcome = np.zeros(len(sets), np.int64)
        for start in range(0, len(masks), 40):  # So many bits fit beside the number of an outcome so far.
            for mask in masks[start : start + 40]:
                outcome = outcome << 1 | (sets & mask > 0)
            outcome = np.unique(outcome, return_inverse=True)[1]
        examples = sets[np.unique(outcome, return_index=True)[1]]
        self.clean = (examples[:, None] & np.array(masks, np.int64) == 0).astype(float)
        self.weight = np.bincount(outcome, prior[sets])
        self.by_person = np.array([np.bincount(outcome, prior[sets] * (sets >> i & 1)) for i in range(people)])
        self.size = people + len(examples) // 8  # The work in one batch.

    def probabilities(self, ratios: Array) -> Array:
        """`ratios` has, for each pool, how much likelier its result is if it holds no case."""
        logs = self.clean @ np.log(ratios)
        likelihood = np.exp(logs - logs.max(axis=0))
        return np.minimum(self.by_person @ likelihood / (self.weight @ likelihood), 1)
