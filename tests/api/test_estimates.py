"""`check` on real designs whose estimates are honest, and on forgeries of them."""

import itertools
import random
from copy import deepcopy
from dataclasses import replace

import pytest

import fsep
from batch_cases import in_groups, random_pools, strangers, town
from fsep.api.checking import measure_afresh, unforeseeable_seed
from fsep.checker.audit import audit
from fsep.checker.screening import _sample
from fsep.decoding.simulation import measure
from fsep.kinds import kind_of
from fsep.model.quality import Tally, wilson
from fsep.model.retesting import RetestRule
from support import ROOT, shared, sparse_graph

ASSAY = {"sensitivity": 0.9, "specificity": 0.98}


@pytest.fixture(autouse=True)
def _each_check_has_its_own_seed(monkeypatch):
    monkeypatch.setattr("fsep.api.checking.unforeseeable_seed", itertools.count(1).__next__)
    monkeypatch.setattr("fsep.screening.trials.WORK", 3_000_000)


@pytest.fixture(scope="module")
def threshold():
    pools = random_pools(range(40), 12, 3, random.Random(0))
    found = fsep.design(town(40), prevalence=0.03, **ASSAY, matrix=pools, time_limit=2, workers=1)
    assert found.retest_rule.threshold
    return measured_again(found, 8000, 0)


@pytest.fixture(scope="module")
def budget():
    return fsep.design(sparse_graph(40, 120, 1, 0.1), tests=9, matrix=random_pools(range(40), 9, 3, random.Random(0)))


@pytest.fixture(scope="module")
def fresh(threshold):
    """A changed figure does not change what new batches show, so one sample serves."""
    return measure_afresh(threshold, 3000)


def forged(design, **changes):
    return replace(design, **{"quality": deepcopy(design.quality), **changes})


def measured_again(design, trials, seed):
    figures = fsep.simulate(design, trials=trials, seed=seed)
    quality = {key: figures.get(key, value) for key, value in design.quality.items()}
    return replace(design, quality=quality, expected_errors=quality["expected_errors"])


def restated(figures, figure, people, factor):
    """Make the rarer outcome so many times as common, with just the interval that fsep would have written."""
    share, _, trials = _sample(figures, figure, people)
    share = share * factor if share < 0.5 else 1 - (1 - share) * factor
    offset = figures["pools"] / people if figure == "tests_per_person" else 0
    figures[figure] = offset + share
    figures["intervals"][figure] = [offset + end for end in wilson(share, trials)]


def test_the_seed_does_not_follow_from_the_file():
    assert len({unforeseeable_seed() for _ in range(5)}) == 5


@pytest.mark.parametrize("seed", range(20))
def test_a_screening_figure_that_is_a_third_or_thrice_the_truth_is_rejected(threshold, fresh, seed):
    rng, design = random.Random(seed), forged(threshold)
    whose = rng.choice([design.quality, *map(design.quality["comparisons"].get, ("dorfman", "square_array"))])
    figure = rng.choice(["tests_per_person", "miss_rate", "sensitivity"])
    restated(whose, figure, 40, rng.choice([1 / 3, 3]))
    verdict = audit(design, lambda *_: fresh)
    assert verdict.outcome == "not valid" and f"in new batches the {figure.replace('_', ' ')}" in verdict.reason


@pytest.mark.parametrize("seed", range(2))
def test_worse_pools_or_another_threshold_are_rejected(threshold, budget, seed):
    rng = random.Random(seed)
    for design in (threshold, budget):
        rows = list(design.rows)
        for t in rng.sample(range(len(rows)), 4):
            rows[t] = tuple(sorted(rng.sample(range(40), 2)))
        assert fsep.check(forged(design, rows=rows)).outcome == "not valid"
    rule = RetestRule(threshold=[1, 1e-5][seed])
    assert fsep.check(forged(threshold, retest_rule=rule)).outcome == "not valid"


@pytest.mark.parametrize("fewer", [0.5, 0.75])
def test_a_budget_that_hides_some_of_its_errors_is_rejected(budget, fewer):
    tally = measure(kind_of(budget.question).decoder(budget, bulk=True), 10_000, 0)
    flattered = tally + Tally(sampled=True)
    flattered.add(round(tally.total * (1 / fewer - 1)), 0, False)
    design = forged(budget, quality=flattered.quality(), expected_errors=flattered.mean("expected_errors"))
    assert "new outbreaks" in fsep.check(design).reason


@pytest.mark.parametrize("seed", range(6))
def test_honest_figures_from_any_sample_are_valid(threshold, fresh, budget, seed):
    trials = [200, 500, 1500][seed % 3]
    assert audit(measured_again(threshold, trials, seed + 1), lambda *_: fresh)
    assert fsep.check(measured_again(budget, trials, seed))


@pytest.fixture(scope="module")
def rare():
    """One batch in 2,500 holds a case."""
    return fsep.design(strangers(8), prevalence=5e-5, **ASSAY, matrix=in_groups([4, 4]), time_limit=0)


def test_a_threshold_that_retests_nobody_is_found_out_where_cases_are_rare(rare):
    assert fsep.check(rare)
    design = forged(rare, retest_rule=RetestRule(threshold=1))
    del design.quality["follows_positives"]
    design.quality["calibration"] = {"miss_rate": 0.01, "interval": wilson(0.01, 500), "trials": 400_000}
    assert "the share of cases missed is 1 " in fsep.check(design).reason


def test_no_case_seen_is_not_believed_where_cases_are_common(threshold, fresh):
    design = forged(threshold)
    design.quality["miss_rate"], design.quality["intervals"]["miss_rate"] = None, [0, 1]
    assert "in new batches the miss rate" in audit(design, lambda *_: fresh).reason


def test_what_cannot_be_checked_is_never_called_valid(cli, tmp_path):
    design = fsep.design(strangers(8), prevalence=0.05, matrix=in_groups([4, 4]), miss=1e-7, time_limit=0)
    design.retest_rule = RetestRule(threshold=1e-4)
    design.quality["calibration"] = {"miss_rate": 0.0, "interval": wilson(0, 10**8), "trials": 10**8}
    design.save(tmp_path / "d.json")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fsep.screening.trials.MOST_WORK", 100_000)
        verdict = fsep.check(design)
        assert not verdict and verdict.outcome == "not checked" and "the allowed miss" in verdict.reason
        run = cli("check", "d.json", code=3)
        assert run.out.startswith("Not checked: the allowed miss")
        assert cli("check", "d.json", "--json", code=None).json["outcome"] == "not checked"


def test_a_claim_too_deep_to_follow_is_not_checked(monkeypatch):
    def endless(*args):
        return endless(*args)

    design = fsep.design({"sets": [[], [1]]})
    monkeypatch.setattr("fsep.checker.audit.refutes", endless)
    assert fsep.check(design).outcome == "not checked"


def test_released_figures_keep_their_dorfman_and_their_procedure():
    for name in ("format-1-screening/threshold", "format-1-screening/dorfman", "format-1-screening/unequal"):
        verdict = fsep.check(ROOT / "tests" / "fixtures" / f"{name}.json")
        assert verdict and "these figures leave out" in verdict.claim


def test_the_shared_false_estimates_are_rejected():
    for name in ("screen-retests-nobody", "screen-false-figures", "budget-zero-errors"):
        assert fsep.check(shared("cases/open/claims") / f"{name}.json").outcome == "not valid"
