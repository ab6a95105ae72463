"""Every command and flag."""

from __future__ import annotations

import argparse
from typing import Any, NoReturn

from .. import __version__
from ..designing.effort import ENGINES, LONG, SCREENING, SHORT
from ..files.contacts import UNITS
from ..model.errors import InputError
from ..model.question import flag

# By name: type or choices, placeholder, help. None is a switch; a list is joined by commas; a set is of repeated flags.
Flags = dict[str, tuple[Any, str, str]]

LIMITS = ("assume_infected", "errors", "max_pool", "max_splits")
ASSAY = ("sensitivity", "specificity", "miss")
MODEL = ("cover_free", "level", "sample", "introductions", *LIMITS)
ALIASES = {"cover_free": ["--disjunct"]}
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
READING: Flags = {
    "kind": (("roster", "contacts", "matrix"), "", "what a table is, where that is not plain"),
    "member": (str, "NAME", "the file to read in a zip; a part of its name will do"),
    "sheet": (str, "NAME", "the sheet to read in a workbook"),
    "encoding": (str, "NAME", "the code page of a text file, such as cp1250"),
    "id": (str, "COLUMN", "roster: the column of ids; join several with +"),
    "groups": (str, "A,B=P", "roster: the group columns, each with an optional probability; school/class nests one"),
    "spread": (list, "COLUMN=P", "roster: a first case infects each other member of this group with probability P"),
    "nested": (None, "", "roster: each group column lies inside those before it, even where names repeat"),
    "crossing": (None, "", "roster: one name is one group, even across the other columns' groups"),
    "no_alone": (None, "", "roster: nobody is infected without one of their groups"),
    "rate": (float, "R", "contacts: transmission per contact hour; p = 1 - exp(-R x hours)"),
    "unit": (UNITS, "", "contacts: what the weights are"),
    "event_seconds": (float, "S", "contacts: the length of one event (default 20)"),
    "columns": (str, "t,i,j", "contacts: the role of each column: t, i, j, w, or - to skip it"),
    "source": (str, "COLUMN", "contacts: the first person's column; join a compound id with +"),
    "target": (str, "COLUMN", "contacts: the second person's column"),
    "weight": (str, "NAME", "contacts: the column or edge attribute of weights"),
}
RESULTS: Flags = {
    "positive": (str, "1,3", "the positive pools, counted from 1, or 'none'"),
    "unknown": (str, "2", "with --positive, the pools with no valid result"),
    "retests": (set, "FILE", "screening: a filled sheet of people's own tests; repeat it for each round"),
    "ct_cutoff": (float, "CT", "the sheets hold Ct values, positive up to and including CT"),
    "encoding": READING["encoding"],
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


class Joined(argparse.Action):
    """A list with commas. Given again, it grows."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, f"{earlier},{value}" if earlier else value)


def _add(parser: Any, flags: Flags, names: Any = None, title: str = "") -> None:
    group = parser.add_argument_group(title) if title else parser
    for name in names or flags:
        kind, placeholder, text = flags[name]
        if kind is None:
            group.add_argument(flag(name), *ALIASES.get(name, []), action="store_true", help=text)
        elif kind is list:
            group.add_argument(flag(name), action=Joined, metavar=placeholder, help=text)
        elif kind is set:
            group.add_argument(flag(name), action="append", metavar=placeholder, help=text)
        elif isinstance(kind, tuple):
            group.add_argument(flag(name), choices=kind, help=text)
        else:
            group.add_argument(flag(name), type=kind, metavar=placeholder, help=text)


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
                _add(parser, {"people": (int, "N", "with --prevalence and no INSTANCE: so many unrelated people")})
            if asks:
                _add(parser, QUESTION, asks, "the question")
            if effort:
                _add(parser, EFFORT, effort, "the search")
            _add(parser, READING, title="reading the instance")
        elif name != "generate":
            parser.add_argument("design", metavar="DESIGN", help="a file written by `fsep design`")
        return parser

    rows = (("pools", "people"), "", "what the matrix's rows are, where its shape and labels do not say")
    design = command("design", "find the fewest pools, and prove a lower bound", QUESTION, EFFORT)
    _add(design, {"matrix": (str, "FILE", "adopt these pools, a matrix or lists, in place of a search"), "rows": rows})
    verify = command("verify", "test whether any matrix tells the candidate sets apart", MODEL, ("seed", "workers"))
    verify.add_argument("matrix", metavar="MATRIX", help="a design, or a 0/1 matrix or lists as CSV, xlsx, npy or JSON")
    _add(verify, {"rows": rows, "time_limit": (float, "S", "seconds to find a design to compare with (default 3)")})
    check = command("check", "check a design or a bound against its certificate, trusting no solver")
    _add(check, EFFORT, ["workers"])
    decode = command("decode", "say who is infected")
    decode.add_argument("results", nargs="?", metavar="RESULTS", help="the filled results sheet")
    _add(decode, RESULTS)
    bound = command("bound", "prove a lower bound without looking for pools", (*MODEL, "risk"), list(EFFORT)[:-1])
    _add(bound, {"to": (str, "FOLDER", "write a refutation there as DIMACS and DRAT")})
    tradeoff = command("tradeoff", "show what each number of tests can buy", (*LIMITS, *ASSAY), list(EFFORT)[:4])
    _add(tradeoff, {
        "prevalence": (list, "P,Q", "show tests a person at these prevalences, or around a single one"),
        "plot": (str, "FILE", "draw it, as .png, .svg or .pdf"),
        "target_errors": (float, "E", "the time-sharing mix with the fewest mean tests for E expected errors"),
        "target_tests": (float, "T", "the mix with the fewest expected errors for a mean of T tests"),
        "compare": (None, "", "also run the classical methods on the same outbreaks"),
    })  # fmt: skip
    simulate = command("simulate", "decode fresh outbreaks and count the exact, flagged and silently wrong answers")
    _add(simulate, {
        "trials": (int, "N", "outbreaks or batches (default 20000; for screening, fewer if they are slow)"),
        "seed": (int, "N", "the seed (default 0)"),
        "rate": (float, "R", "the true transmission rate, where it is not the assumed one"),
        "scale": (float, "F", "the same as a multiple of the assumed rate, for any graph"),
        "prevalence": (float, "P", "screening: the true prevalence, where it is not the assumed one"),
        "matrix": (str, "FILE", "judge this matrix, with the design's model and decoder"),
        "rows": rows,
    })  # fmt: skip
    export = command("export", "write pipetting sheets, plate maps, a worklist, a results sheet and a report")
    export.add_argument("--to", required=True, metavar="FOLDER", help="where the files go")
    export.add_argument(
        "--format", nargs="+", action="extend", default=[], metavar="NAME",
        help="pools, people, matrix, poolpy, plates, worklist, results, xlsx, html, dimacs (default: all but dimacs)",
    )  # fmt: skip
    export.add_argument("--plate", type=int, choices=(96, 384), default=96, help="wells in a plate (default 96)")
    export.add_argument("--volume", type=float, default=20, metavar="UL", help="microlitres in a transfer (default 20)")
    sheet = (str, "FILE", "the filled results sheet")
    _add(
        export,
        {"results": sheet, **RESULTS},
        title="with the pools' results, a screening design's retest round instead",
    )
    command("info", "show how an instance is understood, with its formations", ())
    generate = command("generate", "write an instance of a standard shape")
    generate.add_argument("shape", choices=("split", "subsets", "path", "cycle", "wheel"))
    _add(generate, {
        "levels": (int, "F", "split: the number of levels"),
        "delta": (int, "D", "split: the people in each bottom cluster (default 1)"),
        "people": (int, "N", "subsets, path, cycle, wheel: the number of people"),
        "size": (int, "K", "subsets: how many are infected"),
        "up_to": (None, "", "subsets: or any fewer"),
    })  # fmt: skip
    for parser in (design, bound, generate):
        parser.add_argument("-o", "--output", metavar="FILE", help="save it there")
    return top
