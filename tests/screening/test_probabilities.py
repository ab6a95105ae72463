"""The decoder against brute force where that can be had, and against simulation where it cannot."""

import random

import numpy as np
import pytest

import batch_cases
import fsep
from batch_cases import SMALL, by_hand, homes, random_pools, strangers, town
from fsep.screening.layouts import Shape, lay_out
from fsep.screening.procedure import Procedure, setting_of
from support import sparse_graph

ASSAY = {"sensitivity": 0.95, "specificity": 0.99}


def decoded(design, results, **options):
    numbers = {call: [t for t, result in enumerate(results, 1) if result is call] for call in (True, None)}
    return fsep.decode(design, numbers[True], unknown=numbers[None], **options).probabilities


def brute_prior(design, data):
    return batch_cases.prior(data, setting_of(design.problem).infection.first_case)


@pytest.mark.parametrize("name", SMALL)
def test_small_batches_are_exact(name):
    data, rng = SMALL[name], random.Random(name)
    pools = random_pools(data["people"], 5, 2, rng)
    design = by_hand(data, pools, prevalence=0.1, sensitivity={1: 0.99, 2: 0.95, 8: 0.8}, specificity=0.97)
    chances = brute_prior(design, data)

    def sensitivity(size):
        return {1: 0.99, 2: 0.95}.get(size, 0.8)

    for _ in range(10):
        results = rng.choices([True, False, None], k=5)
        retests = {i: rng.random() < 0.5 for i in rng.sample(data["people"], rng.randint(0, 2))}
        tests = [*pools, *([i] for i in retests)], [*results, *retests.values()]
        truth = batch_cases.posterior(chances, data["people"], *tests, sensitivity, 0.97)
        assert decoded(design, results, retests=retests) == pytest.approx(truth, abs=1e-9)


def test_sixteen_people_are_exact():
    data, rng = homes([4, 4, 4, 4]), random.Random(0)
    pools = random_pools(data["people"], 7, 2, rng)
    design = by_hand(data, pools, prevalence=0.05, **ASSAY)
    one_home = batch_cases.prior(homes([4]), setting_of(design.problem).infection.first_case[:4])
    chances = {frozenset(): 1}
    for first in (0, 4, 8, 12):
        chances = {s | {first + i for i in home}: p * q for s, p in chances.items() for home, q in one_home.items()}
    results = [True, False, True, True, None, False, False]
    truth = batch_cases.posterior(chances, data["people"], pools, results, lambda size: 0.95, 0.99)
    assert decoded(design, results) == pytest.approx(truth, abs=1e-9)


@pytest.mark.parametrize(
    ("data", "pools"),
    [
        (strangers(7), [[0, 1, 2], [2, 3], [3, 4, 5]]),
        (homes([3, 2, 2]), [[0, 1, 2, 3, 4], [3, 4, 5, 6], [5, 6]]),
        (homes([4, 3]), [[0, 1], [2], [3, 4], [5, 6]]),
    ],
)
def test_belief_propagation_is_exact_where_there_is_no_cycle(monkeypatch, data, pools):
    monkeypatch.setattr("fsep.screening.procedure.MOST_ENUMERATED", 0)
    monkeypatch.setattr("fsep.screening.propagation.ROUNDS", 60)
    design, rng = by_hand(data, pools, prevalence=0.1, **ASSAY), random.Random(0)
    chances = brute_prior(design, data)
    for _ in range(12):
        results = rng.choices([True, False, None], k=len(pools))
        truth = batch_cases.posterior(chances, data["people"], pools, results, lambda size: 0.95, 0.99)
        assert decoded(design, results) == pytest.approx(truth, abs=1e-6)


def crossed(data):
    order = random.Random(0).sample(data["people"], len(data["people"]))
    return data | {"spread": [*data["spread"], {"p": 0.05, "clusters": [order[k::17] for k in range(17)]}]}


@pytest.mark.parametrize(
    ("data", "together", "shape"),
    [
        (town(), True, Shape(0, 30, 32, 0.1)),
        (town(), False, Shape(0, 44, 24, 0.1)),
        (strangers(340), False, Shape(0, 48, 28, 0.1)),
        (crossed(town()), True, Shape(0, 30, 32, 0.1)),
        (sparse_graph(100, 200, 0, 0.2), False, Shape(0, 20, 15, 0.1)),
    ],
    ids=["homes whole", "homes split", "strangers", "crossing", "graph"],
)
def test_large_batches_are_calibrated(data, together, shape):
    setting = setting_of(by_hand(data, [], prevalence=0.015, **ASSAY).problem)
    units = list(map(tuple, data["spread"][0]["clusters"])) if together else [(i,) for i in data["people"]]
    pools, rng = lay_out(setting, units, shape, 9, 0), random.Random(0)
    truth = np.zeros((len(data["people"]), 1500), bool)
    results = np.zeros((len(pools), 1500), np.int8)
    for k in range(1500):
        infected = batch_cases.batch(data, setting.infection.first_case, rng)
        truth[list(infected), k] = True
        results[np.array(batch_cases.positives(pools, infected, rng, **ASSAY), int) - 1, k] = 1
    chances = Procedure(setting, pools, None).probabilities(results)
    band = np.digitize(chances, [0.01, 0.05, 0.2, 0.5, 0.8])
    seen = {round(chances[band == k].mean(), 4): truth[band == k].mean() for k in range(6) if (band == k).sum() > 300}
    slack = 0.16 if len(data.get("spread", [])) > 1 else 0.08  # Crossing groups are only approximated.
    assert len(seen) > 3 and all(abs(said - true) < min(slack, 0.002 + said / 3) for said, true in seen.items()), seen


def test_a_batch_decodes_alike_alone_and_among_others():
    data, rng = town(60), random.Random(0)
    design = by_hand(data, random_pools(data["people"], 12, 2, rng), prevalence=0.03, **ASSAY)
    results = np.array([[rng.random() < 0.3 for _ in range(40)] for _ in range(12)], np.int8)
    together = Procedure(setting_of(design.problem), design.rows, None).probabilities(results)
    for k in (0, 39):
        alone = decoded(design, [bool(result) for result in results[:, k]])
        assert [alone[i] for i in data["people"]] == pytest.approx(together[:, k], rel=1e-9)


@pytest.mark.parametrize("data", [*SMALL.values(), town(40, 1), homes([30], 0.999), sparse_graph(30, 90, 0, 1)])
@pytest.mark.parametrize("assay", [{}, ASSAY])
def test_any_results_have_probabilities(monkeypatch, data, assay):
    monkeypatch.setattr("fsep.screening.procedure.MOST_ENUMERATED", 0)
    rng = random.Random(0)
    for splits in (1, 3, 30):
        design = by_hand(data, random_pools(data["people"], 30, splits, rng), prevalence=0.02, **assay)
        for weights in ([1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]):
            with np.errstate(invalid="raise", divide="raise"):
                chances = decoded(design, rng.choices([True, False, None], weights, k=30), retests={0: True, 1: False})
            assert all(0 <= chance <= 1 for chance in chances.values())
