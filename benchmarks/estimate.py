"""Estimate the core-hours to refute so many tests for exactly 2 of n, from sampled cubes.

The cubes are cut level by level, as a refutation cuts them, but only a random few of each level are solved. Each stands
for its share of the level (Knuth's estimator, with a population). A run's estimate is unbiased and has a heavy upper
tail, so several seeds are given with their mean. A small budget makes cubes share less work than the real ones do.
"""

import argparse
import random
import statistics
import time
from itertools import combinations

from fsep.designing.refutations import LOGIC
from fsep_solvers.engines.claims import Claim, Cube, whole_claim
from fsep_solvers.engines.cubes import conquer
from fsep_solvers.problem import Problem
from fsep_solvers.search.proving import PIECES


def core_hours(claim: Claim, conflicts: int, width: int, seed: int) -> float:
    rng = random.Random(seed)
    level: list[Cube] = [()]
    seconds = 0.0
    stands_for = 1.0
    while level:
        sample = rng.sample(level, min(width, len(level)))
        stands_for *= len(level) / len(sample)
        began = time.process_time()
        verdicts = [conquer(LOGIC, claim, cube, conflicts, PIECES) for cube in sample]
        seconds += stands_for * (time.process_time() - began)
        if any(verdict.pools for verdict in verdicts):
            raise SystemExit(f"So many tests suffice: {next(verdict.pools for verdict in verdicts if verdict.pools)}")
        level = [piece for verdict in verdicts if len(verdict.pieces) > 1 for piece in verdict.pieces]
    return seconds / 3600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", type=int)
    parser.add_argument("tests", type=int)
    parser.add_argument("--conflicts", type=int, default=2000, help="the budget of a cube")
    parser.add_argument("--width", type=int, default=12, help="the cubes solved at each level")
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
