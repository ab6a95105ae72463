"""Decoding by look-up, where the candidate sets are listed and the pools tell them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from itertools import chain, combinations
from math import comb
from typing import Any

from ..checker.distances import outcomes
from ..model.design import Design
from ..model.people import Group
from .decoder import Answer, Decoder, settled

MOST_ON_A_PAGE = 2_000_000  # Members over all sets.


class OutcomeTable:
    """Sets by the outcome that they give."""

    def __init__(self, sets: Collection[Group], design: Design, bulk: bool) -> None:
        self.errors = design.question.errors
        self.tests = design.tests
        self.bulk = bulk
        self.sets: dict[int, list[Group]] = {}
        for members, outcome in zip(sets, outcomes(sets, design.rows)):
            self.sets.setdefault(outcome, []).append(members)

    def fitting(self, positive: int, unknown: int) -> list[tuple[int, Group]]:
        """The sets within the allowed errors of the known results, each with the pools it contradicts."""
        if not unknown and (not self.errors or (self.bulk and positive in self.sets)):
            return [(0, members) for members in self.sets.get(positive, [])]
        if self.bulk and not unknown and comb(self.tests + self.errors, self.errors) < len(self.sets):
            flips = (chosen for k in range(self.errors + 1) for chosen in combinations(range(self.tests), k))
            wrongs = (sum(1 << t for t in chosen) for chosen in flips)
            return [(wrong, members) for wrong in wrongs for members in self.sets.get(positive ^ wrong, [])]
        gaps = (((outcome ^ positive) & ~unknown, sets) for outcome, sets in self.sets.items())
        return [(wrong, members) for wrong, sets in gaps if wrong.bit_count() <= self.errors for members in sets]


class LookupDecoder(Decoder):
    def __init__(self, design: Design, bulk: bool = False) -> None:
        super().__init__(design, bulk)
        assert design.problem.family
        self.family = design.problem.family
        self.table = OutcomeTable(self.family.sets, design, bulk)

    def answer(self, positive: int, unknown: int) -> Answer:
        family = self.family
        fitting = self.table.fitting(positive, unknown)
        if not fitting:
            return self.unexplained(positive, unknown)
        if len(fitting) > 1:
            votes = Counter(chain.from_iterable(members for _, members in fitting))
            sure = family.spread(i for i, count in votes.items() if count == len(fitting))
            unsure = family.spread(i for i, count in votes.items() if count < len(fitting))
            return Answer(sure, False, unsure, f"{len(fitting):,} candidate sets fit the known results.")
        wrong, members = fitting[0]
        notes = [settled(wrong, unknown)] if wrong or unknown else []
        if family.sampling and family.sampling.expected_errors:
            notes.append(
                "People who were not sampled take their cluster's status, which misclassifies "
                f"{family.sampling.expected_errors:.3g} people in an average outbreak."
            )
        return Answer(family.spread(members), note=" ".join(notes))

    def page_data(self) -> dict[str, Any] | None:
        sets = [self.family.spread(members) for members in self.family.sets]
        return {"sets": sets} if sum(map(len, sets)) <= MOST_ON_A_PAGE else None
