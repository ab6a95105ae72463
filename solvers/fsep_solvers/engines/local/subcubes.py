"""A union of designs for a family's parts: each group of atoms that share sets gets a subcube of the outcomes.

Its atoms have a pool each, and the other pools spell the subcube's place. The largest groups go first, so there are
no gaps. No set has a subcube's own corner, and those corners are where local search puts the groups that are left over.
"""

import numpy as np

from ...problem import Array, Problem

LARGEST = 16


def groups_of(problem: Problem) -> list[list[int]] | None:
    """The disjoint largest sets, largest first, if every set lies in one and they hold most of their subsets."""
    if problem.sizes[-1] > LARGEST or problem.limited or problem.distance > 1:
        return None
    home = [-1] * problem.atoms
    groups: list[list[int]] = []
    for members in filter(None, reversed(problem.sets)):
        homes = {home[a] for a in members}
        if len(homes) > 1:
            return None
        if homes == {-1}:
            for a in members:
                home[a] = len(groups)
            groups.append(list(members))
    return groups if len(groups[0]) > 2 and sum(1 << len(group) for group in groups) < 1.5 * len(problem) else None


def stacked(problem: Problem, tests: int, rng: np.random.Generator) -> Array:
    """Columns for the groups that fit, and random ones for the rest."""
    columns = rng.integers(1 << tests, size=problem.atoms)
    corner = 0
    for group in groups_of(problem) or ():
        if corner + (1 << len(group)) <= 1 << tests:
            columns[group] = corner | 1 << np.arange(len(group))
            corner += 1 << len(group)
    return columns
