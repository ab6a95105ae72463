import pytest

from claims import design_of, measured, problem_of, refusal, verdict
from fsep.checker import Rejected, Unchecked
from fsep.checker.figures import _sample, audit_estimate, audit_quality, same
from fsep.checker.tails import Sample
from fsep.model.quality import FIGURES, Tally, not_measured
from support import example

POOLS = [[8], [4, 6]]  # They name 62% of the outbreaks.


def exact(**options):
    return measured(problem_of(example("paper-10"), **options), POOLS)


def test_true_figures_are_valid():
    assert exact(risk=0.38).quality["exact_rate"] == pytest.approx(0.62)
    assert verdict(exact(risk=0.38)) and verdict(exact(tests=2))
    assert verdict(measured(problem_of(example("paper-10"), tests=2), []))


def test_only_rounding_is_forgiven():
    assert same(0.3, 0.1 + 0.2) and same(1e-10, 0) and same(-1e-10, 0) and same(1e6 + 1e-6, 1e6)
    assert not any(same(x, 0.5) for x in (0.5 + 1.5e-9, 0.5 - 1.5e-9, None, float("nan"), float("inf"), 10**400))


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("place", ["value", 0, 1])
@pytest.mark.parametrize("error", [1e-6, float("nan")])
def test_every_listable_figure_is_recomputed(figure, place, error):
    design = exact(tests=2)
    if place == "value":
        design.quality[figure] += error
        design.expected_errors = design.quality["expected_errors"]
    else:
        design.quality["intervals"][figure][place] += error
    assert f"the {figure.replace('_', ' ')} " in refusal(design)


@pytest.mark.parametrize("change", [{"method": "sampled"}, {"trials": 50_000}])
def test_a_listable_model_is_not_called_sampled(change):
    design = exact(risk=0.4)
    design.quality |= change
    assert "called estimates" in refusal(design)


def test_the_risk_must_be_met():
    assert "do not meet the risk" in refusal(exact(risk=0.38 - 1e-10))


@pytest.mark.parametrize("errors", [0.0, 9.0])
def test_the_two_figures_for_the_errors_must_agree(errors):
    design = exact(tests=2)
    design.expected_errors = errors
    assert "two figures" in refusal(design)


def tally(trials, flagged=0.0, silent=0.0, doubted=0.0, errors=1):
    """Outbreaks of which these shares are wrong and flagged, wrong in silence, and right but flagged."""
    found = Tally(sampled=True)
    found.add(trials * flagged, errors, True)
    found.add(trials * silent, errors, False)
    found.add(trials * doubted, 0, True)
    found.add(trials * (1 - flagged - silent - doubted), 0, False)
    return found


def complaint(stated, fresh, **options):
    quality = stated if isinstance(stated, dict) else stated.quality()
    problem = problem_of(example("paper-10"), **options or {"tests": 2})
    design = design_of(problem, POOLS, quality=quality, expected_errors=quality["expected_errors"])

    def measure(given, trials):
        assert given is design and trials == max(10_000, min(round(300 / options.get("risk", 1)), 5_000_000))
        return fresh

    try:
        audit_quality(design, quality, measure)
    except Rejected as error:
        return str(error)
    except Unchecked as error:
        return f"not checked: {error}"
    return ""


TRUTH = {"flagged": 0.05, "silent": 0.05, "doubted": 0.1, "errors": 4}


@pytest.mark.parametrize(
    ("stated", "reason"),
    [
        ({}, ""),
        ({"flagged": 0.042, "silent": 0.042, "doubted": 0.108}, ""),
        ({"flagged": 0.03, "doubted": 0.12}, "exact rate is 0.9"),
        ({"flagged": 0.0595, "silent": 0.0595, "doubted": 0.0905}, ""),
        ({"flagged": 0.061, "silent": 0.061, "doubted": 0.089}, "exact rate is 0.9"),
        ({"doubted": 0.079}, ""),
        ({"doubted": 0.077}, "flagged rate is 0.15"),
        ({"doubted": 0.123}, ""),
        ({"doubted": 0.125}, "flagged rate is 0.15"),
        ({"flagged": 0.07, "silent": 0.03, "doubted": 0.08}, "flagged error rate"),
        ({"errors": 3.32}, ""),
        ({"errors": 3.24}, "expected errors is 0.4"),
        ({"errors": 4.8}, ""),
        ({"errors": 5}, "expected errors is 0.4"),
    ],
)
def test_estimates_are_set_against_new_outbreaks(stated, reason):
    found = complaint(tally(50_000, **TRUTH | stated), tally(10_000, **TRUTH))
    assert reason in found and bool(found) == bool(reason)


