import pytest
from pytest import approx

import fsep
from fsep.model.generate import split_tree
from support import dense_graph, example


def test_two_tests_beat_the_paper():
    found = fsep.design(example("paper-10"), tests=2, assume_infected=True)
    assert found.expected_errors == approx(0.48) and found.status == "feasible" and fsep.check(found)
    assert fsep.design(example("paper-10"), tests=3).expected_errors == 0


def test_a_budget_is_never_worse_than_the_papers_scheme(monkeypatch):
    data = split_tree(6)
    paper = min(p.expected_errors for p in fsep.tradeoff(data).points if p.tests <= 6)
    assert fsep.design(data, tests=6, time_limit=10).expected_errors <= paper + 1e-12
    monkeypatch.setattr("fsep.designing.fitting.Fitter.fit", lambda *args: None)
    assert fsep.design(data, tests=6).expected_errors <= paper + 1e-12


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_with_no_time_a_budget_is_still_spent_well(stalled, seconds):
    listed = fsep.design({"edges": [[i, i + 1, 0.01] for i in range(60)]}, tests=6, time_limit=seconds)
    assert listed.tests == 6 and listed.quality["exact_rate"] > 0.7 and "Time ran out" in listed.summary()
    sampled = fsep.design(dense_graph([28], 0.001), tests=6, max_pool=14, time_limit=seconds)
    assert fsep.simulate(sampled)["exact_rate"] > 0.7 and fsep.check(listed) and fsep.check(sampled)
