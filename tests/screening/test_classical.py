import numpy as np
import pytest

import fsep
from batch_cases import by_hand, strangers, town
from fsep.screening.batches import Batches
from fsep.screening.classical import SquareArrays, array_side
from fsep.screening.dorfman import dorfman_pools
from fsep.screening.estimates import estimate, moments
from fsep.screening.procedure import setting_of


def setting(data, prevalence, **assay):
    return setting_of(by_hand(data, [], prevalence=prevalence, **assay).problem)


@pytest.mark.parametrize(("prevalence", "size"), [(0.01, 11), (0.02, 8), (0.05, 5), (0.1, 4), (0.25, 3)])
def test_dorfmans_own_group_sizes(prevalence, size):
    assert set(map(len, dorfman_pools(setting(strangers(60 * size), prevalence), 64))) == {size}


def test_one_large_pool_is_no_way_to_beat_a_test_each():
    assert dorfman_pools(setting(strangers(96), 0.4, sensitivity=0.9), 96) == []


def test_dorfmans_pools_keep_homes_whole():
    pools = dorfman_pools(setting(town(100), 0.02), 32)
    assert all(any(set(home) <= set(pool) for pool in pools) for home in town(100)["spread"][0]["clusters"])


def test_the_square_array_retests_crossings_or_else_lone_lines(monkeypatch):
    array = SquareArrays(setting(strangers(13), 0.01), 3)
    assert array.pools[:4] == [(0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6)] and array.pools[6:] == [
        (9, 10),
        (11, 12),
        (9, 11),
        (10, 12),
    ]
    results = np.zeros((10, 1), np.int8)
    results[[0, 1, 4, 9]] = 1
    monkeypatch.setattr(Batches, "results", lambda *_: results)
    assert np.flatnonzero(array.lists(Batches(None, None, []), None)[0]).tolist() == [1, 4, 10, 12]
    assert [array_side(setting(strangers(8100), 0.05), cap) for cap in (6, 64)] == [6, 9]


def test_intervals_hold_the_truth_when_cases_come_in_clusters():
    rng, held = np.random.default_rng(0), 0
    for _ in range(400):
        cases = 5 * rng.poisson(0.5, 500)
        low, high = estimate(moments(cases * (rng.random(500) < 0.1), cases))[1]
        held += low <= 0.1 <= high
    assert 365 <= held <= 395


def test_another_true_prevalence_and_another_matrix(screened):
    usual = fsep.simulate(screened, trials=3000, matrix=screened.matrix)
    higher = fsep.simulate(screened, trials=3000, prevalence=0.08)
    assert set(usual["comparisons"]) == {"individual", "dorfman", "square_array", "matrix"}
    assert usual["comparisons"]["matrix"]["tests_per_person"] == pytest.approx(usual["tests_per_person"], rel=0.05)
    assert higher["prevalence"] == 0.08 and higher["tests_per_person"] > 1.5 * usual["tests_per_person"]
    # Bayes' rule, for a test each.
    assert higher["comparisons"]["individual"]["positive_predictive_value"] == pytest.approx(0.072 / 0.0812, abs=0.01)
    assert fsep.simulate(screened, trials=1)["trials"] == 1


def test_unequal_risks_pool_the_safe_and_test_the_others_alone(stalled):
    data = strangers(12) | {"patient_zero": {str(i): 60 if i in (3, 7) else 1 for i in range(12)}}
    found = fsep.design(data, prevalence=0.09, time_limit=0)
    safe = [i for i in range(12) if i not in (3, 7)]
    tests = 3 + 10 * (1 - np.prod(1 - setting(data, 0.09).infection.first_case[safe]))
    assert found.pools == [safe] and fsep.check(found)
    for figures in (found.quality, found.quality["comparisons"]["dorfman"]):
        assert 12 * figures["tests_per_person"] == pytest.approx(tests, abs=0.06)


def test_batches_given_a_case_are_those_of_the_model_that_hold_one():
    infection = setting(strangers(3) | {"patient_zero": {"0": 1, "1": 4, "2": 2}}, 0.2).infection
    infection.given_a_case = True
    drawn = infection.draw(40_000, np.random.default_rng(0))
    chances = infection.first_case / (1 - np.prod(1 - infection.first_case))
    assert drawn.any(axis=0).all() and drawn.mean(axis=1) == pytest.approx(chances, abs=0.01)
