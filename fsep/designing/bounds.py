"""Find the strongest short certificate. The checker's rules, not this file, say whether it holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import product
from math import comb
from typing import Any

from ..checker import rules
from ..checker.certificates import inside
from ..model.family import Family
from ..model.graph import reach
from ..model.phrases import counted
from ..model.problem import Problem
from .nesting import Nesting
from .short import Short, checked, least

UNBOUNDED = 1 << 60
LEMMAS = 3  # The smaller cases that are tried.
MOST_SETS_FOR_LEMMAS = 5000


def counting_bound(sets: int, errors: int) -> int:
    return least(lambda tests: rules.too_few(sets, tests, errors))


def _needs(problem: Problem, nesting: Nesting) -> list[int]:
    """For each set, the tests that the candidates within it and the chain above it need between them."""
    counts = nesting.inside()
    width = {n: counting_bound(n, problem.question.errors) for n in set(counts)}
    return [width[n] + problem.question.distance * above for n, above in zip(counts, nesting.above)]


def _chain(problem: Problem, nesting: Nesting) -> Short:
    plain, step = problem.instance.plain, problem.question.distance
    needs = _needs(problem, nesting)
    tests = max(needs)
    start = needs.index(tests)
    steps = nesting.steps(start)
    certificate: dict[str, Any] = {"rule": "chain", "steps": [plain(added) for added in steps]}
    if start in nesting.nonzero:
        certificate["witness"] = [plain(nesting.sets[s]) for s in nesting.nonzero[start]]
    return Short(
        tests,
        certificate,
        f"along a chain of {counted(len(steps), 'nested candidate set')}, each must turn {counted(step, 'more pool')} "
        f"positive than the last, and the first needs {counted(tests - step * (len(steps) - 1), 'pool')} (chain rule)",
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
    return Short(
        tests,
        {"rule": "windows", "low": low, "high": high, **nesting.evidence()},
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
    apart = len(rules.disjoint(family.sets))
    lightest = 0 if family.sets[0] else problem.question.distance
    start = max(floor, (apart - 1) // max_pool)
    tests = least(lambda tests: rules.overloaded(apart, lightest, tests, max_pool), start)
    reason = f"{apart:,} disjoint candidate sets need more places than fewer pools of {max_pool} have (load rule)"
    return Short(tests, {"rule": "load"}, reason)


def _lemmas(problem: Problem, nesting: Nesting, floor: int) -> Iterator[Short]:
    """The bounds of the most promising smaller cases, each the candidates within one set, with its chain on top."""
    promise = zip(_needs(problem, nesting), nesting.inside(), nesting.above)
    starts = {shape: s for s, shape in enumerate(promise) if shape[1] > 3 and shape[2]}
    for _, start in sorted(starts.items())[-LEMMAS:]:
        steps = nesting.steps(start)
        lemma = _best(_candidates(inside(problem, steps[0]), UNBOUNDED, with_lemmas=False))
        added = problem.question.distance * (len(steps) - 1)
        if lemma.tests + added > floor:
            yield Short(
                lemma.tests + added,
                {"rule": "lemma", "steps": list(map(problem.instance.plain, steps)), "lemma": lemma.certificate},
                f"the candidate sets within one set need {counted(lemma.tests, 'test')}, since {lemma.reason}; "
                f"the larger sets around it need {added} more (lemma rule)",
            )


def _candidates(problem: Problem, enough: int, with_lemmas: bool = True) -> Iterator[Short]:
    family, question = problem.family, problem.question
    floor = 0
    if family or problem.instance.kind == "spread":
        yield (count := _count(problem))
        floor = count.tests
    if not family and problem.instance.kind == "spread":
        yield _parts_chain(problem)
    if problem.instance.kind == "edges" and not question.level:
        yield (chain := _graph_chain(problem))
        floor = max(floor, chain.tests)
    if not family or floor >= enough:
        return
    if question.max_pool:
        yield (load := _load(problem, family, question.max_pool, floor))
        floor = load.tests
    nesting = Nesting(family)
    yield (chain := _chain(problem, nesting))
    floor = max(floor, chain.tests)
    if windows := _windows(problem, nesting, floor):
        yield windows
        floor = windows.tests
    enough = min(enough, len(problem.instance.people) * question.distance)
    if question.errors or question.max_pool or question.max_splits:  # Else these say no more than the windows.
        from .programmes import delsarte_bound, weights_bound

        if question.errors and (delsarte := delsarte_bound(problem, floor, enough)):
            yield delsarte
            floor = delsarte.tests
        if weights := weights_bound(problem, nesting, floor, enough):
            yield weights
            floor = weights.tests
    if with_lemmas and floor < enough and len(family.sets) <= MOST_SETS_FOR_LEMMAS:
        yield from _lemmas(problem, nesting, floor)


def _best(candidates: Iterator[Short]) -> Short:
    return max(candidates, key=lambda short: short.tests)


def short_bound(problem: Problem, enough: int = UNBOUNDED) -> Short:
    """The best bound for telling all sets apart. Once `enough` is proved, no more is tried."""
    return checked(problem, _best(_candidates(problem, enough)))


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
