"""An instance: the people, and which of them can be infected together."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from .errors import InputError
from .graph import Graph
from .people import Formation, Group, Label
from .phrases import quoted
from .spread import Spread
from .wells import WELLS_KEY

NOT_TESTED = "not_tested"  # A key that earlier releases pass over, and rightly: these people are in no pool.


class Column(NamedTuple):
    """A roster's column that is, or could be, a way of grouping people."""

    name: str
    path: str  # How --groups and --spread name it.
    used: bool = False
    p: float | None = None  # As given in --groups.
    spread: float | None = None


@dataclass(eq=False, repr=False)
class Instance:
    """A validated instance. Get one from `fsep.load_instance`; only `people` and `to_dict` are public."""

    people: list[Label]
    kind: str
    sets: list[Group] = field(default_factory=list)
    formations: list[Formation] = field(default_factory=list)  # By number of clusters, ties as given.
    edges: list[tuple[int, int, float]] = field(default_factory=list)
    patient_zero: list[float] | None = None
    name: str = "the instance"
    notes: list[str] = field(default_factory=list)  # How the file was read, and what was assumed.
    rate: float | None = None  # Where contact time was turned into probabilities.
    groupings: list[Formation] = field(default_factory=list)  # Groups infected in part, with the chance of spread.
    wells: dict[int, tuple[str, str]] = field(default_factory=dict)  # By person, where known: the plate and "B7".
    not_tested: dict[str, str] = field(default_factory=dict)  # Listed, but with no sample: by label, their mark.
    columns: list[Column] = field(default_factory=list)  # Of the roster that was read. No file keeps them.

    def __repr__(self) -> str:
        return f"<Instance of {len(self.people)} people, given by {self.kind}>"

    @cached_property
    def index(self) -> dict[str, int]:
        return {str(label): i for i, label in enumerate(self.people)}

    @cached_property
    def first_case(self) -> list[float]:
        """Each person's probability of being patient zero."""
        weights = self.patient_zero or [1.0] * len(self.people)
        total = math.fsum(weights)
        return [weight / total for weight in weights]

    @cached_property
    def is_tree(self) -> bool:
        """Whether each formation only splits clusters of the one before."""
        for coarse, fine in pairwise(self.formations):
            home = {i: c for c, cluster in enumerate(coarse.clusters) for i in cluster}
            if any(home[i] != home[cluster[0]] for cluster in fine.clusters for i in cluster):
                return False
        return bool(self.formations) and not self.groupings

    @cached_property
    def spread(self) -> Spread:
        return Spread(self.first_case, self.formations, self.groupings)

    @cached_property
    def graph(self) -> Graph:
        return self.spread.graph if self.kind == "spread" else Graph(self.first_case, self.edges)

    @property
    def levels(self) -> list[Formation] | None:
        """The formations, given or implied by the edges; None where a graph has too many, and with spread."""
        if self.kind == "spread":
            return None
        return self.graph.formations if self.kind == "edges" else self.formations

    @cached_property
    def outbreaks(self) -> dict[Group, float] | None:
        """The exact probability of each infected set, given an outbreak; None where it cannot be listed."""
        if self.kind == "spread":
            return self.spread.outbreaks()
        if self.kind == "edges" and self.graph.connected and (exact := self.graph.chances(self.graph.connected)):
            return exact
        if not self.levels:
            return None
        chances: dict[Group, float] = {}
        total = math.fsum(formation.p for formation in self.levels)
        for p, clusters in self.levels:
            for cluster in clusters:
                if weight := math.fsum(self.first_case[i] for i in cluster):
                    chances[cluster] = chances.get(cluster, 0) + p / total * weight
        return chances

    def labels(self, group: Iterable[int]) -> list[Label]:
        return [self.people[i] for i in group]

    def plain(self, group: Iterable[int]) -> list[Any]:
        """Labels as JSON can hold them."""
        return list(map(self._plain.__getitem__, group))

    @cached_property
    def _plain(self) -> list[Any]:
        return [label if type(label) in (str, int) else str(label) for label in self.people]

    def group(self, labels: Any, place: str) -> Group:
        if not isinstance(labels, list | tuple | set | frozenset | range):
            raise InputError(f"{place} must be a list of people, not {quoted(labels)}")
        try:
            return tuple(sorted(set(map(self.index.__getitem__, map(str, labels)))))
        except KeyError:
            return tuple(sorted({self._place_of(label, place) for label in labels}))

    def _place_of(self, label: Any, place: str) -> int:
        """By its text, or else as Python compares a graph's nodes: 1 is the node 1.0."""
        if str(label) in self.index:
            return self.index[str(label)]
        if isinstance(label, Hashable) and label in self._unusual:
            return self._unusual[label]
        raise InputError(f"{place} names {quoted(str(label))}, an unknown label: not among the people")

    @cached_property
    def _unusual(self) -> dict[Label, int]:
        return {label: i for i, label in enumerate(self.people) if type(label) not in (str, int)}

    def listed(self, formations: list[Formation]) -> list[dict[str, Any]]:
        return [{"p": p, "clusters": [self.plain(c) for c in clusters]} for p, clusters in formations]

    def to_dict(self) -> dict[str, Any]:
        """The instance in the shape of an instance file."""
        data: dict[str, Any] = {"people": self._plain}
        if self.kind == "sets":
            data["sets"] = [self.plain(s) for s in self.sets]
        elif self.kind == "edges":
            data["edges"] = [[*self.plain((i, j)), p] for i, j, p in self.edges]
        elif self.kind == "spread":
            data |= {"spread": self.listed(self.groupings), "whole": self.listed(self.formations)}
        else:
            data["formations"] = self.listed(self.formations)
        if self.patient_zero:
            data["patient_zero"] = {str(label): w for label, w in zip(self.people, self.patient_zero) if w}
        if self.wells:
            plates = data[WELLS_KEY] = {}
            for i, (plate, well) in self.wells.items():
                plates.setdefault(plate, {})[well] = self._plain[i]
        if self.not_tested:
            data[NOT_TESTED] = self.not_tested
        return data
