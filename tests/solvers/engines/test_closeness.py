import itertools

import numpy as np
import pytest

from engine_cases import problem_of, up_to
from fsep_solvers.engines import closeness


@pytest.mark.parametrize(("tests", "density"), [(1, 0.5), (9, 0.3), (64, 0.02), (150, 0.006)])
def test_the_close_pairs_are_those_of_brute_force(tests, density, monkeypatch):
    monkeypatch.setattr(closeness, "SMALL_GROUP", 200)
    rng, problem = np.random.default_rng(0), problem_of(up_to(20, 2))
    pools = [np.flatnonzero(rng.random(20) < density).tolist() for _ in range(tests)]
    results = [{t for t, pool in enumerate(pools) if set(pool) & set(members)} for members in problem.sets]
    gaps = [[s, u, len(results[s] ^ results[u])] for s, u in itertools.combinations(range(len(results)), 2)]
    for distance in (1, 3, 5):
        pairs, complete = closeness.close_pairs(closeness.outcomes_of(problem, pools), distance, rng)
        assert complete and pairs.tolist() == [row for row in gaps if row[2] < distance]


def test_too_many_pairs_are_not_called_all(monkeypatch):
    monkeypatch.setattr(closeness, "MOST_PAIRS", 50)
    pairs, complete = closeness.close_pairs(np.zeros((30, 1), np.int64), 1, np.random.default_rng(0))
    assert len(pairs) == 50 and not complete
