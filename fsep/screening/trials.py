"""A finished design on fresh batches, for `simulate` and `check`."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

import numpy as np

from ..model.design import Design
from ..model.people import Group
from ..model.retesting import FEWEST_BATCHES, FOLLOWS_POSITIVES, Figures, by_method
from . import batches
from .batches import Decoded, Method
from .classical import Plain, rivals
from .dorfman import dorfman_tests, even_pools
from .infection import Infection
from .procedure import Procedure, Setting, setting_of
from .thresholds import counting_rule, try_rules

WORK = 30_000_000  # Unless the number of batches is given: a few seconds.
MOST_BATCHES = 20_000
MOST_OUTBREAKS = 20  # A batch is counted as no more, since its outbreaks may fare alike.
MOST_WORK = 10 * WORK  # For a check.


def _affordable(work: int) -> int:
    return min(max(WORK // work, FEWEST_BATCHES), MOST_BATCHES)


def _with_its_own_rule(setting: Setting, pools: list[Group], miss: float, seed: Sequence[int]) -> Procedure:
    counting = counting_rule(pools, setting.assay, miss)
    count = 3 * _affordable(Procedure(setting, pools, counting).work)
    trial = try_rules(setting, pools, [], miss, setting.infection, count, [*seed, 1])
    return Procedure(setting, pools, trial.best_rule(counting, miss))


def beside_rivals(
    design: Design,
    trials: int | None,
    seed: Sequence[int],
    prevalence: float | None = None,
    matrix: list[Group] | None = None,
) -> Figures:
    """Batches are drawn at the true `prevalence`, while every method stays as it was chosen for the assumed one."""
    assert design.retest_rule
    setting = setting_of(design.problem)
    procedures = {"design": Procedure(setting, design.rows, design.retest_rule)}
    if matrix is not None:
        procedures["matrix"] = _with_its_own_rule(setting, matrix, design.question.allowed_miss, seed)
    methods = rivals(setting, design.question) | {name: Decoded(each) for name, each in procedures.items()}
    truth = setting.infection if prevalence is None else Infection(design.instance, prevalence)
    count = trials or _affordable(setting.people + sum(Decoded(each).work() for each in procedures.values()))
    figures = batches.run(methods, truth, setting.assay, count, seed).figures(methods, setting.people)
    return figures | {"prevalence": truth.prevalence}


def _stated_rivals(setting: Setting, design: Design) -> dict[str, Method]:
    """Earlier releases gave Dorfman's method even pools whatever the risks, and their files state its figures so."""
    assert design.quality
    found = rivals(setting, design.question)
    if FOLLOWS_POSITIVES in design.quality:  # No such release wrote this key.
        return found
    stated = design.quality["comparisons"].get("dorfman")
    even = even_pools(setting, design.question.largest_pool or setting.people)
    if not (stated or even):
        found.pop("dorfman", None)
    elif stated and even:

        def mismatch(pools: list[Group]) -> tuple[bool, float]:
            tests = stated["tests_per_person"] * setting.people
            return len(pools) != stated["pools"], abs(dorfman_tests(setting, pools) - tests)

        found["dorfman"] = Plain(setting, min(found["dorfman"].pools, even, key=mismatch))
    return found


def for_checking(design: Design, outbreaks: int, seed: int) -> Figures:
    """Every method's figures on new batches. If these hold fewer outbreaks than are asked for, the figures that count
    only cases come again under "with_a_case", from batches that all hold one.
    """
    assert design.retest_rule and design.quality
    setting = setting_of(design.problem)
    own = Decoded(Procedure(setting, design.rows, design.retest_rule, FOLLOWS_POSITIVES in design.quality))
    methods = _stated_rivals(setting, design) | {"design": own}
    work = setting.people + own.work()

    def measured(truth: Infection, count: int, stream: int) -> Figures:
        return batches.run(methods, truth, setting.assay, count, [seed, stream]).figures(methods, setting.people)

    # However costly its batches are, a finer claim gets a larger sample.
    wanted = max(design.quality["trials"] / 2, (design.quality["calibration"] or {"trials": 0})["trials"] / 20)
    count = max(_affordable(work), int(min(wanted, MOST_WORK / work)))
    figures = measured(setting.infection, count, 0)
    first_case = setting.infection.first_case
    share = -np.expm1(np.log1p(-first_case).sum())  # Of all batches, those that hold a case.
    each_holds = min(first_case.sum() / share, MOST_OUTBREAKS)
    if count * share * each_holds < outbreaks:
        truth = copy(setting.infection)
        truth.given_a_case = True
        count = int(max(min(outbreaks / each_holds, MOST_WORK / work), FEWEST_BATCHES))
        of_cases = ["miss_rate", "sensitivity"]
        if setting.assay.specificity == 1:  # Then only a case is ever positive.
            of_cases.append("positive_predictive_value")
        for usual, each in zip(by_method(figures).values(), by_method(measured(truth, count, 1)).values()):
            usual["with_a_case"] = dict.fromkeys(of_cases, each | {"trials": float(count / share)})
    return figures
