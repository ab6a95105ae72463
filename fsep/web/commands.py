"""The commands that do what the page does, on the files as the user named or downloaded them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..api.using import PoolResults
from ..model.choices import shell_word, typed
from .files import File
from .work import Work


def command(name: str, files: Iterable[str], *keywords: Mapping[str, Any]) -> str:
    """
    >>> command("info", ["May 2.csv"], {"groups": "home"})
    'fsep info "May 2.csv" --groups home'
    """
    words = ["fsep", name, *map(shell_word, files), *(typed(dict(each)) for each in keywords)]
    return " ".join(filter(None, words))


def results_flags(pools: PoolResults, sheets: Iterable[File] = ()) -> list[dict[str, str]]:
    flags = [{"positive": ",".join(map(str, pools.positive)) or "none"}]
    if pools.unknown:
        flags.append({"unknown": ",".join(map(str, pools.unknown))})
    return flags + [{"retests": sheet.name} for sheet in sheets]


def retest_command(work: Work) -> str:
    """What writes the sheets of the retests that are due."""
    assert work.latest
    calls, sheets = work.latest
    reading = calls.keywords if work.retest_sheets else {}
    flags = results_flags(calls.result.pools, work.retest_sheets)
    folder = {"to": f"retests-{len(work.read_rounds)}"}
    return command("export", [work.found.files[0].name], *flags, reading, sheets.keywords, folder)
