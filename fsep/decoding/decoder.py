"""The one interface of all decoders: `diagnose` takes the results so far. What they do not settle is sent for a retest.

A decoder that reads the pools alone needs only an `answer`. The simulator calls that directly, with the pools as bits.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from ..checker.distances import pools_in
from ..model.design import Design
from ..model.people import Group
from ..model.phrases import listing
from ..model.results import Results
from .diagnosis import Diagnosis

UNEXPLAINED = "No candidate set gives these results: an assay erred, or the infection does not follow the model."
MOST_KEPT = 200  # Answers with their probabilities.
SEVERAL = "Several candidate sets fit the known results."


class Belief(NamedTuple):
    """`chances` holds everyone who may be infected. `confidence` is the probability of `likeliest`."""

    likeliest: Group
    confidence: float
    chances: dict[int, float]

    def wrong(self, answer: Group) -> dict[int, float]:
        """Each person's chance of being misclassified by an answer."""
        named = set(answer)
        return {i: 1 - chance if i in named else chance for i, chance in self.chances.items()}


class Answer(NamedTuple):
    infected: Group = ()
    explained: bool = True
    retest: Group = ()
    note: str = ""
    belief: Belief | None = None

    @property
    def flagged(self) -> bool:
        return bool(self.retest) or not self.explained


def settled(wrong: int, unknown: int) -> str:
    """The note on an answer that some pools contradict, or say nothing of."""
    notes = []
    if wrong:
        notes.append(f"Taken as wrong: pool {listing(t + 1 for t in pools_in(wrong))}.")
    if unknown:
        notes.append(f"The other pools settle it without pool {listing(t + 1 for t in pools_in(unknown))}.")
    return " ".join(notes)


class Decoder(ABC):
    """With `bulk`, it prepares for many calls."""

    own_samples = False  # Whether nobody is cleared by another's sample, whatever the model says of them.
    needs_separation = True  # Otherwise it can decode any pools for its problem.

    def __init__(self, design: Design, bulk: bool = False) -> None:
        self.design = design
        self.bulk = bulk
        self._answers: dict[tuple[int, int], Answer] = {}

    def __call__(self, positive: int, unknown: int = 0) -> Answer:
        if (positive, unknown) not in self._answers:
            if len(self._answers) >= MOST_KEPT and not self.bulk:
                self._answers.clear()
            answer = self.answer(positive, unknown)
            self._answers[positive, unknown] = answer._replace(belief=None) if self.bulk else answer
        return self._answers[positive, unknown]

    def diagnose(self, results: Results) -> Diagnosis:
        """Whom the results point to. One that weighs the retests too says who is `negative`."""
        infected, explained, retest, note, belief = self(*results.masks)
        labels = self.design.instance.labels
        not_cleared = labels(self.not_cleared(*results.masks))
        found = Diagnosis(labels(infected), explained, labels(retest), note, not_cleared=not_cleared)
        if belief is None:
            return found
        ranked = sorted(belief.chances, key=lambda i: -belief.chances[i])
        chances = dict(zip(labels(ranked), map(belief.chances.__getitem__, ranked)))
        return replace(found, probabilities=chances, likeliest=labels(belief.likeliest), confidence=belief.confidence)

    @abstractmethod
    def answer(self, positive: int, unknown: int) -> Answer: ...

    def page_data(self) -> dict[str, Any] | None:
        """What the report's script needs to decode as this decoder does; None if it cannot."""
        return None

    @cached_property
    def representatives(self) -> list[int]:
        """For each person, the first of those who always share their status, or whose status they are given."""
        first = list(range(len(self.design.instance.people)))
        if self.own_samples or self.design.question.cover_free:
            return first
        family = self.design.problem.family
        for people in family.atoms if family else self.design.instance.graph.nodes:
            for i in family.spread(people) if family else people:
                first[i] = people[0]
        return first

    def not_cleared(self, positive: int, unknown: int) -> Group:
        """Everyone whose own sample is in no more negative pools than may be wrong (COMP). No model is used."""
        design = self.design
        negatives = Counter(i for t, row in enumerate(design.rows) if not (positive | unknown) >> t & 1 for i in row)
        return tuple(i for i in range(len(design.instance.people)) if negatives[i] <= design.question.errors)

    def suspects(self, positive: int, unknown: int) -> Group:
        """Everyone whom negative pools do not clear, and all of a positive pool that nobody else explains."""
        pools = [{self.representatives[i] for i in row} for row in self.design.rows]
        negatives = Counter(i for t, pool in enumerate(pools) if not (positive | unknown) >> t & 1 for i in pool)
        cleared = {i for i, count in negatives.items() if count > self.design.question.errors}
        cleared -= {i for t in pools_in(positive) if pools[t] <= cleared for i in pools[t]}
        return tuple(i for i, first in enumerate(self.representatives) if first not in cleared)

    def unexplained(self, positive: int, unknown: int) -> Answer:
        if self.bulk:  # A simulation needs only the flag.
            return Answer((), False)
        everyone = tuple(range(len(self.design.instance.people)))
        return Answer((), False, self.suspects(positive, unknown) or everyone, UNEXPLAINED)
