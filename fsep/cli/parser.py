"""Every command, with the flags that it takes."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from ..api.options import BOUND, DESIGN, EFFORT, EXPORT, SIMULATION, TRADEOFF, VERIFY
from ..files.reading import READING
from ..model.errors import InputError
from ..model.options import Option, Options, among, without
from ..model.options.values import File, Number, Switch, Whole
from ..model.question import QUESTION
from .decoding import OUTCOMES
from .exporting import ROUND
from .flags import add_flags
from .serving import SERVING

GROUPS = {"the question": QUESTION, "the search": EFFORT, "reading the instance": READING}
# The options that only the command line has.
PROOFS = {"checkpoint": EFFORT["checkpoint"], "to": Option(File(), "Write a refutation as DIMACS and DRAT.")}
TARGETS = {
    "plot": Option(File(), "Draw it, as .png, .svg or .pdf."),
    "target_errors": Option(Number(), "The mix with the fewest mean tests for these expected errors."),
    "target_tests": Option(Number(), "The mix with the fewest expected errors for this mean of tests."),
    "compare": Option(Switch(), "Also run the classical methods on the same outbreaks."),
}
TRUE_RATE = {"rate": READING["rate"]._replace(help="The true transmission rate, if not the assumed one.")}
SHAPE = {
    "levels": Option(Whole(1, 40), "For split, the number of levels."),
    "delta": Option(Whole(), "For split, the people in each bottom cluster; by default 1."),
    "people": Option(Whole(), "For the other shapes, the number of people."),
    "size": Option(Whole(), "For subsets, how many are infected."),
    "up_to": Option(Switch(), "For subsets, or any fewer."),
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def build(chosen: Sequence[str] = ()) -> Parser:
    """With commands `chosen`, the others get no options, which saves a part of the start-up."""
    top = Parser(
        prog="fsep", description="Pooled tests with the fewest pools for clustered infections.", allow_abbrev=False
    )
    top.add_argument("--version", action="version", version=f"fsep {__version__}")
    subparsers = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, options: Options) -> Any:
        parser = subparsers.add_parser(
            name, help=text, description=text[0].upper() + text[1:] + ".", allow_abbrev=False
        )
        if chosen and name not in chosen:
            return parser
        parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")
        if READING.keys() <= options.keys():
            source = "a JSON instance, a roster, or contact data"
            parser.add_argument("instance", nargs="?" if "people" in options else None, metavar="INSTANCE", help=source)
            for title, group in GROUPS.items():
                add_flags(parser, among(options, group), title)
                options = without(options, *group)
        elif name not in ("generate", "serve"):
            parser.add_argument("design", metavar="DESIGN", help="a file written by `fsep design`")
        add_flags(parser, options)
        return parser

    design = command("design", "find the fewest pools, and prove a lower bound", DESIGN)
    verify = command("verify", "test whether any matrix tells the candidate sets apart", VERIFY)
    verify.add_argument("matrix", metavar="MATRIX", help="a design, or a 0/1 matrix or lists as a table, npy or JSON")
    command(
        "check", "check a design or a bound against its certificate, trusting no solver", among(EFFORT, ["workers"])
    )
    decode = command("decode", "say who is infected", OUTCOMES)
    decode.add_argument("results", nargs="?", metavar="RESULTS", help="the filled results sheet")
    bound = command("bound", "prove a lower bound without looking for pools", BOUND | PROOFS)
    command("tradeoff", "show what each number of tests can buy", TRADEOFF | TARGETS)
    command("simulate", "decode fresh outbreaks: how many answers are exact, flagged or wrong", SIMULATION | TRUE_RATE)
    export = command("export", "write pipetting sheets, plate maps, robot files, a results sheet and a report", EXPORT)
    export.add_argument("--to", required=True, metavar="FOLDER", help="where the files go")
    add_flags(export, ROUND, "with the pools' results, the retest round instead")
    command("info", "show how an instance is understood, with its formations", READING)
    generate = command("generate", "write an instance of a standard shape", SHAPE)
    generate.add_argument("shape", choices=("split", "subsets", "path", "cycle", "wheel"))
    command("serve", "design, export and decode on a page in this computer's browser", SERVING)
    for parser in (design, bound, generate):
        parser.add_argument("-o", "--output", metavar="FILE", help="save it there")
    return top
