"""Made-up exports in each instrument's layout, and a way to follow a refusal's advice."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

import fsep
from batch_cases import by_hand, strangers
from spreadsheets import Page, ods, xls, xlsx


class Well(NamedTuple):
    """`ct` is None for no amplification."""

    well: str
    sample: str
    ct: float | None
    target: str = "N1"
    task: str = "UNKNOWN"
    omit: bool = False
    call: str = ""


def pools(count):
    """A design with so many pools."""
    return by_hand(strangers(count), [[i] for i in range(count)], prevalence=0.1)


def _joined(rows, separator):
    return "".join(separator.join(map(str, row)) + "\r\n" for row in rows).encode()


def _settings(count):
    return [[f"Calibration {k}", "Stage 2, Step 2"] for k in range(count)]


def _quantstudio(wells):
    rows = [["Well", "Well Position", "Omit", "Sample Name", "Target Name", "Task", "CT", "Ct Mean", "Task"]]
    for k, w in enumerate(wells, 1):
        rows.append([k, w.well, str(w.omit).lower(), w.sample, w.target, w.task, w.ct or "Undetermined", 20, w.task])
    return rows


def _curves(wells):
    return [["Well", "Cycle", "Target Name", "Rn"], *([k, 1, w.target, 0.5] for k, w in enumerate(wells, 1))]


def quantstudio_txt(wells):
    setup = [["Well", "Well Position", "Sample Name"], *([k, w.well, w.sample] for k, w in enumerate(wells, 1))]
    rows = [[f"* {name} = {value}"] for name, value in _settings(40)]
    rows += [['* Comment = the 5" rack'], [], ["[Sample Setup]"], *setup, [], ["[Results]"], *_quantstudio(wells), []]
    return _joined([*rows, ["Analysis Type = Singleplex"], [], ["[Amplification Data]"], *_curves(wells)], "\t")


def quantstudio_book(save):
    def write(wells):
        results = [*_settings(40), [], *_quantstudio(wells), [], ["Analysis Type", "Multiplex"]]
        return save(Page(_curves(wells), "Amplification Data"), Page(results, "Results"))

    write.__name__ = f"quantstudio_{save.__name__}"
    return write


def diomni(wells, *more):
    primary = [["Well", "Omit", "Sample", "Target", "Task", "Cq"]]
    calls = [["Well", "Omit", "Sample", "Sample type", "Target", "Call", "Cq"]]
    for w in wells:
        omit, cq = str(w.omit).upper(), w.ct or "UNDETERMINED"
        primary.append([w.well, omit, w.sample, w.target, w.task, cq])
        calls.append([w.well, omit, w.sample, w.task, w.target, w.call, str(cq)])
    return xlsx(Page(_settings(28) + primary, "Primary_result"), Page(_settings(28) + calls, "Target Call"), *more)


def cfx(wells):
    contents = {"UNKNOWN": "Unkn", "NTC": "NTC", "POSITIVE_CONTROL": "Pos Ctrl", "STANDARD": "Std-01"}
    rows = [["", "Well", "Fluor", "Target", "Content", "Sample", "Cq", "Cq Mean"]]
    for w in (w for w in wells if not w.omit):
        rows.append(["", f"{w.well[0]}{w.well[1:]:0>2}", "FAM", w.target, contents[w.task], w.sample, w.ct or "NaN", 0])
    return _joined(rows, ",")


def lightcycler(wells):
    rows = [["Experiment: run 1  Selected Filter: FAM (465-510)"]]
    rows.append(["Include", "Color", "Pos", "Name", "Cp", "Concentration", "Standard", "Status"])
    rows += [[not w.omit, 255 if w.ct else 65280, w.well, w.sample, w.ct or "", "", 0, w.call] for w in wells]
    return _joined(rows, "\t")


WITH_TARGETS = [quantstudio_txt, *map(quantstudio_book, (xlsx, xls, ods)), diomni, cfx]
INSTRUMENTS = [*WITH_TARGETS, lightcycler]


def calls(design, content, **options):
    """The pools' results as text, such as "+-?"."""
    Path("run").write_bytes(content.encode() if isinstance(content, str) else content)
    found = fsep.read_results(design, "run", **options)
    return "".join(
        "+" if t in found.positive else "?" if t in found.unknown else "-" for t in range(1, design.tests + 1)
    )


def refusal(design, content, **options):
    with pytest.raises(fsep.InputError) as raised:
        calls(design, content, **options)
    return raised.value


def advice(message):
    """The flags of the first way out that a message gives, with 38 for a cut-off."""
    flag = re.search(r"""[Uu]se (--[\w-]+[ =]("[^"]*"|[^\s;]+?))(?=;|\.?\s|$)""", message)[1]
    return ["38" if part == "CT" else part for part in shlex.split(flag)]
