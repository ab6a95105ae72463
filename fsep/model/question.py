"""The options that change what counts as a valid design. With the instance, they are the whole claim."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any

from .errors import InputError
from .phrases import counted, quoted

RANGES = {
    "level": (1, 10**9),
    "introductions": (1, 10**9),
    "errors": (0, 20),
    "max_pool": (1, 10**9),
    "max_splits": (1, 10**9),
    "tests": (1, 10**9),
}
SWITCHES = ("assume_infected", "cover_free", "clearing_only")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def whole(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"from {least} up" if most >= 10**9 else f"from {least} to {most:,}"
        raise InputError(f"{flag(name)} must be a whole number {span}, not {quoted(value)}")
    return int(value)


@dataclass(frozen=True)
class Question:
    level: int | None = None
    sample: Sequence[Any] | None = None  # One person from each cluster of the level.
    assume_infected: bool = False
    introductions: int = 1
    errors: int = 0
    max_pool: int | None = None
    max_splits: int | None = None
    risk: float | None = None
    tests: int | None = None
    cover_free: bool = False
    clearing_only: bool = False  # Of adopted pools that meet no other question. No flag asks for it.

    def __post_init__(self) -> None:
        for name, span in RANGES.items():
            if getattr(self, name) is not None or name in ("introductions", "errors"):
                object.__setattr__(self, name, whole(getattr(self, name), name, *span))
        if self.sample is not None:
            if self.level is None or not isinstance(self.sample, list | tuple):
                raise InputError("--sample is a list of people, and goes with --level")
            object.__setattr__(self, "sample", tuple(self.sample))
        for name in SWITCHES:
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{flag(name)} is true or false")
        if self.risk is not None:
            if not isinstance(self.risk, Real) or not 0 <= self.risk < 1:
                raise InputError(f"--risk is a probability, 0 or more and below 1, not {quoted(self.risk)}")
            object.__setattr__(self, "risk", float(self.risk))
        clash = [name for name in ("level", "risk", "tests") if getattr(self, name) is not None]
        if clash and self.cover_free:
            clash.append("cover_free")
        if self.clearing_only and (clash or self.cover_free):
            raise InputError("pools that only clear people answer no other question")
        if self.introductions > 1:
            clash.append("introductions")
        if self.errors and (self.risk is not None or self.tests):
            clash.append("errors")
        if len(clash) > 1:
            raise InputError(f"{flag(clash[0])} together with {flag(clash[1])} is not supported")

    @property
    def distance(self) -> int:
        """How far apart two outcomes must lie for `errors` wrong pools never to confuse them."""
        return 2 * self.errors + 1

    @property
    def allows_nobody(self) -> bool:
        """Whether "nobody infected" is a candidate of a model. Cover-free pools must be able to clear anyone."""
        return self.cover_free or not self.assume_infected

    @property
    def kind(self) -> str:
        """Which kind of design is asked for: its key in `fsep.kinds` and in the checker's standards."""
        if self.clearing_only:
            return "clearing"
        if self.cover_free:
            return "cover-free"
        if self.risk:
            return "risk"
        if self.tests:
            return "budget"
        return "level" if self.level else "zero-error"

    def to_dict(self) -> dict[str, Any]:
        defaults = asdict(Question())
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    def describe(self) -> str:
        parts = ["no errors"]
        if self.clearing_only:
            parts = ["only who is not cleared"]
        elif self.cover_free:
            parts = ["cover-free pools"]
        elif self.level:
            parts = [f"no errors among the people sampled at level {self.level}"]
        elif self.tests:
            parts = [f"fewest expected errors within {counted(self.tests, 'test')}"]
        elif self.risk:
            parts = [f"the whole infected set named with probability {1 - self.risk:.6g} or more"]
        if self.assume_infected:
            parts.append("an outbreak is assumed")
        if self.introductions > 1:
            parts.append(f"up to {self.introductions} infected clusters")
        if self.errors:
            parts.append(f"up to {counted(self.errors, 'wrong pool')}")
        if self.max_pool:
            parts.append(f"at most {self.max_pool} samples a pool")
        if self.max_splits:
            parts.append(f"at most {self.max_splits} pools a sample")
        return "; ".join(parts)
