from pytest import approx

import fsep
from fsep.model.generate import split_tree
from support import example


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
