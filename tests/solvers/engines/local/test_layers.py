import itertools
import random

import brute
from engine_cases import ENGINES, problem_of
from fsep_solvers.engines.local import starts


def test_layers_match_the_exact_minimum_on_uneven_forests():
    rng = random.Random(5)

    def nodes(people):
        cuts = sorted(rng.sample(range(1, len(people)), min(len(people) - 1, rng.randint(1, 3))))
        parts = [people[a:b] for a, b in itertools.pairwise([0, *cuts, len(people)])] if cuts else []
        return [set(people), *(node for part in parts for node in nodes(part))]

    for _ in range(25):
        problem = problem_of([set(), *nodes(range(rng.randint(2, 9)))[rng.randint(0, 1) :]])
        assert starts.strategies(problem, True) == ["layers"]
        least = next(tests for tests in itertools.count(1) if ENGINES["sat"](problem, tests).pools)
        runs = (starts.attempt(problem, least, [], 10**6, seed, "layers") for seed in range(20))
        assert brute.separates(problem.sets, next(filter(None, runs)))
