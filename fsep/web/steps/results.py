"""The pools' results and the retests', from a file or from ticks."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ...api.result_files import PER_FILE
from ...api.using import PoolResults
from ...exporting.plates import Rows
from ...exporting.sheets import as_csv
from ...model.errors import InputError
from ...model.options import among
from ..commands import command, results_flags
from ..fields import RETESTS, SHEETS
from ..files import File, named_apart
from ..forms import Form, form_of, keywords_of
from ..jobs import Runner
from ..tasks import results
from ..tasks.bench import Well
from ..work import Sent, Step, Work, reached
from .bench import with_sheets
from .doubts import settled


def _ticked(form: Form, wells: list[Well]) -> PoolResults:
    """Wells count from 1. An empty form must not pass for a plate of negatives."""
    numbers = range(1, len(wells) + 1)
    ticks = PoolResults([k for k in numbers if f"positive-{k}" in form], [k for k in numbers if f"unknown-{k}" in form])
    if both := set(ticks.positive).intersection(ticks.unknown):
        raise InputError(f"{wells[min(both) - 1].label} is ticked both as positive and as having no valid result")
    if ticks.positive and "none" in form:
        raise InputError(f"{wells[ticks.positive[0] - 1].label} is ticked as positive, and so is “None is positive”")
    if wells and not ticks.positive and "none" not in form:
        raise InputError("tick those that are positive, or “None is positive”")
    return ticks


def ticks_of(pools: PoolResults) -> Form:
    """The form that gives these results."""
    names = [*(f"positive-{t}" for t in pools.positive), *(f"unknown-{t}" for t in pools.unknown)]
    return dict.fromkeys(names if pools.positive else [*names, "none"], "on")


def _pool_round(runner: Runner, work: Work, calls: Step) -> Work:
    return replace(work, rounds=(with_sheets(runner, work, calls),))


def _as_mapped(work: Work, reading: dict[str, Any]) -> dict[str, Any]:
    """A plate that is read by well was filled as the page's map shows, unless the form says otherwise."""
    return among(reached(work.bench).keywords, ["fill"]) | reading if "by_well" in reading else reading


def _read_pools(runner: Runner, work: Work, sheet: File, reading: dict[str, Any]) -> Work:
    file = work.found.files[0]
    reading = _as_mapped(work, reading)
    job = runner.start(partial(results.from_sheet, file=file, sheet=sheet, reading=reading))
    same = command("decode", [file.name, sheet.name], reading)
    return _pool_round(runner, work, Step(job, reading, form_of(reading), (sheet,), same))


def pool_file(runner: Runner, work: Work, sent: Sent) -> Work:
    """With no new file, the last one is read again with the new options."""
    last = work.rounds[0].calls.files if work.rounds else ()
    sheet = last[0] if last and not sent.files else sent.file()
    return _read_pools(runner, work, sheet, keywords_of(SHEETS, sent.form))


def pool_choice(runner: Runner, work: Work, sent: Sent) -> Work:
    unread = reached(work.unread)
    reading = settled(unread, sent.form, SHEETS)
    return _read_pools(runner, work, unread.files[-1], reading)


def pool_ticks(runner: Runner, work: Work, sent: Sent) -> Work:
    file = work.found.files[0]
    pools = _ticked(sent.form, reached(reached(work.bench).result).wells)
    job = runner.start(partial(results.from_ticks, file=file, pools=pools))
    same = command("decode", [file.name], *results_flags(pools))
    return _pool_round(runner, work, Step(job, command=same))


def _of_last_round(reading: dict[str, Any]) -> dict[str, Any]:
    last = {name: value[-1] if isinstance(value, list) else value for name, value in reading.items()}
    return {name: value for name, value in last.items() if value is not None}


def _cutoffs_by_round(work: Work, own: dict[str, Any]) -> dict[str, list[Any]]:
    """Each round keeps the cut-offs that it was read with."""
    readings = [*(_of_last_round(each.calls.keywords) for each in work.read_rounds[1:]), own]
    by_round = {name: [reading.get(name) for reading in readings] for name in PER_FILE}
    return {name: values for name, values in by_round.items() if len(set(values)) > 1}


def _read_retests(runner: Runner, work: Work, sheet: File, reading: dict[str, Any]) -> Work:
    file = work.found.files[0]
    pools = reached(work.latest).calls.result.pools
    own = _as_mapped(work, _of_last_round(reading))
    reading = own | _cutoffs_by_round(work, own)
    sheets = (*work.retest_sheets, named_apart(sheet, [file, *work.retest_sheets]))
    job = runner.start(partial(results.with_retests, file=file, pools=pools, sheets=sheets, reading=reading))
    same = command("decode", [file.name], *results_flags(pools, sheets), reading)
    calls = Step(job, reading, form_of(own), sheets, same)
    return replace(work, rounds=(*work.read_rounds, with_sheets(runner, work, calls)))


def retest_file(runner: Runner, work: Work, sent: Sent) -> Work:
    last = work.unread.files if work.unread else ()
    sheet = last[-1] if last and not sent.files else sent.file()
    return _read_retests(runner, work, sheet, keywords_of(RETESTS, sent.form))


def retest_choice(runner: Runner, work: Work, sent: Sent) -> Work:
    unread = reached(work.unread)
    reading = settled(unread, sent.form, RETESTS)
    return _read_retests(runner, work, unread.files[-1], reading)


def retest_ticks(runner: Runner, work: Work, sent: Sent) -> Work:
    """The ticks become a filled sheet, which the user can keep and the command can read."""
    latest = reached(work.latest)
    wells = reached(latest.sheets.result).wells
    ticks = _ticked(sent.form, wells)
    words = dict.fromkeys(ticks.positive, "pos") | dict.fromkeys(ticks.unknown, "invalid")
    rows: Rows = [["design", "person", "plate", "well", "result"]]
    rows += [
        [work.found.code, each.label, each.plate, each.well, words.get(k, "neg")] for k, each in enumerate(wells, 1)
    ]
    sheet = File(f"ticked-{len(work.read_rounds)}.csv", as_csv(rows))
    return _read_retests(runner, work, sheet, latest.calls.keywords if work.retest_sheets else {})


def undo(runner: Runner, work: Work, sent: Sent) -> Work:
    return replace(work, rounds=work.read_rounds[:-1])
