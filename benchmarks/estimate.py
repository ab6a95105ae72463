"""Estimate the core-hours to refute so many tests for exactly 2 of n, from sampled cubes.

The cubes are cut level by level, as a refutation cuts them, but only a random few of each level are solved. Each stands
for its share of the level (Knuth's estimator, with a population). A run's estimate is unbiased and has a heavy upper
tail, so several seeds are given with their mean. A small budget makes cubes share less work than the real ones do.
"""

import argparse
import random
import statistics
import time
from collections import Counter
from itertools import combinations

from pysat.solvers import Cadical195

from fsep_solvers.engines.exact.claims import Claim, Cube, whole_claim
from fsep_solvers.engines.exact.cubes import conquer, model_of
from fsep_solvers.problem import Problem
from fsep_solvers.search.proving import PIECES

PROBE = 300  # Conflicts, to sort the cubes into easy and hard ones.
Level = dict[Cube, float]  # How many cubes each stands for.


def sample(level: Level, width: int, rng: random.Random) -> Level:
    if len(level) <= width:
        return level
    drawn = Counter(rng.choices(list(level), list(level.values()), k=width))
    return {cube: times * sum(level.values()) / width for cube, times in drawn.items()}


def core_hours(claim: Claim, conflicts: int, width: int, seed: int) -> float:
    rng = random.Random(seed)
    level: Level = {(): 1}
    seconds = 0.0
    while level:
        strata: dict[bool, Level] = {True: {}, False: {}}
        with Cadical195(bootstrap_with=model_of(claim).formula.clauses) as solver:
            for cube, weight in level.items():
                solver.conf_budget(PROBE)
                strata[solver.solve_limited(cube) is None][cube] = weight
        level = {}
        for cube, weight in (sample(strata[True], width, rng) | sample(strata[False], 1, rng)).items():
            began = time.process_time()
            verdict = conquer(None, claim, cube, conflicts, PIECES)
            seconds += weight * (time.process_time() - began)
            if verdict.pools:
                raise SystemExit(f"So many tests suffice: {verdict.pools}")
            if len(verdict.pieces) > 1:
                level |= dict.fromkeys(verdict.pieces, weight)
    return seconds / 3600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", type=int)
    parser.add_argument("tests", type=int)
    parser.add_argument("--conflicts", type=int, default=2000, help="the budget of a cube")
    parser.add_argument("--width", type=int, default=6, help="the hard cubes solved at each level")
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    claim = whole_claim(Problem.of(args.people, list(combinations(range(args.people), 2))), args.tests)
    estimates = []
    for seed in range(args.seeds):
        estimates.append(core_hours(claim, args.conflicts, args.width, seed))
        print(f"seed {seed}: {estimates[-1]:.3g} core-hours", flush=True)
    print(f"mean {statistics.mean(estimates):.3g}, range {min(estimates):.3g} to {max(estimates):.3g}")


if __name__ == "__main__":
    main()
