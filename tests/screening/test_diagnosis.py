import random

import pytest

import batch_cases
import fsep
from batch_cases import by_hand, homes, random_pools, strangers, town
from fsep.model.retesting import RetestRule
from fsep.screening.procedure import setting_of

ASSAY = {"sensitivity": 0.95, "specificity": 0.99}
GRID = [*(list(range(k, k + 6)) for k in range(0, 36, 6)), *(list(range(k, 36, 6)) for k in range(6))]


def test_with_a_perfect_assay_no_case_is_ever_left_off(in_process):
    rng = random.Random(0)
    for data in (town(60), strangers(12)):
        design = fsep.design(data, prevalence=0.02, time_limit=0.5)
        for _ in range(150):
            infected = set(rng.sample(data["people"], rng.choice([0, 1, 2, 5, 11])))
            unknown = rng.sample(range(1, design.tests + 1), rng.choice([0, 0, 2]))
            positive = set(batch_cases.positives(design.pools, infected, rng)).difference(unknown)
            found = fsep.decode(design, positive, unknown=unknown)
            assert infected <= set(found.retest) and found.explained and found.infected == []
            assert found.retest == found.not_cleared and all(found.probabilities[i] == 0 for i in found.negative)


def test_the_answer_is_the_same_every_time(screened, tmp_path):
    screened.save(tmp_path / "d.json")
    answers = [fsep.decode(design, [1, 2, 5], unknown=[3]) for design in (screened, screened, tmp_path / "d.json")]
    assert answers[0] == answers[1] == answers[2] and len(answers[0].probabilities) == 120


def test_someone_without_a_result_is_retested():
    design = by_hand(strangers(38), GRID, prevalence=0.001, **ASSAY)
    assert fsep.decode(design, []).retest == [36, 37]
    assert fsep.decode(design, [], unknown=[1, 7]).retest == [0, 36, 37]
    assert fsep.decode(design, [], unknown=range(1, 13)).negative == []


def test_nobody_is_positive_without_a_test_of_their_own():
    design = by_hand(strangers(36), GRID, prevalence=0.02, **ASSAY)
    first = fsep.decode(design, [1, 2, 7, 8])
    assert (first.infected, first.retest, len(first.negative)) == ([], [0, 1, 6, 7], 32)
    found = fsep.decode(design, [1, 2, 7, 8], retests={0: True, 1: False, 6: None})
    assert (found.infected, found.retest, found.not_cleared) == ([0], [6, 7], [0, 6, 7]) and 1 in found.negative
    assert fsep.decode(design, [], retests={35: None}).retest == [35]
    assert found.probabilities[7] > first.probabilities[7] > found.probabilities[6]


def test_a_negative_retest_that_the_pools_contradict_is_repeated():
    design = by_hand(strangers(36), GRID, prevalence=0.02, sensitivity=0.9, specificity=0.9999)
    design.rows = design.rows + [tuple(i for i in range(36) if (i // 6 - i) % 6 == k) for k in range(6)]
    found = fsep.decode(design, [1, 7, 13], retests={0: False})
    assert found.repeat == [0] and 0 not in found.negative and "by the other results: 0. Test them" in found.note
    twice = fsep.decode(design, [1, 7, 13], retests=[{0: False}, {0: False}])
    assert 0 in twice.negative and twice.probabilities[0] < found.probabilities[0] and twice.warnings
    assert fsep.decode(design, [1, 7, 13], retests=[{0: False}, {0: True}]).infected == [0]


def test_a_confirmed_cases_housemates_are_added_where_they_have_become_likely():
    # Person 1 shares one positive pool with 0, and has one negative pool. Person 2 has two negative pools.
    pools = [[0, 1, 3], [0, 4, 5], [1, 6], [2, 7], [2, 8]]
    for people in (9, 30):
        data = homes([3] + [1] * (people - 3), 0.7)
        design = by_hand(data, [*pools, range(9, people)], RetestRule(threshold=0.4), prevalence=0.01, **ASSAY)
        assert fsep.decode(design, [1, 2]).retest == [0]
        found = fsep.decode(design, [1, 2], retests={0: True})
        assert found.retest == [1] and "contacts of a confirmed case: 1." in found.note
        assert fsep.decode(design, [1, 2], retests={0: False}).retest == []
        assert fsep.decode(design, [1, 2], retests={0: True, 1: False}).retest == []


def test_the_simulation_counts_the_contacts_that_decoding_adds():
    data, rng = homes([4] * 6, 0.8), random.Random(0)
    design = by_hand(data, random_pools(data["people"], 8, 1, rng), RetestRule(negatives=0), prevalence=0.05, **ASSAY)
    first_case = setting_of(design.problem).infection.first_case
    tests = 0
    for _ in range(500):
        infected = batch_cases.batch(data, first_case, rng)
        positive, retests = batch_cases.positives(design.pools, infected, rng, **ASSAY), {}
        while waiting := fsep.decode(design, positive, retests=retests).retest:
            retests |= {i: rng.random() < (0.95 if i in infected else 0.01) for i in waiting}
        tests += 8 + len(retests)
    figures = fsep.simulate(design, trials=3000)
    assert figures["tests_per_person"] == pytest.approx(tests / 500 / 24, rel=0.06)
    assert figures["sensitivity"] > 0.95 * (1 - figures["miss_rate"]) + 0.01


def test_unlikely_results_are_warned_of(caplog):
    data, rng = strangers(200), random.Random(0)
    design = by_hand(data, random_pools(data["people"], 30, 3, rng), prevalence=0.005, **ASSAY)

    def note(prevalence):
        infected = {i for i in data["people"] if rng.random() < prevalence}
        return fsep.decode(design, batch_cases.positives(design.pools, infected, rng, **ASSAY)).note

    assert sum("unlikely" in note(0.005) for _ in range(300)) <= 3
    caplog.clear()
    assert "very unlikely at a prevalence of 0.005" in note(0.15) and "very unlikely" in caplog.text
    assert "assay worked" in fsep.decode(by_hand(data, design.pools, prevalence=0.1), []).note


def test_positive_pools_that_nobody_explains():
    design = by_hand(strangers(36), GRID, prevalence=0.02, sensitivity=1, specificity=0.999)
    assert "unlikely" not in fsep.decode(design, [1]).note
    assert "nobody explains pool 1, 2, 3" in fsep.decode(design, [1, 2, 3]).note


def test_results_that_a_perfect_assay_cannot_give():
    found = fsep.decode(by_hand(strangers(36), GRID, RetestRule(negatives=0), prevalence=0.02), [1, 2])
    assert not found.explained and found.retest == list(range(12)) and "impossible" in found.note
