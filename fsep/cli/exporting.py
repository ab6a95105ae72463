"""`fsep export`, and its flags."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api import exports, loading
from .arguments import given, warn
from .decoding import PLATES, RESULTS, diagnosed
from .flags import Flags, add_flags
from .output import Reply

VOLUMES: Flags = {
    "volume": (float, "UL", "microlitres in a transfer (default 20)"),
    "capacity": (float, "UL", "microlitres that a pool's well holds (default 360, or 112 with --plate 384)"),
    "sample_volume": (float, "UL", "microlitres in each sample, or left in it for a retest (default: a full well)"),
}


def add_export_flags(export: ArgumentParser) -> None:
    export.add_argument("--to", required=True, metavar="FOLDER", help="where the files go")
    export.add_argument(
        "--format", nargs="+", action="extend", default=[], metavar="NAME",
        help="pools, people, matrix, poolpy, plates, worklist, results, xlsx, html (these are 'all', the default); "
        "the robots echo, tecan, opentrons (a Flex), opentrons-ot2; dimacs",
    )  # fmt: skip
    export.add_argument("--plate", type=int, choices=(96, 384), default=96, help="wells in a pools' plate (default 96)")
    export.add_argument(
        "--source-plate", type=int, choices=(96, 384),
        help="wells in a samples' plate (default: as the roster's wells show, or else --plate)",
    )  # fmt: skip
    source_fill = (("columns", "rows"), "", "how samples that came with no well fill their plates (default: columns)")
    add_flags(export, {**PLATES, "source_fill": source_fill, **VOLUMES})
    sheet = (str, "FILE", "the filled results sheet")
    add_flags(
        export,
        {"results": sheet, **{name: RESULTS[name] for name in RESULTS if name not in PLATES}},
        title="with the pools' results, the retest round instead",
    )


def export(args: Namespace) -> Reply:
    options = given(args, ("format", "plate", "source_plate", "source_fill", *PLATES, *VOLUMES))
    warnings: list[str] = []
    if given(args, {"results", *RESULTS}.difference(PLATES)):
        options["diagnosis"] = found = diagnosed(args, loading.load_design(args.design))[0]
        warn(warnings := list(found.warnings))
    written = exports.export(args.design, args.to, **options)
    return Reply({"files": written, **({"warnings": warnings} if warnings else {})}, "\n".join(written))
