"""Error-correcting pools for people in disjoint groups, whose outcomes are all words of the shortest code.

Where the sets fill most of that code, no search on distances finds so tight a packing. Within it the distances come
free. What is left is an assignment, which suits CP-SAT: each group takes a word, and its people take words that add up
to it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from ...problem import Array, Pools, Problem, to_pools, unpack
from .codes import length_of, shortest_code

MOST_SETS = 2048
MOST_CHOICES = 30_000
SPARE = 1.7  # Heavy words on offer for each group.


def code_for(problem: Problem) -> Array | None:
    """The code to use, if the family is everyone alone and some disjoint groups, and nothing limits the pools."""
    grouped = problem.members[problem.atoms :]
    alone = np.count_nonzero(problem.sizes == 1) == problem.atoms
    if problem.limited or len(problem) >= MOST_SETS or not alone or not 0 < len(grouped) == len(set(grouped.tolist())):
        return None
    return shortest_code(int(np.count_nonzero(problem.sizes)) + 1, problem.distance)


def _assign(words: Array, sizes: Counter[int], effort: float, seed: int) -> dict[int, list[int]] | None:
    """For as many words as there are groups of each size, the words of that many people."""
    from ortools.sat.python import cp_model

    heavy = words[-int(SPARE * sizes.total()) - 2 :].tolist()
    under = {word: words[(words & ~word == 0) & (words != word)].tolist() for word in heavy}
    if sum(map(len, under.values())) > MOST_CHOICES:
        return None
    model = cp_model.CpModel()
    uses: defaultdict[int, list[Any]] = defaultdict(list)
    sized = {word: {size: model.new_bool_var("") for size in sizes} for word in heavy}
    members = {word: {part: model.new_bool_var("") for part in under[word]} for word in heavy}
    for word in heavy:
        uses[word] += sized[word].values()
        for part, chosen in members[word].items():
            uses[part].append(chosen)
        model.add(sum(members[word].values()) == sum(size * taken for size, taken in sized[word].items()))
        for t in (t for t in range(word.bit_length()) if word >> t & 1):
            model.add(sum(x for part, x in members[word].items() if part >> t & 1) >= sum(sized[word].values()))
    for choices in uses.values():
        model.add_at_most_one(choices)
    for size, groups in sizes.items():
        model.add(sum(sized[word][size] for word in heavy) == groups)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.use_ls_only = True  # Its complete search is over ten times slower here.
    solver.parameters.random_seed = seed % (1 << 31)
    solver.parameters.max_deterministic_time = effort
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return {word: parts for word in heavy if (parts := [part for part, x in members[word].items() if solver.value(x)])}


def attempt(problem: Problem, effort: float, seed: int) -> Pools | None:
    """One try, of `effort` of CP-SAT's deterministic seconds."""
    words = code_for(problem)
    groups = [members for members in problem.sets if len(members) > 1]
    if words is None or not (assigned := _assign(words[1:], Counter(map(len, groups)), effort, seed)):
        return None
    columns = np.zeros(problem.atoms, np.int64)
    for members, parts in zip(groups, sorted(assigned.values(), key=len)):
        columns[list(members)] = parts
    ungrouped = np.flatnonzero(columns == 0)
    columns[ungrouped] = words[~np.isin(words, [0, *assigned, *columns])][: len(ungrouped)]
    return to_pools(unpack(columns, length_of(words)))
