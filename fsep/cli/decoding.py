"""`fsep decode`, and the flags that give results."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from ..api import loading, using
from ..api.results import Design
from ..decoding.diagnosis import Diagnosis
from ..model.errors import InputError
from ..model.question import flag
from . import diagnosis_output
from .arguments import given, pool_numbers
from .flags import Flags
from .output import Reply
from .reading_flags import READING

SHEETS: Flags = {
    "ct_cutoff": (float, "CT", "the sheets hold Ct values, positive up to and including CT"),
    "target": (list, "NAME", "among an instrument's targets, the name or dye of the one that shows the infection"),
    "control": (list, "NAME", "the target that is the internal control, or 'none'"),
    "no_amplification": (str, "TEXT", "what the sheets have in place of a Ct for no curve, such as 0 or 'blank'"),
    "by_well": (int, "96|384", "go by the wells of the plate map exported with that --plate, not by sample names"),
}
RESULTS: Flags = {
    "positive": (str, "1,3", "the positive pools, counted from 1, or 'none'"),
    "unknown": (str, "2", "with --positive, the pools with no valid result"),
    "retests": (set, "FILE", "a sheet or export of people's own tests; repeat it for each round"),
    **SHEETS,
    "encoding": READING["encoding"],
}


def diagnosed(args: Namespace, loaded: Design) -> tuple[Diagnosis, using.PoolResults]:
    if loaded.retest_rule and not loaded.tests and not args.results:
        args.positive = args.positive or "none"  # Everyone is tested alone.
    if (args.results is None) == (args.positive is None):
        raise InputError("give either a results sheet or --positive (with 'none' if no pool is positive)")
    if args.results and args.unknown:
        raise InputError("--unknown goes with --positive")
    if not (args.results or args.retests) and (stray := list(given(args, SHEETS))):
        raise InputError(f"{flag(stray[0])} goes with a results sheet")
    reading = given(args, (*SHEETS, "encoding"))
    if args.results:
        results = using.read_results(loaded, args.results, **reading)
    else:
        positive = pool_numbers(args.positive, "--positive")
        results = using.PoolResults(positive, pool_numbers(args.unknown or "none", "--unknown"))
    return using.decode(loaded, results.positive, unknown=results.unknown, retests=args.retests, **reading), results


def decode(args: Namespace) -> Reply:
    loaded = loading.load_design(args.design)
    found, results = diagnosed(args, loaded)
    text = diagnosis_output.diagnosis(found, results, loaded, retested=bool(args.retests))
    return Reply(asdict(found) | asdict(results), text, 0 if found.explained else 1)
