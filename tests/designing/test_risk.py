import itertools
import random
import signal
from dataclasses import replace

import pytest
from pytest import approx

import brute
import fsep
from fsep.designing.bounds.counting import mass_bound
from fsep.designing.fitting import Fitter
from fsep.model.problem import Problem
from fsep.model.question import Question
from support import dense_graph


@pytest.mark.parametrize("seed", range(6))
def test_budget_and_risk_equal_brute_force(seed):
    rng, assume = random.Random(seed), seed % 3 == 0
    data = next(
        d
        for _ in itertools.count()
        if len(brute.outbreaks(d := brute.random_instance(rng, ["edges", "formations"][seed % 2], 4))) > 4
    )
    scores = {
        t: [brute.best_decoding(brute.outbreaks(data), pools, assume) for pools in brute.all_designs(data["people"], t)]
        for t in range(5)
    }
    assert fsep.design(data, tests=2, assume_infected=assume).expected_errors == approx(min(e for e, _ in scores[2]))
    for risk in (0.05, 0.2, 0.5):
        least = next(t for t in scores if max(exact for _, exact in scores[t]) >= 1 - risk - 1e-12)
        assert (
            mass_bound(Problem(fsep.load_instance(data), Question(risk=risk, assume_infected=assume))).lower_bound
            <= least
        )
        if risk == 0.2:
            found = fsep.design(data, risk=risk, assume_infected=assume)
            assert found.tests == least and fsep.check(found)


def test_the_risk_holds_on_fresh_outbreaks(network):
    assert network.lower_bound <= network.tests < 20 and network.status == "feasible"
    assert network.quality["intervals"]["exact_rate"][0] >= 0.9 and max(map(len, network.pools)) <= 20
    assumed, faster = (fsep.simulate(network, trials=10_000, scale=scale) for scale in (1, 1.5))
    assert assumed["intervals"]["exact_rate"][1] >= 0.9 and faster["exact_rate"] < assumed["exact_rate"]
    assert assumed["exact_rate"] + assumed["flagged_error_rate"] + assumed["silent_error_rate"] == approx(1)
    assert assumed["silent_error_rate"] < 0.02


def test_large_outbreaks_are_said_to_defeat_pooling():
    found = fsep.design(dense_graph([40], 0.2), risk=0.05)
    assert found.tests == 40 and "gains little" in found.summary() and fsep.check(found)


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_time_out_is_not_blamed_on_the_outbreaks(stalled, seconds):
    found = fsep.design(dense_graph([28], 0.01), risk=0.05, time_limit=seconds)
    assert "Time ran out" in found.summary() and "too large" not in found.summary() and fsep.check(found)


def test_with_no_time_the_likeliest_outbreaks_are_told_apart(stalled):
    path = {"edges": [[i, i + 1, 0.01] for i in range(60)]}
    found = fsep.design(path, risk=0.05, time_limit=0)
    assert found.tests <= 8 and found.quality["exact_rate"] >= 0.95 and fsep.check(found)


def test_a_design_that_fails_on_fresh_outbreaks_gives_way_to_a_larger_one(monkeypatch):
    asked, judged = [], Fitter.judged

    def unlucky(self, design, *args):
        asked.append(design.tests)
        found = judged(self, design, *args)
        return found if len(asked) > 1 else replace(found, quality=found.quality | {"exact_rate": 0.5})

    monkeypatch.setattr(Fitter, "judged", unlucky)
    found = fsep.design(dense_graph([28], 0.002), risk=0.05, time_limit=5)
    assert asked[0] < found.tests < 28 and fsep.check(found)


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_keeps_the_best_so_far_and_measures_it(workers, monkeypatch):
    monkeypatch.setattr("fsep.designing.fitting.AFTER_A_STOP", 1e6)
    best = []

    def press_ctrl_c(line):
        if line.standing and line.standing[0] < 28 and not best:
            best.append(line.standing[0])
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = fsep.design(dense_graph([28], 0.002), risk=0.05, time_limit=5, workers=workers, progress=press_ctrl_c)
    finally:
        signal.signal(signal.SIGINT, before)
    assert found.interrupted and [found.tests] == best and found.quality["trials"] == 50_000 and fsep.check(found)
