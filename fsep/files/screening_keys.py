"""The keys that only a screening design's file has. Only their shape is judged here."""

from __future__ import annotations

from typing import Any

from ..model.errors import InputError
from ..model.phrases import listing
from ..model.retesting import FIGURES, FOLLOWS_POSITIVES, RIVALS, Figures, RetestRule

KEYS = {"method", "trials", "pools", "intervals", *FIGURES}
ALWAYS_COUNTED = ("tests_per_person", "expected_errors")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _is_interval(value: Any) -> bool:
    return type(value) is list and len(value) == 2 and all(map(_is_number, value))


def _has_keys(value: Any, keys: set[str]) -> bool:
    return type(value) is dict and set(value) == keys


def _are_figures(figures: Any, keys: set[str]) -> bool:
    return (
        _has_keys(figures, keys)
        and figures["method"] == "sampled"
        and type(figures["trials"]) is type(figures["pools"]) is int
        and all(_is_number(figures[name]) or (figures[name] is None and name not in ALWAYS_COUNTED) for name in FIGURES)
        and _has_keys(figures["intervals"], set(FIGURES))
        and all(map(_is_interval, figures["intervals"].values()))
    )


def _is_calibration(value: Any) -> bool:
    return (
        _has_keys(value, {"miss_rate", "interval", "trials"})
        and _is_number(value["miss_rate"])
        and _is_interval(value["interval"])
        and type(value["trials"]) is int
    )


def screening_quality(content: dict[str, Any]) -> Figures:
    quality: Any = content.get("quality")
    marked = type(quality) is dict and quality.get(FOLLOWS_POSITIVES) is True
    if not _are_figures(quality, KEYS | {"calibration", "comparisons"} | ({FOLLOWS_POSITIVES} if marked else set())):
        raise InputError(f'"quality" must give its trials and pools, and with an interval each: {listing(FIGURES)}')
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
