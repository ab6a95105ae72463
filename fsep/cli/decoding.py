"""`fsep decode`, and the flags that give results."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from ..api import loading, using
from ..api.results import Design
from ..decoding.diagnosis import Diagnosis
from ..model.errors import InputError
from . import output
from .arguments import given, pool_numbers
from .flags import Flags
from .output import Reply
from .reading_flags import READING

RESULTS: Flags = {
    "positive": (str, "1,3", "the positive pools, counted from 1, or 'none'"),
    "unknown": (str, "2", "with --positive, the pools with no valid result"),
    "retests": (set, "FILE", "screening: a filled sheet of people's own tests; repeat it for each round"),
    "ct_cutoff": (float, "CT", "the sheets hold Ct values, positive up to and including CT"),
    "encoding": READING["encoding"],
}


def diagnosed(args: Namespace, loaded: Design) -> tuple[Diagnosis, using.PoolResults]:
    if loaded.retest_rule and not loaded.tests and not args.results:
        args.positive = args.positive or "none"  # Everyone is tested alone.
    if (args.results is None) == (args.positive is None):
        raise InputError("give either a results sheet or --positive (with 'none' if no pool is positive)")
    if (args.results and args.unknown) or (not (args.results or args.retests) and args.ct_cutoff is not None):
        raise InputError("--unknown goes with --positive, and --ct-cutoff with a results sheet")
    reading = given(args, ("ct_cutoff", "encoding"))
    if args.results:
        results = using.read_results(loaded, args.results, **reading)
    else:
        positive = pool_numbers(args.positive, "--positive")
        results = using.PoolResults(positive, pool_numbers(args.unknown or "none", "--unknown"))
    return using.decode(loaded, results.positive, unknown=results.unknown, retests=args.retests, **reading), results


def decode(args: Namespace) -> Reply:
    loaded = loading.load_design(args.design)
    found, results = diagnosed(args, loaded)
    text = output.diagnosis(found, results, loaded, retested=bool(args.retests))
    return Reply(asdict(found) | asdict(results), text, 0 if found.explained else 1)
