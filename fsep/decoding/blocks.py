"""Decoding a graph whose outbreaks are too many to list: COMP and DD (see `comp.py`), within one connected piece.

The naming pools say which block the outbreak is in, and there each node has a pool to itself.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import Any

from ..checker.distances import memberships, pools_in
from ..checker.matrix import blocks
from ..model.design import Design
from ..model.errors import InputError
from ..model.graph import pieces
from .decoder import SEVERAL, Answer, Decoder, settled

MOST_WORK = 5_000_000  # Beyond so many steps, a node in doubt is simply retested.


class BlockDecoder(Decoder):
    def __init__(self, design: Design, bulk: bool = False) -> None:
        super().__init__(design, bulk)
        self.graph = design.instance.graph
        found = blocks(self.graph, design.rows, design.question.introductions)
        if found is None or design.question.errors:
            raise InputError("these pools do not separate their graph, so they cannot be decoded; run `fsep check`")
        self.blocks = found
        self.pools_of = memberships([tuple({self.graph.node_of[i] for i in row}) for row in design.rows])

    def _reach(self, nodes: Iterable[int]) -> set[int]:
        return {t for a in nodes for t in self.pools_of[a]}

    def _possible(self, uncleared: set[int], positive: set[int]) -> set[int]:
        """The nodes of all the outbreaks among `uncleared` that turn these pools positive.

        A whole connected piece reaches every pool that a part of it does, so only whole pieces need trying.
        """
        graph, introductions = self.graph, self.design.question.introductions
        seeded = [piece for piece in pieces(graph.links, uncleared) if graph.seeded(piece)]
        if introductions == 1:
            return {a for piece in seeded if positive <= self._reach(piece) for a in piece}
        # With several introductions all nodes are in one block, each with a pool to itself.
        (private,) = self.blocks.private.values()
        needed = [piece for piece in seeded if any(private[a] in positive for a in piece)]
        possible = set(chain(*(seeded if len(needed) < introductions else needed)))
        return possible if len(needed) <= introductions and positive <= self._reach(possible) else set()

    def _certain(self, possible: set[int], positive: set[int]) -> set[int]:
        """The nodes without which no outbreak fits."""
        holders = Counter(t for a in possible for t in self.pools_of[a] if t in positive)
        alone = {a for a in possible if any(holders[t] == 1 for t in self.pools_of[a])}
        # Others can be the only link between those, or the only possible patient zero.
        doubtful = possible - alone
        if doubtful and len(doubtful) * sum(len(self.graph.links[a]) + 1 for a in possible) > MOST_WORK:
            return alone
        return alone | {a for a in doubtful if not self._possible(possible - {a}, positive)}

    def answer(self, positive: int, unknown: int) -> Answer:
        lit = set(pools_in(positive))
        blank = set(pools_in(unknown))
        nobody_fits = not lit and not self.design.question.assume_infected
        possible = self._possible(self._uncleared(lit, blank), lit)
        if not possible:
            return Answer() if nobody_fits else self.unexplained(positive, unknown)
        certain = set() if nobody_fits else self._certain(possible, lit)
        infected = self.graph.people(certain)
        if certain != possible:
            return Answer(infected, False, self.graph.people(possible - certain), SEVERAL)
        return Answer(infected, note=settled(0, unknown))

    def _uncleared(self, lit: set[int], blank: set[int]) -> set[int]:
        """The nodes in no negative pool, within the blocks that the naming pools allow."""
        not_negative = lit | blank
        private, naming = self.blocks.private, self.blocks.naming
        names = [name for name in private if name - blank == naming & lit] if blank else [naming & lit]
        nodes = (a for name in names for a, t in private.get(name, {}).items() if t in not_negative)
        return {a for a in nodes if not_negative.issuperset(self.pools_of[a])}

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
