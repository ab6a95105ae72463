"""The model as the decoder sees it: groups that catch infection independently of each other.

That is exact for unrelated people and for one column of spread. For overlapping groups, formations and graphs it
keeps each person's own probability and who is infected with whom, and drops the ties between groups.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .infection import Infection
from .segments import Array, numbered

MOST_CONTACTS = 12  # Of a person's contacts in a graph, the decoder weighs the closest so many.
WEAKEST_CONTACT = 0.01


class Groups(NamedTuple):
    """Each membership has a `group`, a `person`, and their chances of being its `first_case` and of catching its
    `spread`. A group spreads if it holds a first case, or with its own chance of a cause `outside` it.
    """

    group: Array
    person: Array
    first_case: Array
    spread: Array
    outside: Array


def _partition(labels: Array, first_case: Array, spread: float, outside: Array) -> Groups:
    """`outside` is given for each person, and is alike within a group."""
    members = np.flatnonzero(np.bincount(labels)[labels] > 1)
    group = numbered(labels[members])
    by_group = np.zeros(group.max(initial=-1) + 1)
    by_group[group] = outside[members]
    return Groups(group, members, first_case[members], np.full(len(members), spread), by_group)


def _partitions(infection: Infection) -> Iterator[Groups]:
    """First cases belong to the grouping with the most spread. For the others they are causes from outside."""
    never = np.zeros(infection.people)

    def started(labels: Array) -> Array:
        return -np.expm1(np.bincount(labels, np.log1p(-infection.first_case)))[labels]

    for k, (spread, labels) in enumerate(sorted(infection.groupings, key=lambda grouping: -grouping.spread)):
        if k == 0:
            yield _partition(labels, infection.first_case, spread, never)
        else:
            yield _partition(labels, never, spread, started(labels) * (1 - 1 / np.bincount(labels)[labels]))
    for weight, labels in zip(infection.weights, infection.formations):
        yield _partition(labels, never, 1.0, weight * started(labels))


def _contacts(infection: Infection) -> Groups:
    """A group for each person: their closest contacts, each with the chance that the two share a cluster."""
    first, second = np.unique(np.sort(infection.ends, axis=0), axis=1)
    together = np.zeros(len(first))
    for start in range(0, len(infection.weights), 100):
        formations = infection.formations[start : start + 100]
        together += infection.weights[start : start + 100] @ (formations[:, first] == formations[:, second])
    source, target = np.append(first, second), np.append(second, first)
    spread = np.minimum(np.tile(together, 2), 1)
    order = np.lexsort((-spread, source))
    rank = np.arange(len(order)) - np.searchsorted(source[order], source[order])
    close = order[(rank < MOST_CONTACTS) & (spread[order] >= WEAKEST_CONTACT)]
    sources = np.unique(source[close])
    return Groups(
        group=numbered(np.append(sources, source[close])),
        person=np.append(sources, target[close]),
        first_case=np.append(infection.first_case[sources], np.zeros(len(close))),
        spread=np.append(np.ones(len(sources)), spread[close]),
        outside=np.zeros(len(sources)),
    )


def _joined(parts: list[Groups]) -> Groups:
    offsets = np.cumsum([0, *(len(part.outside) for part in parts)])
    shifted = [part._replace(group=part.group + offset) for part, offset in zip(parts, offsets)]
    return Groups(*map(np.concatenate, zip(*shifted)))


def _escapes(groups: Groups, people: int) -> Array:
    """The logarithm of each person's chance of escaping all these groups."""
    not_first = np.log1p(-groups.first_case)
    quiet = np.bincount(groups.group, not_first) + np.log1p(-groups.outside)
    spreads = -np.expm1(quiet[groups.group] - not_first)
    return np.bincount(groups.person, not_first + np.log1p(-(1 - 1e-12) * spreads * groups.spread), people)


def groups_of(infection: Infection) -> Groups:
    """A group of one makes up whatever the others leave of a person's probability."""
    groups = _joined([_contacts(infection)] if infection.is_graph else list(_partitions(infection)))
    left = -np.expm1(np.log1p(-np.minimum(infection.infected, 1 - 1e-12)) - _escapes(groups, infection.people))
    everyone = np.arange(infection.people)
    never = np.zeros(infection.people)
    # Nobody is quite immune: results that only they explain must not be put down to chance.
    return _joined([groups, Groups(everyone, everyone, np.maximum(left, 1e-12), never, never)])
