import itertools
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import brute
from engine_cases import CASES, problem_of
from fsep_solvers.engines.exact import cubes
from fsep_solvers.engines.exact.claims import claims


def test_symmetry_breaking_never_changes_satisfiability():
    rng, broken = random.Random(3), 0
    symmetric = []
    for _ in range(60):  # Close a few sets under a random permutation.
        image, sets = rng.sample(range(5), 5), {frozenset(rng.sample(range(5), rng.randint(0, 3))) for _ in range(3)}
        for _ in range(6):
            sets |= {frozenset(image[i] for i in s) for s in sets}
        symmetric += [(problem_of(sets), {}, brute.minimum(sets))] * (len(sets) > 1)
    for problem, limits, least in CASES[::2] + symmetric:
        claim = claims(problem, least)[-1]
        family = set(claim.sets)
        group = tuple(
            image
            for image in itertools.permutations(range(problem.atoms))
            if {tuple(sorted(image[c] for c in s)) for s in family} == family
        )
        broken += len(group) > 1
        claim = replace(claim, symmetries=group)
        assert brute.separates(problem.sets, cubes.conquer(None, claim, (), 10**6, 1).pools, **limits)
        assert cubes.conquer(None, replace(claim, tests=least - 1), (), 10**6, 1).proof
    assert broken > 100


def test_a_proof_that_the_checker_rejects_does_not_count():
    claim = claims(problem_of([{0}, {1}, {0, 1}]), 1)[-1]
    with pytest.raises(RuntimeError, match="rejected the solver's proof: it is forged"):
        cubes.conquer(lambda cube, proof: "it is forged", claim, (), 100, 1)


UNDECIDED = """
import os
from pysat.examples.genhard import PHP
from types import SimpleNamespace
from fsep_solvers.engines.exact import cubes

cubes.model_of = lambda claim: SimpleNamespace(formula=PHP(9))
assert cubes.conquer(None, None, (), 500, 1) == (None, None, ())
os.open("next.txt", os.O_WRONLY | os.O_CREAT)
"""


def test_an_unfinished_proof_is_not_written_into_the_next_file_opened(tmp_path):
    subprocess.run([sys.executable, "-c", UNDECIDED], cwd=tmp_path, check=True)
    assert (tmp_path / "next.txt").read_bytes() == b""
