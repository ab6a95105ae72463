"""Choosing the retest rule for given pools: try every threshold on the same batches, and count what each misses.

Thresholds are tested from the most cautious up, and the first that may miss too many ends the trial. Such a fixed
sequence of tests needs no correction for their number.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..decoding.simulation import simulate
from ..model.assay import Assay
from ..model.people import Group
from ..model.retesting import MOST_SPLITS, Figures, RetestRule, within_miss, worst_miss
from .batches import Batches, draw
from .estimates import estimate, moments
from .infection import Infection
from .procedure import POSITIVE, Procedure, Setting
from .segments import Array

# Even in the logarithm of the odds, and short enough to print. Odds that low or high decide nothing.
THRESHOLDS = np.array(sorted({float(f"{chance:.3g}") for chance in 1 / (1 + np.exp(np.arange(-4, 14, 0.04)))}))
STEPS = len(THRESHOLDS) + 1
MARGIN = 2.33  # Standard errors: a threshold keeps the miss with 99% confidence.
# The retests can leap where the miss is only just kept, so pools are judged over a range around it.
DOUBT = np.linspace(0.86, 1.04, 10)
STEADY = 100  # So many misses seen weigh as much as the decoder's belief.
GAIN = 0.995  # A threshold must save so much to be preferred to a rule whose miss is exact.


def counting_rule(pools: Sequence[Group], assay: Assay, miss: float) -> RetestRule:
    """The rule that tolerates the fewest negative pools, and is sure to keep the miss."""
    kept = (k for k in range(MOST_SPLITS + 1) if within_miss(worst_miss(pools, assay, k), miss))
    return RetestRule(negatives=next(kept))


@dataclass
class Trial:
    """Sums over simulated batches, for the counting rule and for each of THRESHOLDS."""

    batches: int
    counted: float  # The retests of the counting rule.
    others: Array  # The retests of other pools under rules of their own.
    retests: Array
    missed: Array  # The `moments` of the cases missed, out of all cases.
    believed_missed: Array  # The probabilities of those left off the list; and last, of everyone.

    def __add__(self, other: Trial) -> Trial:
        return Trial(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values())))

    def fewest_retests(self, miss: float) -> float:
        """The mean retests of the best rule that keeps the miss, for comparing pools.

        The misses that were seen are unbiased, but noisy while they are few. Those that the decoder's own
        probabilities imply are steady, but too low where columns overlap much. So the two are blended.
        """
        if not miss:
            return self.counted / self.batches
        seen, cases = self.missed[:2]
        believed = self.believed_missed[:-1] / self.believed_missed[-1] * np.maximum(cases, 1)
        weight = np.maximum(seen, believed) / (np.maximum(seen, believed) + STEADY)
        rates = np.maximum.accumulate((weight * seen + (1 - weight) * believed) / np.maximum(cases, 1))
        kept = np.searchsorted(rates, miss * DOUBT, side="right")  # How many thresholds keep each miss.
        by_threshold = np.minimum.accumulate(np.append(np.inf, self.retests))[kept]
        return float(np.minimum(self.counted, by_threshold).mean()) / self.batches

    def best_rule(self, counting: RetestRule, miss: float, damped: Trial | None = None) -> RetestRule:
        """A threshold must keep the miss on these batches, and on any `damped` ones, which have less spread.

        They are tried in a fixed order, up to the first that fails, which costs no confidence.
        """
        trials = [self, damped] if damped else [self]
        best, fewest = counting, GAIN * self.counted
        for k, (threshold, retests) in enumerate(zip(THRESHOLDS, self.retests)):
            if any(estimate(trial.missed[:, k], MARGIN)[1][1] > miss for trial in trials):
                break
            if retests < fewest:
                best, fewest = RetestRule(threshold=float(threshold)), retests
        return best

    def mean_retests(self, rule: RetestRule) -> float:
        retests = self.counted if rule.threshold is None else self.retests[np.searchsorted(THRESHOLDS, rule.threshold)]
        return float(retests) / self.batches

    def calibration(self, rule: RetestRule) -> Figures | None:
        """A threshold's miss, as a design file holds it."""
        if rule.threshold is None:
            return None
        rate, interval = estimate(self.missed[:, np.searchsorted(THRESHOLDS, rule.threshold)])
        return {"miss_rate": rate, "interval": interval, "trials": self.batches}


def _listed_again(procedure: Procedure, results: Array, passed: Array) -> Array:
    """The step from which each person is listed as the likeliest of a positive pool that has nobody else listed.

    It is STEPS for never. `passed` is the step from which the threshold alone leaves them off.
    """
    again = np.full(passed.shape, STEPS)
    for pool, likeliest in procedure.likeliest_members(results, results == POSITIVE):
        again[pool] = np.minimum(again[pool], np.where(likeliest, passed[pool].max(axis=0), STEPS))
    return again


def _left_off(passed: Array, again: Array, weights: Array | None = None) -> Array:
    """How many each threshold leaves off the list; and last, how many there are."""
    changes = np.bincount(passed.ravel(), weights, STEPS + 1) - np.bincount(again.ravel(), weights, STEPS + 1)
    total = passed.size if weights is None else weights.sum()
    return np.append(changes.cumsum()[: STEPS - 1], total)


def try_rules(
    setting: Setting,
    pools: Sequence[Group],
    others: Sequence[tuple[list[Group], RetestRule]],
    miss: float,
    truth: Infection,
    count: int,
    seed: Sequence[int],
) -> Trial:
    """Batches are drawn from `truth`, and decoded as the setting has it."""
    procedure = Procedure(setting, pools, counting_rule(pools, setting.assay, miss))
    unpooled = procedure.pools_of.sizes == 0
    rivals = [Procedure(setting, *other) for other in others]

    def score(batches: Batches) -> Trial:
        results = batches.results(procedure)
        counted = int(procedure.first_list(results).sum())
        theirs = np.array([np.count_nonzero(rival.first_list(batches.results(rival))) for rival in rivals])
        if not miss:  # No threshold can be allowed.
            nothing = np.zeros((5, STEPS - 1))
            return Trial(results.shape[1], counted, theirs, nothing[0], nothing, np.zeros(STEPS))
        chances = procedure.probabilities(results)
        passed = np.zeros(chances.shape, np.int64)  # How many of the thresholds each person reaches.
        likely = chances >= THRESHOLDS[0]
        passed[likely] = np.searchsorted(THRESHOLDS, chances[likely], side="right")
        passed[unpooled] = STEPS - 1
        again = _listed_again(procedure, results, passed)
        retests = passed.size - _left_off(passed, again)[:-1]
        believed = _left_off(passed, again, chances.ravel())
        person, batch = np.nonzero(batches.infected)
        hit, column = np.unique(batch, return_inverse=True)
        changes = np.zeros((STEPS + 1, len(hit)), np.int64)
        np.add.at(changes, (passed[person, batch], column), 1)
        np.add.at(changes, (again[person, batch], column), -1)
        missed = moments(changes.cumsum(axis=0)[: STEPS - 1], np.bincount(column))
        return Trial(results.shape[1], counted, theirs, retests, missed, believed)

    return simulate(draw(truth, count, seed), score)


def showable_miss(miss: float, outbreaks: float) -> float:
    """The miss to aim at, so that a sample with so many separate outbreaks can show the allowed one to be kept."""
    return max(0.0, miss - MARGIN * (miss * (1 - miss) / outbreaks) ** 0.5)
