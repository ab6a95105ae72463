import pytest
from pytest import approx

import fsep
from support import dense_graph, example


def test_ten_person_frontier_and_mix():
    found = fsep.tradeoff(example("paper-10"))
    assert [(p.tests, p.expected_errors) for p in found.frontier] == [(2, approx(0.58)), (3, 0)]
    for mix in (found.mix(errors=0.145), found.mix(tests=2.75)):
        assert {p.tests: share for share, p in mix} == approx({2: 0.25, 3: 0.75})
    assert [p.tests for _, p in found.mix(errors=5)] == [2]
    with pytest.raises(fsep.LimitsError):
        found.mix(tests=1)


def test_a_mix_skips_points_above_the_hull():
    points = [fsep.Point(k, tests, tests, errors, []) for k, (tests, errors) in enumerate([(1, 4), (2, 3.9), (3, 0)])]
    assert {p.tests: share for share, p in fsep.Tradeoff(points).mix(tests=2)} == {1: 0.5, 3: 0.5}


def test_too_many_formations_give_a_frontier_of_budgets():
    found = fsep.tradeoff(dense_graph([20], 0.02), time_limit=6)
    assert "too many" in found.note and found.frontier[-1].expected_errors == 0 and len(found.frontier) > 1


def test_a_trade_off_says_when_time_ran_out(stalled):
    found = fsep.tradeoff(example("paper-10"), time_limit=0.1)
    assert "Time ran out" in found.note and found.points[0].expected_errors == approx(0.58)
