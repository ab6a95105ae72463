"""An instance with the question asked of it. It is built once, and handed down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from .envelopes import Envelope, graph_envelopes
from .errors import InputError
from .family import Family, list_family
from .instance import Instance
from .options import flag
from .people import Group, ordered
from .question import Question
from .sizes import within


@dataclass(eq=False)
class Problem:
    instance: Instance
    question: Question = field(default_factory=Question)

    def __post_init__(self) -> None:
        for name in self.question.to_dict():
            if self.instance.kind == "sets" and name in ("level", "risk", "tests", "introductions", "prevalence"):
                raise InputError(
                    f'{self.instance.name}: {flag(name)} needs "formations" or "edges"; '
                    '"sets" are taken exactly as listed and have no probabilities'
                )

        if self.question.prevalence:
            self._require_supported_in_screening()
        elif self.instance.kind == "spread":
            self._require_supported_with_spread()

    def _require_supported_in_screening(self) -> None:
        try:
            within(len(self.instance.people), "people in a batch to screen")
            within(len(self.instance.groupings), "columns of spread in a batch to screen")
        except InputError as error:
            raise InputError(f"{self.instance.name}: {error}") from None

    def _require_supported_with_spread(self) -> None:
        instance, question = self.instance, self.question
        try:
            listable = instance.spread.listable
        except InputError as error:
            raise InputError(f"{instance.name}: {error}") from None
        if question.level:
            raise InputError(f"{instance.name}: --level samples whole clusters, so it does not go with --spread")
        if (question.risk or question.tests) and not listable:
            raise InputError(
                f"{instance.name}: --risk and --tests are not supported where groups have too many parts to list. "
                "To use fewer tests and still miss no case, leave out --spread and use --cover-free"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        # The candidate sets are large, and a worker seldom needs them.
        return Problem, (self.instance, self.question)

    @cached_property
    def family(self) -> Family | None:
        """The candidate sets; None where the outbreaks are too many to list."""
        return list_family(self.instance, self.question)

    @cached_property
    def envelopes(self) -> list[Envelope]:
        """Pools that are cover-free for the sets that these stand for are so for all candidate sets."""
        instance = self.instance
        try:
            if instance.kind == "spread":
                envelopes = [Envelope(()), *instance.spread.envelopes(self.question.introductions)]
            elif self.family:
                envelopes = list(map(Envelope, self.family.sets))
            else:
                envelopes = [Envelope(()), *graph_envelopes(instance.graph, self.question.introductions)]
            within(len(envelopes) * len(instance.people), "people times sets to be cover-free")
        except InputError as error:
            raise InputError(f"{instance.name}: {error}") from None
        return envelopes

    @property
    def envelopes_are_outbreaks(self) -> bool:
        """Whether those sets are all candidates, so that nothing less will do."""
        return self.instance.kind != "edges" or self.family is not None

    @property
    def landmarks(self) -> list[Group]:
        """The candidate sets; or where they are too many to list, the smallest and the largest."""
        if self.family:
            return self.family.sets
        if self.instance.kind == "spread":
            sources = {source for sources in self.instance.spread.sources for source in sources.values()}
            return ordered(tuple(sorted(people)) for people in {people for source in sources for people in source})
        graph = self.instance.graph
        smallest = (nodes for nodes in graph.smallest_sets if graph.seeded(nodes))
        return ordered(map(graph.people, [*smallest, *graph.components]))

    def is_candidate(self, members: Group) -> bool:
        if self.family:
            return members in self.family.index
        if not members:
            return self.question.allows_nobody
        model = self.instance.spread if self.instance.kind == "spread" else self.instance.graph
        return model.possible(members, self.question.introductions)

    @property
    def sampling_errors(self) -> float | None:
        """The expected errors of pools that tell all candidate sets apart; None without probabilities."""
        if self.instance.kind == "sets":
            return None
        return self.family.sampling.expected_errors if self.family and self.family.sampling else 0.0

    @property
    def idle_assumption(self) -> bool:
        """Whether an outbreak is assumed, and "nobody" is a candidate all the same: by a list, or to be cover-free."""
        listed = self.instance.kind == "sets" and not self.instance.sets[0]
        return self.question.assume_infected and (listed or self.question.cover_free)

    def describe(self) -> str:
        """The question as it is really answered."""
        return (replace(self.question, assume_infected=False) if self.idle_assumption else self.question).describe()

    def asking(self, **changes: Any) -> Problem:
        return Problem(self.instance, replace(self.question, **changes))

    def with_sample(self, pools: Sequence[Group] = ()) -> Problem:
        """The problem with its sampled people written in, so that a design file does not rest on a tie.

        Unless the question names them, whoever the `pools` take from a cluster is its sampled person.
        """
        if not (self.question.level and self.family and (sampling := self.family.sampling)):
            return self
        chosen = sampling.chosen
        if self.question.sample is None:
            pooled = {i for pool in pools for i in pool}
            chosen = [min(pooled.intersection(c), default=i) for c, i in zip(sampling.clusters, chosen)]
        problem = self.asking(sample=tuple(self.instance.plain(sorted(chosen))))
        if chosen == sampling.chosen:
            problem.family = self.family
        return problem
