"""Find the strongest short certificate. The checker's rules, not this file, say whether it holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from math import comb
from typing import Any, NamedTuple

from ..checker import rules
from ..model.design import Bound
from ..model.family import Family
from ..model.graph import reach
from ..model.people import Group
from ..model.phrases import counted
from ..model.problem import Problem

EXACT = 25_000  # Up to so many sets, containment is found exactly.


class Short(NamedTuple):
    tests: int
    certificate: dict[str, Any]
    reason: str

    def of(self, problem: Problem) -> Bound:
        return Bound(problem=problem, lower_bound=self.tests, certificate=self.certificate, reason=self.reason)


def least(impossible: Callable[[int], bool], start: int = 0) -> int:
    while impossible(start):
        start += 1
    return start


def counting_bound(sets: int, errors: int) -> int:
    return least(lambda tests: rules.too_few(sets, tests, errors))


def _nearest_supersets(sets: list[Group], first: int) -> list[tuple[int, int]]:
    links = []
    holders: dict[int, int] = {}  # By person: the larger sets that hold them, as bits.
    above = [0] * len(sets)
    for s in range(len(sets) - 1, first - 1, -1):
        supersets = -1
        for i in sets[s]:
            supersets &= holders.get(i, 0)
            holders[i] = holders.get(i, 0) | 1 << s
        above[s] = supersets
        for _ in range(64):
            if not supersets:
                break
            nearest = (supersets & -supersets).bit_length() - 1
            links.append((s, nearest))
            supersets &= ~(above[nearest] | 1 << nearest)
    return links


def _parents(sets: list[Group], first: int) -> list[tuple[int, int]]:
    """The smallest larger set that holds a set's first member: in a forest, that is its parent."""
    links = []
    latest: dict[int, int] = {}
    members: dict[int, set[int]] = {}
    for s in range(len(sets) - 1, first - 1, -1):
        other = latest.get(sets[s][0])
        if other is not None and len(sets[other]) > len(sets[s]):
            if other not in members:
                members[other] = set(sets[other])
            if members[other].issuperset(sets[s]):
                links.append((s, other))
        latest.update(dict.fromkeys(sets[s], s))
    return links


def _links(sets: list[Group]) -> list[tuple[int, int]]:
    """Pairs (subset, superset), leaving out the empty set and most pairs that others imply."""
    first = 0 if sets[0] else 1
    if len(sets) <= EXACT and len(sets) * sum(map(len, sets)) <= 10**10:
        return _nearest_supersets(sets, first)
    return _parents(sets, first)


def _nonzero(family: Family, links: list[tuple[int, int]]) -> dict[int, tuple[int, int]]:
    """For the least sets, two candidates that differ by just that set."""
    found: dict[int, tuple[int, int]] = {}
    if family.sets[0]:
        inner = {large for _, large in links}
        for small, large in links:
            if small not in inner and small not in found and len(family.sets[large]) <= len(family.sets[small]) + 500:
                rest = family.index.get(tuple(sorted(set(family.sets[large]).difference(family.sets[small]))))
                if rest is not None:
                    found[small] = rest, large
    return found


class Nesting:
    """How the candidate sets lie inside each other, and the longest chains below and above each."""

    def __init__(self, family: Family) -> None:
        self.sets = family.sets
        links = _links(self.sets)
        self.nonzero = _nonzero(family, links)
        self.below, self.above = rules.margins(self.sets, links, self.nonzero)
        self.up = {small: large for small, large in links if self.above[small] == self.above[large] + 1}
        self.down = {large: small for small, large in links if self.below[large] == self.below[small] + 1}