def test_a_small_sample_may_have_missed_the_large_outbreaks():
    fresh = tally(9900, flagged=0.1)
    fresh.add(100, 10, True)
    assert not complaint(tally(100, flagged=0.1), fresh)
    assert complaint(tally(100, flagged=0.1), tally(10_000, flagged=0.12, errors=10)).startswith("not checked")


def test_an_estimate_must_be_one_and_must_meet_the_risk_by_its_own_interval():
    honest, fresh = tally(50_000, **TRUTH), tally(10_000, **TRUTH)
    assert not complaint(honest, fresh, risk=0.103)
    assert "may not meet the risk" in complaint(honest, fresh, risk=0.102)
    assert not complaint(tally(50_000, silent=1), tally(10_000, silent=1))
    assert "called exact" in complaint(honest.quality() | {"method": "exact", "trials": None}, fresh)
    assert "between 0 and 1" in complaint(honest.quality() | {"silent_error_rate": -3}, fresh)
    for end in (0, 1):
        narrowed = honest.quality()
        narrowed["intervals"]["silent_error_rate"][end] = 0.05
        assert "not that of its trials" in complaint(narrowed, fresh)


def test_the_errors_must_fit_the_wrong_answers_and_their_interval_its_trials():
    def changed(errors, interval, trials=50_000):
        quality = tally(trials, **TRUTH).quality() | {"expected_errors": errors}
        quality["intervals"]["expected_errors"] = interval
        return complaint(quality, tally(10_000, **TRUTH))

    assert "do not fit" in changed(0, [0, 1.6], 100) and "do not fit" in changed(1.01, [0, 1.6], 100)
    assert not changed(0.4, [0.3894, 0.4106])
    assert "narrower" in changed(0.4, [0.3896, 0.4106]) and "narrower" in changed(0.4, [0.3894, 0.4104])
    assert "narrower" in changed(0.1, [0, 0.17], 100) and "narrower" not in changed(0.1, [0, 0.175], 100)
    assert "expected errors is 0.4" in changed(0.3, [0, 5])  # A wide interval does not excuse a flattering figure.
    assert not changed(0.48, [0, 5]) and "expected errors is 0.4" in changed(0.58, [0, 5])


def test_a_risk_is_refuted_borne_out_or_not_checked():
    def outcome(risk, wrong, trials=10_000):
        return complaint(tally(1000, silent=risk / 10), tally(trials, silent=wrong), risk=risk)

    assert outcome(0.01, 0.0145) == "not checked: the risk, which the new sample neither bears out nor refutes"
    assert outcome(0.01, 0.0149) == "the risk is 0.0149 in new trials"
    assert outcome(0.01, 0.0139) == "" and outcome(0.01, 0, 700) == ""
    assert outcome(0.01, 0, 600).startswith("not checked: the risk")
    assert "not checked" in complaint(tally(10**9), tally(10_000), risk=1e-8)


def test_too_few_trials_or_too_many_are_not_checked():
    fresh = tally(10_000, **TRUTH)
    assert not complaint(tally(100, **TRUTH), fresh) and not complaint(tally(250_000, **TRUTH), fresh)
    assert complaint(tally(99, **TRUTH), fresh) == "not checked: the rates, which rest on fewer than 100 outbreaks"
    assert complaint(tally(250_020, **TRUTH), fresh).startswith("not checked: the exact rate, the flagged rate")


def test_only_a_budget_may_go_unmeasured():
    assert not complaint(not_measured(), None) and "nothing shows" in complaint(not_measured(), None, risk=0.1)


def test_a_few_new_trials_bear_out_only_a_vague_figure():
    def borne_out(stated, fresh):
        return audit_estimate(Sample(0.2, 1000, stated), Sample(0.2, 1000, fresh), "")

    assert borne_out(500, 50) and borne_out(4000, 100) and not (borne_out(510, 50) or borne_out(4000, 99))


def test_an_outbreak_is_worth_as_many_trials_as_its_errors_vary():
    """Wrong answers with 2 errors among 10 people: a share of 0.02, whose variance is 0.0036 and not 0.0196."""
    quality = tally(1000, flagged=0.1, errors=2).quality()
    quality["intervals"]["expected_errors"][0] = 0
    assert _sample(quality, "expected_errors", 10) == pytest.approx((0.02, 1000, 1000 * 0.0196 / 0.0036))
    rounded = quality | {"exact_rate": 1 + 1e-10, "expected_errors": 10 + 1e-10}
    assert _sample(rounded, "exact_rate", 10).share == _sample(rounded, "expected_errors", 10).share == 1
