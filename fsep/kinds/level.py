"""The paper's scheme: no errors among the people sampled at one level."""

from __future__ import annotations

from ..model.design import Design
from ..model.phrases import listing
from .zero_error import ZeroError


class Level(ZeroError):
    advises = False

    def guarantee(self, design: Design) -> list[str]:
        return [
            *super().guarantee(design),
            f"Sampled: {listing(design.sampled, 30)}.",
            f"Expected misclassified people, given an outbreak: {design.expected_errors:.6g}.",
        ]
