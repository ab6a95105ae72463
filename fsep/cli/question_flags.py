"""The flags that ask a question, and those that steer the search."""

from __future__ import annotations

from ..designing.effort import ENGINES, LONG, SCREENING, SHORT
from .flags import Flags

LIMITS = ("assume_infected", "errors", "max_pool", "max_splits")
ASSAY = ("sensitivity", "specificity", "miss")
MODEL = ("cover_free", "level", "sample", "introductions", *LIMITS)
QUESTION: Flags = {
    "cover_free": (None, "", "everyone gives a sample, and negative pools alone clear all who are not infected"),
    "level": (int, "M", "sample one person from each cluster of formation M, counted from the coarsest"),
    "sample": (str, "A,B", "with --level, who to sample in place of the optimal choice"),
    "assume_infected": (None, "", "assume an outbreak, as the paper does: need not tell 'nobody infected' apart"),
    "introductions": (int, "K", "up to K clusters of one formation are infected"),
    "errors": (int, "E", "decode rightly despite E wrong pools"),
    "max_pool": (int, "N", "at most N samples in a pool"),
    "max_splits": (int, "N", "at most N pools from one sample"),
    "risk": (float, "R", "the fewest tests that name the whole infected set with probability 1-R"),
    "tests": (int, "T", "the fewest expected errors within T tests; with --prevalence, exactly T pools"),
    "prevalence": (float, "P", "screen a batch with this share infected, in the fewest tests, retests included"),
    "sensitivity": (str, "S", "screening: of one test (default 1), or by pool size: 1=0.99,8=0.96,32=0.9"),
    "specificity": (float, "S", "screening: of one test (default 1)"),
    "miss": (float, "M", "screening: the share of cases that may reach no retest (default 1 - sensitivity)"),
}
EFFORT: Flags = {
    "time_limit": (
        float,
        "S",
        f"seconds (default {SHORT:g}; {SCREENING:g} for --prevalence; {LONG:g} for --risk and tradeoff)",
    ),
    "seed": (int, "N", "with --workers 1, a run that ends before its limit repeats exactly (default 0)"),
    "workers": (int, "N", "processes (default: one for each core)"),
    "scheduler": (str, "ADDRESS", "run the jobs on this Dask scheduler"),
    "checkpoint": (str, "FOLDER", "keep and resume progress here (default: beside -o, when the limit is 60 s or more)"),
    "engine": (ENGINES, "", "which method looks for pools (default auto)"),
}
