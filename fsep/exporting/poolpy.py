"""The name under which PoolPy takes a matrix."""

from __future__ import annotations

from ..model.design import Design
from ..model.people import Formation


def _largest(formations: list[Formation]) -> list[int]:
    return [max(map(len, clusters), default=1) for p, clusters in formations if p]


def _most_positives(design: Design) -> int:
    """Never too few: PoolPy would leave the true cases out of its answer."""
    instance = design.instance
    if design.question.prevalence:
        return len(instance.people)
    in_groups = max(_largest(instance.formations), default=1) + sum(n - 1 for n in _largest(instance.groupings))
    outbreak = in_groups if instance.formations else max(1, instance.largest_outbreak)
    return min(len(instance.people), outbreak * design.question.introductions)


def poolpy_name(design: Design) -> str:
    """PoolPy's own pattern, which holds the method, the number of samples and the most that can be positive."""
    return f"WA_fsep_N_{len(design.people)}_diff_{_most_positives(design)}.csv"
