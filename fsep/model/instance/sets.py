"""Candidate sets that are simply listed."""

from __future__ import annotations

from typing import Any

from ..errors import InputError
from ..options import flag
from ..people import Group
from ..phrases import counted
from ..question import Question
from .base import Bands, Instance


class SetsInstance(Instance, kind="sets"):
    has_probabilities = False

    def content(self) -> dict[str, Any]:
        return {"sets": [self.plain(s) for s in self.sets]}

    def refuse(self, question: Question) -> None:
        for name in question.to_dict():
            if name in ("level", "risk", "tests", "introductions", "prevalence"):
                raise InputError(
                    f'{flag(name)} needs "formations" or "edges"; '
                    '"sets" are taken exactly as listed and have no probabilities'
                )

    def candidate_sets(self, question: Question) -> list[Group]:
        return [(), *self.sets] if question.cover_free and self.sets[0] else self.sets

    @property
    def largest_outbreak(self) -> int:
        return len(self.sets[-1])

    @property
    def shape(self) -> str:
        return counted(len(self.sets), "candidate set")

    def caveats(self, question: Question) -> list[str]:
        if self.sets[0] and not question.cover_free:
            return ['"Nobody infected" is not among the candidate sets, so the design may not tell it apart.']
        return []

    def guards(self, question: Question) -> dict[str, tuple[str, bool]]:
        """Nothing adds to listed sets, so it is the list of those not cleared that helps."""
        return dict.fromkeys(("two_cases", "part_of_group"), ("--cover-free", question.cover_free))

    def bands(self, most: int) -> Bands:
        bands = [(f"{len(s)} infected", [s]) for s in self.sets[::-1][:most]]
        return bands, f"The largest {len(bands)} of {len(self.sets):,} candidate sets, over a line of the people."
