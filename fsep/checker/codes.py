"""Bounds on error-correcting codes. A design's outcomes are one, whatever the candidate sets."""

from __future__ import annotations

from math import comb
from typing import Any

from ..model.problem import Problem
from . import require
from .rules import fewest_candidates

MOST_TESTS = 64  # For Delsarte's rule.


def johnson(length: int, half_distance: int, weight: int) -> int:
    """At most so many words of this weight can each have `half_distance` ones that any other lacks."""
    weight = min(weight, length - weight)
    words = int(weight >= 0)
    for ones in range(half_distance, weight + 1):
        words = words * (length - weight + ones) // ones
    return words


def krawtchouk(length: int, degree: int, distance: int) -> int:
    return sum((-1) ** j * comb(distance, j) * comb(length - distance, degree - j) for j in range(degree + 1))


def distances(tests: int, errors: int) -> dict[int, int]:
    """Once a parity bit is added: each distance that can occur, and the most outcomes that lie so far from one."""
    length = tests + 1
    return {0: 1} | {far: johnson(length, errors + 1, far) for far in range(2 * errors + 2, length + 1, 2)}


def delsarte(problem: Problem, certificate: dict[str, Any], tests: int) -> bool:
    prices = certificate["prices"]
    require(tests <= MOST_TESTS, f"Delsarte's rule is for up to {MOST_TESTS} tests")
    require(0 < len(prices) <= MOST_TESTS + 2 and min(prices) >= 0, "the prices are out of range")
    room = 0
    for far, most in distances(tests, problem.question.errors).items():
        value = sum(price * krawtchouk(tests + 1, degree, far) for degree, price in enumerate(prices))
        room += most * max(value, 0)
    return prices[0] * fewest_candidates(problem) > room
