"""The figures and the retest rule in a design's file. Only their shape is judged here."""

from __future__ import annotations

from collections.abc import Collection
from types import NoneType
from typing import Any

from ..model.errors import InputError
from ..model.phrases import listing
from ..model.quality import FIGURES as RATES_AND_ERRORS
from ..model.quality import not_measured
from ..model.question import Question
from ..model.retesting import FIGURES, FOLLOWS_POSITIVES, RIVALS, SHARES, Figures, RetestRule

KEYS = {"method", "trials", "pools"}
WITH_INTERVALS = "and with an interval of two numbers each"


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _is_interval(value: Any) -> bool:
    return type(value) is list and len(value) == 2 and all(map(_is_number, value))


def _has_keys(value: Any, keys: set[str]) -> bool:
    return type(value) is dict and set(value) == keys


def _has_figures(value: Any, names: Collection[str], others: set[str], optional: Collection[str] = ()) -> bool:
    return (
        _has_keys(value, {*names, "intervals", *others})
        and all(_is_number(value[name]) or (value[name] is None and name in optional) for name in names)
        and _has_keys(value["intervals"], set(names))
        and all(map(_is_interval, value["intervals"].values()))
    )


def _are_figures(value: Any, others: set[str]) -> bool:
    shaped = _has_figures(value, FIGURES, others, optional=SHARES)
    return shaped and value["method"] == "sampled" and type(value["trials"]) is type(value["pools"]) is int


def _is_calibration(value: Any) -> bool:
    return (
        _has_keys(value, {"miss_rate", "interval", "trials"})
        and _is_number(value["miss_rate"])
        and _is_interval(value["interval"])
        and type(value["trials"]) is int
    )


def outbreak_quality(content: dict[str, Any], question: Question) -> Figures | None:
    quality: Any = content.get("quality")
    if quality is None or (question.tests and quality == not_measured()):
        return quality
    if not (question.risk or question.tests):
        raise InputError('"quality" does not go with these options')
    shaped = _has_figures(quality, RATES_AND_ERRORS, {"method", "trials"})
    if not (shaped and quality["method"] in ("exact", "sampled") and type(quality["trials"]) in (int, NoneType)):
        raise InputError(f'"quality" must give its method and trials, {WITH_INTERVALS}: {listing(RATES_AND_ERRORS)}')
    return dict(quality)


def screening_quality(content: dict[str, Any]) -> Figures:
    quality: Any = content.get("quality")
    marked = type(quality) is dict and quality.get(FOLLOWS_POSITIVES) is True
    if not _are_figures(quality, KEYS | {"calibration", "comparisons"} | ({FOLLOWS_POSITIVES} if marked else set())):
        raise InputError(f'"quality" must give its trials and pools, {WITH_INTERVALS}: {listing(FIGURES)}')
    if quality["calibration"] is not None and not _is_calibration(quality["calibration"]):
        raise InputError('"calibration" must give a miss_rate, its interval and its trials')
    rivals = quality["comparisons"]
    if type(rivals) is not dict or not all(name in RIVALS and _are_figures(rivals[name], KEYS) for name in rivals):
        raise InputError(f'"comparisons" must give the same figures for any of: {listing(RIVALS)}')
    return dict(quality)


def retest_rule(content: dict[str, Any]) -> RetestRule:
    rule: Any = content.get("retest_rule")
    if _has_keys(rule, {"negatives"}) and type(rule["negatives"]) is int and 0 <= rule["negatives"] < 100:
        return RetestRule(**rule)
    if _has_keys(rule, {"threshold"}) and _is_number(rule["threshold"]) and 0 <= rule["threshold"] <= 1:
        return RetestRule(**rule)
    raise InputError('"retest_rule" must give either a number of "negatives" or a "threshold" from 0 to 1')
