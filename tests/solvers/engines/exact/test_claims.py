import random

from engine_cases import problem_of
from fsep_solvers.engines.exact.claims import claims, whole_claim


def test_a_claim_has_symmetries_that_are_no_swaps():
    ring = problem_of([{i, (i + k) % 17} for i in range(17) for k in (0, 1, 3)])
    claim = claims(ring, 6)[-1]
    assert any(sum(c != d for c, d in enumerate(image)) > 2 for image in claim.symmetries)
    assert all(
        {tuple(sorted(image[c] for c in s)) for s in claim.sets} == set(claim.sets) for image in claim.symmetries
    )


def test_large_sets_are_not_compared_by_columns():
    rng = random.Random(0)
    small, large = ([set(rng.sample(range(60), size)) for _ in range(250)] for size in (4, 30))
    assert whole_claim(problem_of(small), 8).by_columns and not whole_claim(problem_of(large), 8).by_columns
