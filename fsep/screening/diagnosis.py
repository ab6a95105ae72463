"""One real batch: the probabilities, who to test alone, and any reason to doubt the model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ..decoding.diagnosis import Diagnosis
from ..model.design import Design
from ..model.errors import log
from ..model.people import Label
from ..model.phrases import counted, listing
from .batches import draw
from .procedure import NEGATIVE, POSITIVE, UNKNOWN, Procedure, setting_of
from .segments import Array

RARE = 0.001  # Results are very unlikely if fewer batches than this are so extreme.
FEW_BATCHES, MANY_BATCHES = 200, 4000
IMPOSSIBLE = "With the assay as stated, these results are impossible: nobody can have made pool {} positive."


def _poisson_tail(count: int, mean: float) -> float:
    """The chance of this count or more."""
    if not mean:
        return float(count == 0)
    return 1 - sum(math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) for k in range(count))


def _as_extreme(counts: Array, seen: int) -> float:
    return float(min(np.mean(counts >= seen), np.mean(counts <= seen)))


class ScreeningDecoder:
    def __init__(self, design: Design) -> None:
        assert design.retest_rule
        self.instance = design.instance
        self.procedure = Procedure(setting_of(design.problem), design.rows, design.retest_rule)
        self.setting = self.procedure.setting

    def _drawn(self, count: int) -> Array:
        """The pools' results in batches drawn from the model."""
        drawn = draw(self.setting.infection, count, [0])
        return np.concatenate([batches.results(self.procedure) for batches in drawn], axis=1)

    @cached_property
    def few(self) -> Array:
        return self._drawn(FEW_BATCHES)

    @cached_property
    def many(self) -> Array:
        return self._drawn(MANY_BATCHES)

    def _odd_count(self, results: Array) -> str:
        """A few batches settle it for most results, and quickly."""
        known = results[:, 0] != UNKNOWN
        seen = int(np.sum(results == POSITIVE))
        if _as_extreme(self.few[known].sum(axis=0), seen) > 10 * RARE:
            return ""
        counts = self.many[known].sum(axis=0)
        if _as_extreme(counts, seen) > RARE:
            return ""
        low, high = np.quantile(counts, [0.025, 0.975], method="nearest")
        advice = "Check that the assay worked."
        if seen > high:
            advice = (
                "Check for contamination. If more are infected than was assumed, the list may miss more cases than "
                "stated: test everyone in a positive pool, and design again with a higher --prevalence."
            )
        return (
            f"These results are very unlikely at a prevalence of {self.setting.infection.prevalence:g}: {seen:,} of "
            f"{counted(int(known.sum()), 'pool')} are positive, where {low:,} to {high:,} are usual. {advice}"
        )

    def _stray_pools(self, results: Array, chances: Array) -> str:
        """Positive pools in which probably nobody is infected, if there are more than the specificity explains."""
        cases = self.procedure.members_of.reduce(np.add, chances)
        stray = np.flatnonzero((results[:, 0] == POSITIVE) & (cases < 0.5))
        by_chance = len(results) * (1 - self.setting.assay.specificity) + cases[stray].sum()
        if _poisson_tail(len(stray), by_chance) > RARE:
            return ""
        return f"These results are very unlikely: nobody explains pool {listing(stray + 1)}. Check for contamination."

    def _ruled_out(self, results: Array, retests: Array) -> Array:
        """Who is in a negative test that never misses."""
        by_pool = self.procedure.count((results == NEGATIVE) & (self.procedure.detects == 1)) > 0
        by_retest = (retests == NEGATIVE) & (self.setting.assay.detects(1) == 1)
        return (by_pool | by_retest)[:, 0] & (retests[:, 0] != POSITIVE)

    def _impossible_pools(self, results: Array) -> Array:
        if self.setting.assay.specificity < 1:
            return np.zeros(len(results), bool)
        ruled_out = self._ruled_out(results, np.full((self.setting.people, 1), UNKNOWN))
        return (results[:, 0] == POSITIVE) & self.procedure.members_of.reduce(np.logical_and, ruled_out)

    def diagnose(self, positive: int, unknown: int, own_tests: Mapping[int, bool | None] | None) -> Diagnosis:
        """The pools are given as bits. `own_tests` has the results of the retests so far."""
        procedure = self.procedure
        calls = [UNKNOWN if unknown >> t & 1 else positive >> t & 1 for t in range(len(procedure.pools))]
        results = np.array(calls, np.int8)[:, None]
        retests = np.full((self.setting.people, 1), UNKNOWN, np.int8)
        for i, result in (own_tests or {}).items():
            retests[i] = UNKNOWN if result is None else result
        chances = procedure.probabilities(results)
        listed = procedure.first_list(results, chances)
        impossible = self._impossible_pools(results)
        notes = [self._odd_count(results), self._stray_pools(results, chances[:, 0])]
        if impossible.any():
            notes[1] = IMPOSSIBLE.format(listing(np.flatnonzero(impossible) + 1))
        if any(notes):
            log.warning("these results are very unlikely at the assumed prevalence and accuracy; read the note")
        # Where the results contradict the assay's figures, no negative pool is trusted against a positive one.
        doubted = procedure.count(impossible[:, None]) > 0
        listed |= doubted

        if own_tests:
            chances = procedure.after_retests(results, retests)
            listed[list(own_tests)] = True  # A retest that failed is repeated, whatever the reason for it was.
            added = procedure.follow_ups(results, retests) & ~listed
            listed |= added
            notes += self._notes_on_retests(added, (retests == NEGATIVE) & (chances >= 0.5))
        chances[self._ruled_out(results, retests) & ~doubted[:, 0]] = 0
        waiting = listed & (retests == UNKNOWN)
        not_cleared = (retests == POSITIVE) | ((procedure.count(results == NEGATIVE) == 0) & (retests == UNKNOWN))
        ranked = np.argsort(-chances[:, 0], kind="stable").tolist()
        return Diagnosis(
            infected=self._labels(retests == POSITIVE),
            explained=not impossible.any(),
            retest=self._labels(waiting),
            note=" ".join(filter(None, notes)),
            probabilities=dict(zip(self.instance.labels(ranked), chances[ranked, 0].tolist())),
            not_cleared=self._labels(not_cleared),
            negative=self._labels(~waiting & (retests != POSITIVE)),
        )

    def _labels(self, chosen: Array) -> list[Label]:
        return self.instance.labels(np.flatnonzero(chosen).tolist())

    def _notes_on_retests(self, added: Array, still_likely: Array) -> list[str]:
        notes = []
        if added.any():
            notes.append(f"Added as likely contacts of a confirmed case: {listing(self._labels(added), None)}.")
        if still_likely.any():
            names = listing(self._labels(still_likely), None)
            notes.append(f"Negative alone, but probably infected by the other results: {names}. Consider a repeat.")
        return notes