def _chain(problem: Problem, nesting: Nesting) -> Short:
    sets, up, nonzero = nesting.sets, nesting.up, nesting.nonzero
    plain, step = problem.instance.plain, problem.question.distance
    empty = 0 if sets[0] else 1
    inside = [1 + empty if members else 1 for members in sets]  # At least so many subsets each.
    for small in sorted(up):
        inside[up[small]] += inside[small] - empty
    for s in nonzero:
        inside[s] = max(inside[s], 2)
    width = {n: counting_bound(n, problem.question.errors) for n in set(inside)}
    needs = [width[n] + step * above for n, above in zip(inside, nesting.above)]
    tests = max(needs)
    path = [needs.index(tests)]
    while path[-1] in up:
        path.append(up[path[-1]])
    steps = [sets[path[0]], *(sorted(set(sets[b]) - set(sets[a])) for a, b in pairwise(path))]
    certificate: dict[str, Any] = {"rule": "chain", "steps": [plain(added) for added in steps]}
    if path[0] in nonzero:
        certificate["witness"] = [plain(sets[s]) for s in nonzero[path[0]]]
    return Short(
        tests,
        certificate,
        f"along a chain of {counted(len(path), 'nested candidate set')}, each must turn {counted(step, 'more pool')} "
        f"positive than the last, and the first needs {counted(tests - step * (len(path) - 1), 'pool')} (chain rule)",
    )


def _crowded_window(shapes: Counter[tuple[int, int, int]], tests: int, step: int) -> tuple[int, int, int] | None:
    """A range of weights that more sets need than it has outcomes: its two ends, and how many sets."""
    spans: Counter[tuple[int, int]] = Counter()
    for (below, above, cap), count in shapes.items():
        spans[step * below, min(tests - step * above, cap)] += count
    lows = sorted({low for low, _ in spans})[:40]
    highs = sorted({high for _, high in spans})[:40]
    for low, high in product(lows, highs):
        crowd = sum(count for (lightest, heaviest), count in spans.items() if low <= lightest and heaviest <= high)
        if rules.outnumber(crowd, tests, low, high):
            return low, high, crowd
    return None


def _windows(problem: Problem, nesting: Nesting, tests: int) -> Short | None:
    """A bound above `tests`, if weight windows give one."""
    splits = problem.question.max_splits or 1 << 30
    caps = (min(len(members) * splits, 1 << 30) for members in nesting.sets)
    shapes = Counter(zip(nesting.below, nesting.above, caps))
    window = None
    while len(shapes) <= 2000 and (crowded := _crowded_window(shapes, tests, problem.question.distance)):
        window = crowded
        tests += 1
    if window is None:
        return None
    low, high, crowd = window
    outcomes = sum(comb(tests - 1, weight) for weight in range(low, high + 1))
    used = sorted({*nesting.up.items(), *((small, large) for large, small in nesting.down.items())})
    witnesses = [[s, *pair] for s, pair in nesting.nonzero.items()]
    return Short(
        tests,
        {"rule": "windows", "low": low, "high": high, "links": [list(link) for link in used], "nonzero": witnesses},
        f"with {counted(tests - 1, 'test')}, {counted(crowd, 'candidate set')} must each turn {low} to {high} "
        f"pools positive, and there are {outcomes:,} such results (weight windows)",
    )


def _graph_chain(problem: Problem) -> Short:
    graph, plain = problem.instance.graph, problem.instance.plain
    component = max(graph.components, key=len)
    seeds = [a for a in component if graph.weight[a]]
    pair = next(((a, b) for a in seeds for b in graph.links[a] if graph.weight[b]), None)
    steps = [plain(graph.nodes[a]) for a in reach(graph.links, pair[0] if pair else seeds[0])]
    certificate: dict[str, Any] = {"rule": "chain", "steps": steps}
    rises = len(steps)
    if problem.question.allows_nobody:
        steps.insert(0, [])
    elif pair:
        certificate["witness"] = [plain(graph.people(nodes)) for nodes in (pair[1:], pair)]
    else:
        rises -= 1
    return Short(
        problem.question.distance * rises,
        certificate,
        f"an outbreak can grow one step at a time through a connected group of {len(component):,}, and each step "
        "must turn another pool positive (chain rule)",
    )


