"""`fsep decode`, and the flags that give results."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..api import loading, using
from ..api.result_files import PER_FILE, entry_for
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
    "ct_cutoff": (set, "CT", "the highest positive Ct; by target as 38,N2=37,control=32; or once for each file"),
    "grey_zone": (set, "CT", "a Ct past the cut-off is unknown up to this one; in the same forms"),
    "target": (list, "NAME", "among an instrument's targets, the name or dye of the one that shows the infection"),
    "control": (list, "NAME", "the target that is the internal control, or 'none'"),
    "no_amplification": (str, "TEXT", "what the sheets have in place of a Ct for no curve, such as 0 or 'blank'"),
    "ignore": (list, "NAME", "other samples on the plate, by name or well, or a pattern such as 'Patient*'"),
    "positive_control": (list, "NAME", "a positive control's name or well"),
    "negative_control": (list, "NAME", "a negative control's name or well"),
    "by_well": (int, "96|384", "go by the wells of the plate map exported with that --plate, not by sample names"),
}
PLATES: Flags = {
    "fill": (("columns", "rows"), "", "how pools and retests fill their plates (default: columns, so A1, B1, ...)"),
    "plate_map": (str, "FILE", "the lab's own map of the pools and controls: a grid, or the columns pool and well"),
}
RESULTS: Flags = {
    "positive": (str, "1,3", "the positive pools, counted from 1, or 'none'"),
    "unknown": (str, "2", "with --positive, the pools with no valid result"),
    "retests": (set, "FILE", "a sheet or export of people's own tests; repeat it for each round"),
    "also_tested": (list, "LABEL", "people in those sheets who were tested though not due, or 'all'"),
    **SHEETS,
    **PLATES,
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
    reading = given(args, (*SHEETS, *PLATES, "encoding"))
    files = bool(args.results) + len(args.retests or ())
    cutoffs: dict[str, Any] = {}
    for name, values in given(args, PER_FILE).items():
        cutoffs[name] = [entry_for(values, k, files, name) for k in range(files)]
    if args.results:
        own = {name: values.pop(0) for name, values in cutoffs.items()}
        results = using.read_results(loaded, args.results, **reading | own)
    else:
        positive = pool_numbers(args.positive, "--positive")
        results = using.PoolResults(positive, pool_numbers(args.unknown or "none", "--unknown"))
    found = using.decode(loaded, results, retests=args.retests, also_tested=args.also_tested, **reading | cutoffs)
    return found, results


def decode(args: Namespace) -> Reply:
    loaded = loading.load_design(args.design)
    found, results = diagnosed(args, loaded)
    text = diagnosis_output.diagnosis(found, results, loaded, retested=bool(args.retests))
    data = vars(found) | {"positive": results.positive, "unknown": results.unknown}
    return Reply(data, text, 0 if found.explained else 1)
