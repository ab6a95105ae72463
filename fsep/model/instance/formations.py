"""The paper's model: one formation is drawn, and patient zero infects their whole cluster in it."""

from __future__ import annotations

from itertools import chain, combinations
from math import comb
from typing import Any

from ..people import Group
from ..phrases import counted
from ..question import Question
from ..sizes import within
from .base import Bands, Instance


class FormationsInstance(Instance, kind="formations"):
    def content(self) -> dict[str, Any]:
        return {"formations": self.listed(self.formations)}

    def infected_sets(self, question: Question) -> list[Group] | None:
        """Any clusters of one formation, up to the number of introductions."""
        seeded = [[c for c in f.clusters if any(self.first_case[i] for i in c)] for f in self.levels or ()]
        sets = list(chain(*seeded))
        count = members = 0
        for clusters in seeded:
            for k in range(1, min(question.introductions, len(clusters)) + 1):
                count += comb(len(clusters), k)
                members += comb(len(clusters) - 1, k - 1) * sum(map(len, clusters))
                within(count if k > 1 else 0, "candidate sets")
                within(members, "members over all sets")
        for clusters in seeded:
            for k in range(2, min(question.introductions, len(clusters)) + 1):
                sets += [tuple(sorted(chain(*together))) for together in combinations(clusters, k)]
        return sets

    @property
    def shape(self) -> str:
        return f"{counted(len(self.formations), 'formation')}, {'a tree' if self.is_tree else 'not a tree'}"

    def bands(self, most: int) -> Bands | None:
        bands = [(f"level {k}, p = {p:.3g}", clusters) for k, (p, clusters) in enumerate(self.formations[:most], 1)]
        caption = f"{'The tree' if self.is_tree else 'The formations'}: each band divides the people into clusters."
        return bands, caption + (f" The first {most} are shown." if len(self.formations) > most else "")
