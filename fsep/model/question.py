"""The options that change what counts as a valid design. With the instance, they are the whole claim."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from .assay import Assay, accuracy, sensitivity_of, share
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
SCREENING = ("prevalence", "sensitivity", "specificity", "miss")
LEAST_PREVALENCE = 1e-6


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
    prevalence: float | None = None
    sensitivity: Any = 1.0  # One figure, or a table by pool size.
    specificity: float = 1.0
    miss: float | None = None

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
        self._settle_screening()
        self._refuse_clashes()

    def _settle_screening(self) -> None:
        object.__setattr__(self, "sensitivity", sensitivity_of(self.sensitivity))
        object.__setattr__(self, "specificity", accuracy(self.specificity, "--specificity"))
        for name in ("prevalence", "miss"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, share(getattr(self, name), flag(name)))
        if self.prevalence is not None and not LEAST_PREVALENCE <= self.prevalence < 1:
            raise InputError(
                f"--prevalence is the share of people infected, from {LEAST_PREVALENCE:f} to below 1: "
                "for 1%, write 0.01"
            )
        if self.miss is not None and self.miss > 0.5:
            raise InputError(f"--miss is the share of cases that may be missed, at most 0.5; not {self.miss:g}")
        for name in self.to_dict():
            if self.prevalence is None and name in SCREENING:
                raise InputError(f"{flag(name)} goes with --prevalence, which asks for a screening design")
            if self.prevalence is not None and name not in (*SCREENING, "max_pool", "max_splits", "tests"):
                raise InputError(
                    f"{flag(name)} does not go with --prevalence, which allows for any number of cases and wrong pools"
                )

    def _refuse_clashes(self) -> None:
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
    def assay(self) -> Assay:
        return Assay(self.sensitivity, self.specificity)

    @property
    def allowed_miss(self) -> float:
        return round(1 - self.assay.detects(1), 12) if self.miss is None else self.miss

    @property
    def largest_pool(self) -> int | None:
        """A pool may be no larger than any that the lab has validated."""
        validated = self.assay.table[-1][0] if self.assay.table else None
        return min(filter(None, (self.max_pool, validated)), default=None)

    @property
    def allows_nobody(self) -> bool:
        """Whether "nobody infected" is a candidate of a model. Cover-free pools must be able to clear anyone."""
        return self.cover_free or not self.assume_infected

    @property
    def kind(self) -> str:
        """Which kind of design is asked for: its key in `fsep.kinds` and in the checker's standards."""
        if self.prevalence:
            return "screening"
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
        return {each.name: value for each in fields(self) if (value := getattr(self, each.name)) != each.default}

    def describe(self) -> str:
        parts = ["no errors"]
        if self.prevalence:
            pools = f" with {counted(self.tests, 'pool')}" if self.tests else ""
            missed = f"at most {100 * self.allowed_miss:.6g}% of cases not retested"
            parts = [f"screening{pools} at prevalence {self.prevalence:g}", self.assay.describe(), missed]
        elif self.clearing_only:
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
