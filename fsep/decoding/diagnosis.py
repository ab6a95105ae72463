"""A decoder's answer in the user's terms: pool numbers in, labels out."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, field, replace

from ..model.instance import Instance
from ..model.people import Label


@dataclass(frozen=True)
class Diagnosis:
    """What `fsep.decode` makes of the pools' results.

    Attributes:
        infected: Who is infected, if the model holds. Without `explained`, only those infected in every case.
            For a screening design, and with `retests`, those whose own test was positive.
        explained: False when no candidate set fits the results, when unknown pools leave several that do, or when
            something in the results is not accounted for.
        retest: Who to test alone.
        note: All the `warnings`, as one text.
        probabilities: Each person's probability of infection, highest first. For screening, a risk or a budget.
        likeliest: The likeliest infected set. Only for a risk or a budget.
        confidence: The probability of `likeliest`.
        not_cleared: Who cannot be ruled out, whatever the infection was: everyone whose own sample is in no negative
            pool, or with `errors`, in no more than that many. It includes those who gave no sample.
        negative: Only for a screening design, and with `retests`: those who need no further test, and are not positive.
        repeat: Those whose own negative test the other results contradict. They are not negative until it is repeated.
        warnings: Each warning, with the people whom it concerns. An empty list is the whole run.
        reasons: For each person, the tests that their call rests on, in words.
        design: The code of the design, as its exported files give it.
    """

    infected: list[Label]
    explained: bool
    retest: list[Label]
    note: str = ""
    probabilities: dict[Label, float] | None = None
    likeliest: list[Label] | None = None
    confidence: float | None = None
    not_cleared: list[Label] = field(default_factory=list)
    negative: list[Label] | None = None
    repeat: list[Label] = field(default_factory=list)
    warnings: dict[str, list[Label]] = field(default_factory=dict)
    reasons: dict[Label, str] = field(default_factory=dict, repr=False)
    design: str = ""


def to_test(instance: Instance, found: Diagnosis) -> set[int]:
    """Who needs a test of their own. What a model names, or fails to clear, is no call until it has had one."""
    unconfirmed = [*found.not_cleared, *found.infected] if found.negative is None else []
    return set(instance.group([*found.retest, *found.repeat, *unconfirmed], "the diagnosis"))


def with_calls(instance: Instance, found: Diagnosis, cases: Set[int], waiting: Set[int]) -> Diagnosis:
    """The same diagnosis, in which everyone is positive, still to test or negative."""
    if found.negative is None:  # A model's answer gives way to the tests.
        not_cleared = instance.labels(sorted(cases | waiting))
        found = replace(found, probabilities=None, likeliest=None, confidence=None, not_cleared=not_cleared)
    return replace(
        found,
        infected=instance.labels(sorted(cases)),
        retest=instance.labels(sorted(waiting)),
        negative=[label for i, label in enumerate(instance.people) if i not in cases and i not in waiting],
    )


def everyones_call(instance: Instance, found: Diagnosis) -> Diagnosis:
    """Everyone's call, for a diagnosis that may be a model's answer."""
    cases = set() if found.negative is None else set(instance.group(found.infected, "the diagnosis"))
    return with_calls(instance, found, cases, to_test(instance, found))
