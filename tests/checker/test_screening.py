"""A screening design's claims, against new batches that the tests make up."""

import pytest

from batch_cases import by_hand, strangers
from fsep.checker.audit import audit
from fsep.checker.screening import _sample, flaw_in_screening
from fsep.model.quality import wilson
from fsep.model.retesting import FIGURES, RetestRule, worst_miss

POOLS = [[0, 1, 2], [2, 3]]
SHARES = dict.fromkeys(FIGURES, 0.18) | {"exact_rate": 0.82, "flagged_error_rate": 0.09, "silent_error_rate": 0.09}


def calibrated(share=0.18, trials=40_000):
    return {"miss_rate": share, "interval": wilson(share, trials), "trials": 10_000}


CALIBRATION = calibrated()


def interval(share, trials):
    low, high = wilson(share, trials)
    return min(low, share), max(high, share)


def figures(trials=1000, pools=2, **changed):
    """Each figure is given as its share, or as that and the independent trials that its interval stands for."""
    found = {"method": "sampled", "trials": trials, "pools": pools, "intervals": {}, "with_a_case": {}}
    for name, given in (SHARES | changed).items():
        share, worth = given if isinstance(given, tuple) else (given, trials)
        offset, scale = pools / 4 * (name == "tests_per_person"), 4 if name == "expected_errors" else 1
        found[name] = None if share is None else offset + scale * share
        found["intervals"][name] = [0, 1] if share is None else [offset + scale * end for end in interval(share, worth)]
    return found


def quality(calibration=None, dorfman=None, **changed):
    rivals = {"dorfman": dorfman or figures(changed.get("trials", 1000))}
    return figures(**changed) | {"calibration": calibration, "comparisons": rivals, "follows_positives": True}


def reason(stated, fresh=None, rule=None, errors=None, **options):
    options = {"prevalence": 0.1, "sensitivity": 0.9, "miss": 0.19} | options
    design = by_hand(strangers(4), POOLS, rule or RetestRule(negatives=0), **options)
    design.quality, design.expected_errors = stated, errors or stated["expected_errors"]

    def measure(given, outbreaks):
        assert outbreaks == (max(2000, round(300 / options["miss"])) if rule else 2000)
        return fresh or quality()

    verdict = audit(design, measure)
    assert not verdict.optimal and bool(verdict.reason) != verdict.valid == (verdict.outcome == "valid")
    assert "whether other pools need fewer tests" in verdict.claim and ("are proved" in verdict.claim) == (not rule)
    assert ("these figures leave out" in verdict.claim) == ("follows_positives" not in stated)
    return f"not checked: {verdict.reason}" if verdict.outcome == "not checked" else verdict.reason


def test_a_share_that_rounding_puts_out_of_range_is_brought_back():
    for tests, share in ((0.5 - 1e-12, 0), (1.5 + 1e-12, 1)):
        assert _sample(figures() | {"tests_per_person": tests}, "tests_per_person", 4).share == share
    assert _sample(figures(sensitivity=None), "sensitivity", 4) == (0, 1000, 0)


def test_a_counting_rule_asks_for_no_more_cases_however_small_its_miss():
    assert reason(quality(), sensitivity=0.99, miss=0.02) == ""


@pytest.mark.parametrize("share", [0, 1])
def test_a_share_of_none_or_of_all_has_its_trials_too(share):
    assert reason(quality(sensitivity=share), quality(sensitivity=share)) == ""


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
    assert "own estimate" in with_threshold(CALIBRATION, miss=0.183)
    assert with_threshold(CALIBRATION, miss=CALIBRATION["interval"][1]) == ""
    assert "own estimate" in with_threshold({"miss_rate": 0, "interval": [0, 0], "trials": 1000}, miss=0)
    assert with_threshold(CALIBRATION, quality(miss_rate=0.24)) == ""
    assert "cases missed is 0.25" in with_threshold(CALIBRATION, quality(miss_rate=0.25))
    assert "of the threshold is 0.18" in with_threshold(calibrated(0.1))
    assert "out of range" in with_threshold(CALIBRATION | {"miss_rate": 0.5})
    assert "not checked: the allowed miss" in with_threshold(CALIBRATION, quality(miss_rate=(0.2, 50)))
    assert "not checked: the miss that set" in with_threshold(CALIBRATION | {"trials": 10**6})
    assert "cases missed is 0.18" in with_threshold(calibrated(0.05), miss=0.06)


def test_batches_that_hold_a_case_speak_for_the_figures_of_cases():
    fresh = quality(miss_rate=None, sensitivity=None)
    assert reason(quality(), fresh).startswith("not checked: the miss rate of the design, the sensitivity of")
    fresh["with_a_case"] = dict.fromkeys(("miss_rate", "sensitivity"), figures(trials=5000, miss_rate=1))
    assert "miss rate of the design is 1" in reason(quality(), fresh)
    assert "cases missed is 1" in reason(quality(CALIBRATION), fresh, RetestRule(threshold=1))


