import pytest
from pytest import approx

import fsep
from fsep.model.generate import split_tree
from fsep_solvers.workers.jobs import stop_at_next_wait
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


def test_a_generous_budget_uses_only_the_pools_that_help():
    found = fsep.design(split_tree(6), tests=32)
    assert found.tests == fsep.design(split_tree(6)).tests < 32 and found.status == "optimal"


def test_a_stopped_budget_keeps_its_last_attempt(monkeypatch):
    monkeypatch.setattr("fsep.designing.fitting.AFTER_A_STOP", 1e6)

    def stop_once_there_is_one(line):
        if "best about" in line:
            stop_at_next_wait()

    found = fsep.design(dense_graph([28], 0.002), tests=6, time_limit=5, workers=1, progress=stop_once_there_is_one)
    assert found.interrupted and found.engine == "annealing" and found.quality["trials"] == 50_000


def test_too_few_outbreaks_are_not_measured(stalled, monkeypatch, tmp_path):
    monkeypatch.setattr("fsep.designing.fitting.PATIENCE", -1e6)
    fsep.design(dense_graph([28], 0.001), tests=6, time_limit=0).save(tmp_path / "d.json")
    found = fsep.load_design(tmp_path / "d.json")
    assert found.quality["method"] == "not measured" and found.quality["exact_rate"] is found.expected_errors is None
    assert "Not measured" in found.summary() and "state no rates" in fsep.check(found).claim
    assert fsep.simulate(found, trials=200)["exact_rate"] > 0.5
    assert fsep.design(dense_graph([28], 0.001), risk=0.9, time_limit=0).quality is None
