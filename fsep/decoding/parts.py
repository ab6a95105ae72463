"""Decoding groups whose parts are too many to list: COMP and DD (see `comp.py`), within each first case's reach."""

from __future__ import annotations

from collections import Counter

from ..checker.distances import memberships, pools_in
from ..model.design import Design
from .decoder import SEVERAL, Answer, Decoder, settled


class PartsDecoder(Decoder):
    """For one first case and no wrong pool.

    All whom a first case can reach and no pool clears turn every pool positive that a part of them does.
    So only these largest outbreaks need trying.
    """

    def __init__(self, design: Design, bulk: bool = False) -> None:
        super().__init__(design, bulk)
        self.sources = design.instance.spread.sources
        self.pools_of = memberships(design.rows)

    def answer(self, positive: int, unknown: int) -> Answer:
        lit = set(pools_in(positive))
        suspects = frozenset(self.not_cleared(positive, unknown))
        # By largest outbreak: the people whom every first case that fits must infect.
        starts: dict[frozenset[int], frozenset[int]] = {}
        for certain, reach in {sources[i] for sources in self.sources for i in suspects if i in sources}:
            if certain <= suspects:
                starts[reach] = starts.get(reach, certain) & certain
        nobody_fits = not lit and self.design.question.allows_nobody
        cases: list[frozenset[int]] = [frozenset()] if nobody_fits else []
        possible: set[int] = set()
        for reach, certain in starts.items():
            members = reach & suspects
            holders = Counter(t for i in members for t in self.pools_of[i] if t in lit)
            if len(holders) == len(lit):
                possible |= members
                cases.append(certain | {i for i in members if any(holders[t] == 1 for t in self.pools_of[i])})
        if not cases:
            return self.unexplained(positive, unknown)
        sure = frozenset.intersection(*cases)
        if sure != possible:
            return Answer(tuple(sorted(sure)), False, tuple(sorted(possible - sure)), SEVERAL)
        return Answer(tuple(sorted(sure)), note=settled(0, unknown))