@pytest.mark.parametrize(
    ("stated", "trials", "outcome"),
    [
        # The new batches allow 0.130 to 0.239.
        (0.29, 1000, ""),
        (0.31, 1000, "is 0.18"),
        (0.09, 1000, ""),
        (0.08, 1000, "is 0.18"),
        (0.37, 200, ""),
        (0.4, 200, "is 0.18"),
        ((0.08, 10), 1000, "is 0.18"),  # A wide interval is no excuse for seeing less.
        ((0.4, 100), 1000, ""),
        ((0.36, 800), 200, "not checked"),  # Few batches are no excuse for a narrow interval that misses.
        (0.18, 25_000, ""),
        (0.18, 25_001, "not checked"),
    ],
)
def test_how_far_an_estimate_may_be_off(stated, trials, outcome):
    found = reason(quality(trials=trials, sensitivity=stated))
    assert outcome in found and bool(found) == bool(outcome) and ("not checked" in found) == (outcome == "not checked")


@pytest.mark.parametrize(
    ("figure", "least", "most"),
    [
        ("sensitivity", 1, 4000),
        ("tests_per_person", 999, 4000),
        ("expected_errors", 999, 4000),
        ("flagged_rate", 999, 1000),
    ],
)
def test_an_interval_must_be_that_of_its_figure_and_its_batches(figure, least, most):
    for worth, passes in ((least - 0.6, False), (least, True), (most, True), (most + 1, False)):
        found = reason(quality(**{figure: (0.18, worth)}))
        assert not found if passes else "is not that of its figure" in found
    assert least == 1 or "is not that of its figure" in reason(quality(**{figure: (0.18, least - 1)}))
    for end in (0, 1):
        stated = quality()
        stated["intervals"][figure][end] += 0.001
        assert "is not that of its figure" in reason(stated)


def test_a_few_new_cases_bear_out_only_a_vague_figure():
    def outcome(stated, fresh):
        return reason(quality(sensitivity=(0.2, stated)), quality(sensitivity=(0.2, fresh)))

    assert outcome(500, 50) == outcome(4000, 100) == ""
    assert "not checked" in outcome(510, 50) and "not checked" in outcome(4000, 99)


def test_a_figure_with_nothing_to_count_needs_new_batches_with_little():
    def outcome(fresh, trials=1000):
        return reason(quality(sensitivity=None, trials=trials), quality(sensitivity=fresh))

    assert outcome(None) == outcome((0.18, 99)) == outcome((0.18, 49), 2000) == ""
    assert "not checked" in outcome((0.18, 100)) and "not checked" in outcome((0.18, 120))
    assert outcome((0.18, 132)) == outcome(0.18) == "in new batches the sensitivity of the design is 0.18"
    assert "is missing" in reason(quality(sensitivity=0.18) | {"sensitivity": None})
    assert "is missing" in reason(quality(exact_rate=None))
    narrowed = quality(sensitivity=None)
    narrowed["intervals"]["sensitivity"] = [0, 0.5]
    assert "is missing" in reason(narrowed)


def test_a_test_each_leaves_nothing_to_chance():
    def alone(tests):
        found = figures(pools=0) | {"tests_per_person": tests, "miss_rate": 0}
        found["intervals"] |= {"tests_per_person": [tests, tests], "miss_rate": [0, 0]}
        return quality(dorfman=found)

    other_sample = alone(1)
    other_sample["comparisons"]["dorfman"]["sensitivity"] = 0.19
    other_sample["comparisons"]["dorfman"]["intervals"]["sensitivity"] = wilson(0.19, 1000)
    assert reason(other_sample, alone(1)) == "" and "tests per person of dorfman is 1" in reason(alone(1.01), alone(1))


def test_the_other_claims():
    assert "of dorfman is 0.68" in reason(quality(dorfman=figures(tests_per_person=0.5)))
    assert "dorfman has 2 pools" in reason(quality(dorfman=figures(pools=3)))
    assert "the design has 2 pools" in reason(quality(pools=1))
    assert all("the design's batches" in reason(quality(dorfman=figures(trials))) for trials in (200, 2000))
    assert "not the usual ones" in reason(quality() | {"comparisons": {}})
    assert "not the usual ones" in reason(quality(), quality() | {"comparisons": {}})
    assert "200 batches or more" in reason(quality(trials=199))
    assert "do not add up" in reason(quality(exact_rate=0.83))
    assert all("two figures" in reason(quality(), errors=errors) for errors in (0.1, 0.9))
    assert reason({key: value for key, value in quality().items() if key != "follows_positives"}) == ""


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
