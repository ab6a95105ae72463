"""Look for the most people that so many tests serve, when any set of certain sizes can be infected.

Each seed draws a symmetric code, and local search then squeezes in one more person at a time. Effort is counted in
steps, so a seed gives the same matrix on any machine. A line of JSON is printed for each seed that beats those before.
"""

import argparse
import json
from itertools import combinations

import numpy as np

from fsep_solvers.engines.local.descent import Style, descend
from fsep_solvers.engines.symmetric.search import Wanted, symmetric_code
from fsep_solvers.problem import Array, Problem

LOOKUPS = 400_000_000  # In a nominal second.
TRIES = 6


def one_more(code: Array, sizes: list[int], tests: int, effort: int, rng: np.random.Generator) -> Array | None:
    people = len(code) + 1
    problem = Problem.of(people, [chosen for size in sorted(sizes) for chosen in combinations(range(people), size)])
    allowed = np.full(people, (1 << tests) - 1)
    for _ in range(TRIES):
        columns = np.append(code, rng.choice(code) ^ 1 << rng.integers(tests))
        style = Style(int(rng.choice([4, 6, 8])), 16, int(rng.choice([4, 7, 16])))
        if descend(problem, tests, columns, allowed, style, effort // TRIES, int(rng.integers(1 << 60))):
            return columns
    return None


def largest_code(aim: int, sizes: list[int], tests: int, effort: int, seed: int) -> Array:
    code = symmetric_code(Wanted(aim, sizes), tests, effort, seed)
    rng = np.random.default_rng(seed)
    while (longer := one_more(code, sizes, tests, effort // 4, rng)) is not None:
        code = longer
    return code


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", required=True, help="2 for exactly two; 0 1 2 for up to two")
    parser.add_argument("--tests", type=int, required=True)
    parser.add_argument("--aim", type=int, required=True, help="people: somewhat more than can be hoped for")
    parser.add_argument("--effort", type=int, default=5, help="nominal seconds for each seed")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    args = parser.parse_args()
    best = 0
    for seed in args.seeds:
        code = largest_code(args.aim, args.sizes, args.tests, args.effort * LOOKUPS, seed)
        if len(code) > best:
            best = len(code)
            print(json.dumps({"people": best, "seed": seed, "columns": sorted(code.tolist())}), flush=True)


if __name__ == "__main__":
    main()
