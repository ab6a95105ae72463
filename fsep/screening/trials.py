"""A finished design on fresh batches, for `simulate` and `check`."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.design import Design
from ..model.people import Group
from ..model.retesting import FEWEST_BATCHES, Figures
from . import batches
from .batches import Decoded
from .classical import rivals
from .estimates import figures_of
from .infection import Infection
from .procedure import Procedure, Setting, setting_of
from .thresholds import counting_rule, try_rules

WORK = 30_000_000  # Unless the number of batches is given: a few seconds.
MOST_BATCHES = 20_000


def _affordable(work: int) -> int:
    return min(max(WORK // work, FEWEST_BATCHES), MOST_BATCHES)


def _with_its_own_rule(setting: Setting, pools: list[Group], miss: float, seed: Sequence[int]) -> Procedure:
    counting = counting_rule(pools, setting.assay, miss)
    count = 3 * _affordable(Procedure(setting, pools, counting).work)
    trial = try_rules(setting, pools, [], miss, setting.infection, count, [*seed, 1])
    return Procedure(setting, pools, trial.best_rule(counting, miss))


def simulate(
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
    figures = figures_of(methods, [batches.run(methods, truth, setting.assay, count, seed)], setting.people)
    return figures.pop("design") | {"prevalence": truth.prevalence, "comparisons": figures}
