"""Screening by brute force and by plain simulation, sharing nothing with fsep; and designs made by hand."""

import itertools
import math
import random
from collections import defaultdict

import fsep
from fsep.api.results import Design
from fsep.model.problem import Problem
from fsep.model.question import Question
from fsep.model.retesting import RetestRule


def in_groups(sizes):
    starts = [0, *itertools.accumulate(sizes)]
    return [list(range(a, b)) for a, b in itertools.pairwise(starts)]


def homes(sizes, spread=0.6):
    return {"people": list(range(sum(sizes))), "spread": [{"p": spread, "clusters": in_groups(sizes)}]}


def strangers(people):
    return {"people": list(range(people)), "formations": [{"p": 1, "clusters": in_groups([1] * people)}]}


def town(people=340, seed=0):
    rng, sizes = random.Random(seed), []
    while sum(sizes) < people:
        sizes.append(min(rng.randint(2, 6), people - sum(sizes)))
    return homes(sizes)


def _formations(data):
    if "edges" not in data:
        alone = [{"p": 1, "clusters": [[i] for i in data["people"]]}]
        return [(each["p"], each["clusters"]) for each in data.get("formations", data.get("whole", alone))]
    found = []
    for kept in itertools.product([False, True], repeat=len(data["edges"])):
        chance = math.prod(p if live else 1 - p for live, (_, _, p) in zip(kept, data["edges"]))
        found.append((chance, _clusters(data["people"], itertools.compress(data["edges"], kept))))
    return found


def _clusters(people, edges):
    cluster = {i: frozenset([i]) for i in people}
    for i, j, _ in edges:
        cluster |= dict.fromkeys(joined := cluster[i] | cluster[j], joined)
    return set(cluster.values())


def _escapes(data, clusters, first):
    """Each person's chance of staying healthy, given the first cases."""
    escapes = dict.fromkeys(data["people"], 1.0)
    for p, groups in [(1, clusters), *((each["p"], each["clusters"]) for each in data.get("spread", []))]:
        for i in (i for group in groups if not first.isdisjoint(group) for i in group):
            escapes[i] *= 1 - p
    return escapes


def prior(data, first_case):
    """Each infected set's probability. `first_case` has each person's."""
    people, chances = data["people"], defaultdict(float)
    for weight, clusters in _formations(data):
        for flags in itertools.product([False, True], repeat=len(people)):
            start = weight * math.prod(q if flag else 1 - q for flag, q in zip(flags, first_case))
            ways = [(frozenset(), start)]
            for i, escape in _escapes(data, clusters, set(itertools.compress(people, flags))).items():
                ways = [way for s, p in ways for way in ((s, p * escape), (s | {i}, p * (1 - escape))) if way[1]]
            for members, chance in ways:
                chances[members] += chance
    return chances


def posterior(chances, people, pools, results, sensitivity, specificity):
    """`results` are True, False or None. `sensitivity` is a function of a pool's size."""
    weights = {}
    for members, chance in chances.items():
        for pool, result in zip(pools, results):
            positive = 1 - specificity if members.isdisjoint(pool) else sensitivity(len(pool))
            chance *= 1 if result is None else positive if result else 1 - positive
        weights[members] = chance
    total = sum(weights.values())
    return {i: sum(weight for members, weight in weights.items() if i in members) / total for i in people}


def batch(data, first_case, rng):
    if "edges" in data:
        clusters = _clusters(data["people"], [edge for edge in data["edges"] if rng.random() < edge[2]])
    else:
        weights, formations = zip(*_formations(data))
        (clusters,) = rng.choices(formations, weights)
    first = {i for i, q in zip(data["people"], first_case) if rng.random() < q}
    return {i for i, escape in _escapes(data, clusters, first).items() if rng.random() >= escape}


def positives(pools, infected, rng, sensitivity=1, specificity=1):
    chances = (1 - specificity if infected.isdisjoint(pool) else sensitivity for pool in pools)
    return [t for t, chance in enumerate(chances, 1) if rng.random() < chance]


def random_pools(people, count, splits, rng):
    pools = [[] for _ in range(count)]
    for i in people:
        for t in rng.sample(range(count), splits):
            pools[t].append(i)
    return pools


def by_hand(data, pools, rule=None, **options):
    """A design to decode, with no search and no figures."""
    problem = Problem(fsep.load_instance(data), Question(**options))
    rows = [problem.instance.group(pool, "a pool") for pool in pools]
    return Design(problem=problem, rows=rows, expected_errors=None, retest_rule=rule or RetestRule(threshold=0.05))


SMALL = {
    "strangers": strangers(7),
    "homes": homes([1, 2, 4]),
    "homes that cross classes": homes([2, 2, 3])
    | {"spread": [*homes([2, 2, 3])["spread"], {"p": 0.2, "clusters": [[0, 2, 4, 5], [1, 3, 6]]}]},
    "homes in a site": homes([2, 2, 3])
    | {"whole": [{"p": 0.1, "clusters": in_groups([3, 4])}, {"p": 0.9, "clusters": in_groups([1] * 7)}]},
    "formations": {
        "people": list(range(7)),
        "formations": [
            {"p": 0.3, "clusters": in_groups([5, 2])},
            {"p": 0.7, "clusters": [[0, 6], [1, 2], [3], [4, 5]]},
        ],
    },
    "graph": {"people": list(range(6)), "edges": [[0, 1, 0.5], [1, 2, 0.3], [0, 2, 0.2], [2, 3, 1], [4, 5, 0.1]]},
    "uneven first cases": homes([3, 3]) | {"patient_zero": {"0": 5, "1": 1, "4": 2}},
}
