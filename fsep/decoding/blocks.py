"""Decoding by structure, for a graph whose outbreaks are too many to list."""

from __future__ import annotations

from typing import Any

from ..checker.distances import memberships, pools_in
from ..checker.matrix import blocks
from ..model.design import Design
from ..model.errors import InputError
from ..model.phrases import counted
from .decoder import Answer, Decoder


class BlockDecoder(Decoder):
    def __init__(self, design: Design, bulk: bool = False) -> None:
        super().__init__(design, bulk)
        self.graph = design.instance.graph
        found = blocks(self.graph, design.rows, design.question.introductions)
        if found is None or design.question.errors:
            raise InputError("these pools do not separate their graph, so they cannot be decoded; run `fsep check`")
        self.blocks = found
        self.pools_of = memberships(design.rows)

    def answer(self, positive: int, unknown: int) -> Answer:
        found, graph, question = self.blocks, self.graph, self.design.question
        lit = set(pools_in(positive))
        blank = set(pools_in(unknown))
        if not lit | blank and not question.assume_infected:
            return Answer()
        # Every block that the naming pools allow, with its nodes that are, or may be, infected.
        names = (
            [name for name in found.private if name - blank == found.naming & lit] if blank else [found.naming & lit]
        )
        private = [found.private.get(frozenset(name), {}) for name in names]
        infected = graph.people(a for block in private for a, t in block.items() if t in lit)
        if len(names) == 1 and not any(t in blank for t in private[0].values()):
            outcome = {t for i in infected for t in self.pools_of[i]}
            if outcome - blank == lit and graph.possible(infected, question.introductions):
                return Answer(infected)
            if not blank:
                return self.unexplained(positive, unknown)
        note = f"{counted(len(blank), 'unknown pool')} leave it open."
        return Answer((), False, self.suspects(positive, unknown), note)

    def page_data(self) -> dict[str, Any] | None:
        private = self.blocks.private
        return {
            "naming": sorted(self.blocks.naming),
            "blocks": {",".join(map(str, sorted(name))): list(block.items()) for name, block in private.items()},
            "nodes": self.graph.nodes,
            "links": [list(links) for links in self.graph.links],
            "seeds": [bool(weight) for weight in self.graph.weight],
            "introductions": self.design.question.introductions,
            "assumeInfected": self.design.question.assume_infected,
        }