def _parts_chain(problem: Problem) -> Short:
    certain, reach = problem.instance.spread.widest
    plain = problem.instance.plain
    steps = [plain(sorted(certain)), *(plain([i]) for i in sorted(reach - certain))]
    if problem.question.allows_nobody:
        steps.insert(0, [])
    return Short(
        problem.question.distance * (len(steps) - 1),
        {"rule": "chain", "steps": steps},
        f"an outbreak can grow one person at a time through a group of {len(reach):,}, and each step must turn "
        "another pool positive (chain rule)",
    )


def _count(problem: Problem) -> Short:
    errors = problem.question.errors
    sets = rules.fewest_candidates(problem)
    amount = counted(sets, "candidate set")
    if not problem.family:
        amount = f"more than 2^{(sets - 1).bit_length() - 1} candidate sets"
    reason = f"{amount} must give different results"
    if errors:
        reason += f", each with every result within {counted(errors, 'wrong pool')}"
    return Short(counting_bound(sets, errors), {"rule": "count"}, f"{reason} (counting rule)")


def _load(problem: Problem, family: Family, max_pool: int, floor: int) -> Short:
    apart = rules.disjoint(family.sets)
    lightest = 0 if family.sets[0] else problem.question.distance
    start = max(floor, (apart - 1) // max_pool)
    tests = least(lambda tests: rules.overloaded(apart, lightest, tests, max_pool), start)
    reason = f"{apart:,} disjoint candidate sets need more places than fewer pools of {max_pool} have (load rule)"
    return Short(tests, {"rule": "load"}, reason)


def _candidates(problem: Problem, enough: int) -> Iterator[Short]:
    family = problem.family
    floor = 0
    if family or problem.instance.kind == "spread":
        yield (count := _count(problem))
        floor = count.tests
    if not family and problem.instance.kind == "spread":
        yield _parts_chain(problem)
    if problem.instance.kind == "edges" and not problem.question.level:
        yield (chain := _graph_chain(problem))
        floor = max(floor, chain.tests)
    if not family or floor >= enough:
        return
    if max_pool := problem.question.max_pool:
        yield (load := _load(problem, family, max_pool, floor))
        floor = load.tests
    nesting = Nesting(family)
    yield (chain := _chain(problem, nesting))
    if windows := _windows(problem, nesting, max(floor, chain.tests)):
        yield windows


def checked(problem: Problem, short: Short) -> Short:
    if short.tests and not rules.refutes(problem, short.certificate, short.tests - 1):
        raise AssertionError(f"the checker does not accept the {short.certificate['rule']} rule's bound")
    return short


def short_bound(problem: Problem, enough: int = 1 << 60) -> Short:
    """The best bound for telling all sets apart. Once `enough` is proved, no more is tried."""
    return checked(problem, max(_candidates(problem, enough), key=lambda short: short.tests))


def mass_bound(problem: Problem) -> Short:
    chances = rules.known_chances(problem.instance)
    tests = least(lambda tests: rules.too_risky(chances, tests, problem.question))
    needed = 1 - (problem.question.risk or 0)
    reason = f"fewer tests have too few different results to name outbreaks that add up to {needed:.6g} (mass rule)"
    return Short(tests, {"rule": "mass"}, reason)


def paper_bound(problem: Problem) -> int | None:
    """The paper's Theorem 3, for a tree: the deepest cluster's ancestors, or the count of clusters."""
    instance, question = problem.instance, problem.question
    if not instance.is_tree or instance.patient_zero or problem.family is None or question.introductions > 1:
        return None
    clusters = {cluster for formation in instance.formations[: question.level] for cluster in formation.clusters}
    ancestors = max(Counter(i for cluster in clusters for i in cluster).values()) - 1
    empty = 0 if problem.family.sets[0] else 1
    return max(ancestors + empty, (len(clusters) + empty - 1).bit_length())
