"""Every command, with the flags that it takes."""

from __future__ import annotations

import argparse
from typing import Any, NoReturn

from .. import __version__
from ..model.errors import InputError
from .decoding import RESULTS
from .exporting import add_export_flags
from .flags import add_flags
from .question_flags import ASSAY, EFFORT, LIMITS, MODEL, QUESTION
from .reading_flags import READING
from .serving import SERVING


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def build() -> Parser:
    top = Parser(
        prog="fsep", description="Pooled tests with the fewest pools for clustered infections.", allow_abbrev=False
    )
    top.add_argument("--version", action="version", version=f"fsep {__version__}")
    subparsers = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, asks: Any = None, effort: Any = ()) -> Any:
        parser = subparsers.add_parser(
            name, help=text, description=text[0].upper() + text[1:] + ".", allow_abbrev=False
        )
        parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")
        if asks is not None:
            screens = "miss" in asks
            source = "a JSON instance, a roster, or contact data"
            parser.add_argument("instance", nargs="?" if screens else None, metavar="INSTANCE", help=source)
            if screens:
                add_flags(parser, {"people": (int, "N", "with --prevalence and no INSTANCE: so many unrelated people")})
            if asks:
                add_flags(parser, QUESTION, asks, "the question")
            if effort:
                add_flags(parser, EFFORT, effort, "the search")
            add_flags(parser, READING, title="reading the instance")
        elif name not in ("generate", "serve"):
            parser.add_argument("design", metavar="DESIGN", help="a file written by `fsep design`")
        return parser

    rows = (("pools", "people"), "", "what the matrix's rows are, where its shape and labels do not say")
    design = command("design", "find the fewest pools, and prove a lower bound", QUESTION, EFFORT)
    add_flags(
        design, {"matrix": (str, "FILE", "adopt these pools, a matrix or lists, in place of a search"), "rows": rows}
    )
    verify = command("verify", "test whether any matrix tells the candidate sets apart", MODEL, ("seed", "workers"))
    verify.add_argument("matrix", metavar="MATRIX", help="a design, or a 0/1 matrix or lists as a table, npy or JSON")
    add_flags(
        verify, {"rows": rows, "time_limit": (float, "S", "seconds to find a design to compare with (default 3)")}
    )
    check = command("check", "check a design or a bound against its certificate, trusting no solver")
    add_flags(check, EFFORT, ["workers"])
    decode = command("decode", "say who is infected")
    decode.add_argument("results", nargs="?", metavar="RESULTS", help="the filled results sheet")
    add_flags(decode, RESULTS)
    bound = command("bound", "prove a lower bound without looking for pools", (*MODEL, "risk"), list(EFFORT)[:-1])
    add_flags(bound, {"to": (str, "FOLDER", "write a refutation there as DIMACS and DRAT")})
    tradeoff = command("tradeoff", "show what each number of tests can buy", (*LIMITS, *ASSAY), list(EFFORT)[:4])
    add_flags(tradeoff, {
        "prevalence": (list, "P,Q", "show tests a person at these prevalences, or around a single one"),
        "plot": (str, "FILE", "draw it, as .png, .svg or .pdf"),
        "target_errors": (float, "E", "the time-sharing mix with the fewest mean tests for E expected errors"),
        "target_tests": (float, "T", "the mix with the fewest expected errors for a mean of T tests"),
        "compare": (None, "", "also run the classical methods on the same outbreaks"),
    })  # fmt: skip
    simulate = command("simulate", "decode fresh outbreaks and count the exact, flagged and silently wrong answers")
    add_flags(simulate, {
        "trials": (int, "N", "outbreaks or batches (default 20000; for screening, fewer if they are slow)"),
        "seed": (int, "N", "the seed (default 0)"),
        "rate": (float, "R", "the true transmission rate, where it is not the assumed one"),
        "scale": (float, "F", "the same as a multiple of the assumed rate, for any graph"),
        "prevalence": (float, "P", "screening: the true prevalence, where it is not the assumed one"),
        "matrix": (str, "FILE", "judge this matrix, with the design's model and decoder"),
        "rows": rows,
    })  # fmt: skip
    add_export_flags(command("export", "write pipetting sheets, plate maps, robot files, a results sheet and a report"))
    command("info", "show how an instance is understood, with its formations", ())
    generate = command("generate", "write an instance of a standard shape")
    generate.add_argument("shape", choices=("split", "subsets", "path", "cycle", "wheel"))
    add_flags(generate, {
        "levels": (int, "F", "split: the number of levels"),
        "delta": (int, "D", "split: the people in each bottom cluster (default 1)"),
        "people": (int, "N", "subsets, path, cycle, wheel: the number of people"),
        "size": (int, "K", "subsets: how many are infected"),
        "up_to": (None, "", "subsets: or any fewer"),
    })  # fmt: skip
    add_flags(command("serve", "design, export and decode on a page in this computer's browser"), SERVING)
    for parser in (design, bound, generate):
        parser.add_argument("-o", "--output", metavar="FILE", help="save it there")
    return top
