import pytest

import brute
from engine_cases import CASES, problem_of, up_to
from fsep_solvers.engines import closeness, greedy, parity


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(parity, "POOL_EFFORT", 100_000)


def test_pools_from_nothing_separate_within_the_limits():
    built = 0
    for problem, limits, least in CASES[::3]:
        pools = parity.extended(problem, [], 99, 0)
        assert pools is not None or limits["max_splits"]
        if pools is not None:
            built += 1
            assert brute.separates(problem.sets, pools, **limits)
            assert parity.extended(problem, [], least - 1, 0) is None
    assert built > 100


@pytest.mark.parametrize("most_pairs", [300, 10**6])
def test_parity_pools_beat_repetition_however_many_pairs_are_close(most_pairs, monkeypatch):
    monkeypatch.setattr(closeness, "MOST_PAIRS", most_pairs)
    sets = up_to(30, 2)
    start = greedy.greedy(problem_of(sets), 0)
    pools = parity.extended(problem_of(sets, errors=2), start, 99, 0)
    assert pools[: len(start)] == start and len(pools) < 3 * len(start) and brute.separates(sets, pools, 2)


def test_a_code_for_the_people_is_completed_for_their_homes():
    sets = [*up_to(60, 1), *(set(range(k, k + 4)) for k in range(0, 60, 4))]
    pools = parity.from_core(problem_of(sets, errors=1), 99, 0)
    assert len(pools) < 3 * 7 and brute.separates(sets, pools, 1)
