"""A screening design's claims, against new batches that the tests make up."""

import pytest

from batch_cases import by_hand, strangers
from fsep.checker.audit import audit
from fsep.checker.screening import flaw_in_screening
from fsep.model.retesting import FIGURES, RetestRule, worst_miss

POOLS = [[0, 1, 2], [2, 3]]
CALIBRATION = {"miss_rate": 0.18, "interval": [0.17, 0.19], "trials": 1000}


def figures(trials=1000, pools=2, **changed):
    """Each figure is 0.18, give or take 0.01, unless it is given as its interval."""
    intervals = {name: changed.get(name, [0.17, 0.19]) for name in FIGURES}
    values = {name: sum(ends) / 2 for name, ends in intervals.items()}
    return {"method": "sampled", "trials": trials, "pools": pools, **values, "intervals": intervals}


def quality(calibration=None, dorfman=None, **changed):
    return figures(**changed) | {"calibration": calibration, "comparisons": {"dorfman": dorfman or figures()}}


def reason(stated, fresh=None, rule=None, errors=0.18, **options):
    options = {"prevalence": 0.1, "sensitivity": 0.9, "miss": 0.19} | options
    design = by_hand(strangers(4), POOLS, rule or RetestRule(negatives=0), **options)
    design.quality, design.expected_errors = stated, errors
    verdict = audit(design, lambda *_: fresh or quality())
    assert not verdict.optimal and bool(verdict.reason) != verdict.valid
    assert "whether other pools need fewer tests" in verdict.claim and ("are proved" in verdict.claim) == (not rule)
    return verdict.reason


def test_a_counting_rules_miss_is_recomputed():
    assert reason(quality()) == ""
    assert "missed with probability 0.19" in reason(quality(), miss=0.189)
    assert "no threshold" in reason(quality(CALIBRATION))


def test_the_worst_case_is_the_one_in_the_weakest_pools():
    assay = by_hand(strangers(4), [], prevalence=0.1, sensitivity={2: 0.9, 3: 0.8}).question.assay
    assert [worst_miss(POOLS, assay, k) for k in range(3)] == pytest.approx([0.28, 0.02, 0])


def test_a_threshold_needs_evidence_that_new_batches_bear_out():
    def with_threshold(calibration, fresh=None, **options):
        return reason(quality(calibration), fresh, RetestRule(threshold=0.1), **options)

    assert with_threshold(CALIBRATION) == ""
    assert "nothing shows" in with_threshold(None)
    assert "own estimate" in with_threshold(CALIBRATION, miss=0.185)
    assert "own estimate" in with_threshold({"miss_rate": 0, "interval": [0, 0], "trials": 1000}, miss=0)
    assert with_threshold(CALIBRATION, quality(miss_rate=[0.205, 0.225])) == ""
    assert "0.2160 of the cases" in with_threshold(CALIBRATION, quality(miss_rate=[0.206, 0.226]))
    assert "of the threshold is 0.18" in with_threshold({"miss_rate": 0.1, "interval": [0.09, 0.11], "trials": 1000})
    assert "out of range" in with_threshold(CALIBRATION | {"miss_rate": 0.5})


@pytest.mark.parametrize(
    ("interval", "trials", "passes"),
    [
        # New batches allow 0.1545 to 0.2055, and an honest interval of this width reaches a further 0.0104.
        ([0.215, 0.235], 1000, True),
        ([0.217, 0.237], 1000, False),
        ([0.125, 0.145], 1000, True),
        ([0.123, 0.143], 1000, False),
        ([0.208, 0.21], 200, False),  # Few trials earn a narrow interval no slack.
        ([0.217, 0.9], 1000, False),  # Nor does a wide one get more than its trials explain.
        ([0.225, 0.9], 250, True),
        ([0.228, 0.9], 250, False),
    ],
)
def test_how_far_an_estimate_may_be_off(interval, trials, passes):
    found = reason(quality(trials=trials, sensitivity=interval))
    assert found == ("" if passes else "in 1,000 new batches the sensitivity of the design is 0.18")


def test_a_figure_with_nothing_to_count_contradicts_nothing():
    fresh = quality(sensitivity=[0, 1]) | {"sensitivity": None}
    assert reason(quality(sensitivity=[0, 0.001]), fresh) == reason(quality(sensitivity=[0.9, 1]), fresh) == ""


def test_a_figure_that_cannot_vary_agrees_with_itself():
    assert reason(quality(tests_per_person=[1, 1]), quality(tests_per_person=[1, 1])) == ""


def test_the_other_claims():
    assert "of dorfman is 0.18" in reason(quality(dorfman=figures(tests_per_person=[0.5, 0.52])))
    assert "dorfman has 2 pools" in reason(quality(dorfman=figures(pools=3)))
    assert "the design has 2 pools" in reason(quality(pools=1))
    assert "not the usual ones" in reason(quality() | {"comparisons": {}})
    assert "not the usual ones" in reason(quality(), quality() | {"comparisons": {}})
    assert "200 batches or more" in reason(quality(trials=199))
    assert all("two figures" in reason(quality(), errors=errors) for errors in (0.1, 0.2))


@pytest.mark.parametrize(
    ("options", "flaw"),
    [
        ({"tests": 2, "sensitivity": {1: 1, 2: 0.95, 3: 0.9}, "max_pool": 3}, ""),
        ({"tests": 3}, "--tests asks for 3"),
        ({"tests": 1}, "--tests asks for 1"),
        ({"sensitivity": {2: 0.9}}, "more than any size"),
        ({"max_splits": 1}, "--max-splits"),
    ],
)
def test_the_limits(options, flaw):
    design = by_hand(strangers(4), POOLS, prevalence=0.1, **options)
    found = flaw_in_screening(design.problem, design.rows)
    assert flaw in found and bool(found) == bool(flaw) and flaw in reason(quality(), **options)


def test_no_pools_break_no_limit_and_too_many_from_one_sample_do():
    problem = by_hand(strangers(4), [], prevalence=0.1, sensitivity={1: 0.9}).problem
    assert flaw_in_screening(problem, []) == flaw_in_screening(problem, [(0,)] * 30) == ""
    assert "at most 30" in flaw_in_screening(problem, [(0,)] * 31)
