"""What the templates may use. Jinja escapes all text in them, but for what a task marks as HTML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

from flask import Flask
from jinja2 import StrictUndefined

from fsep_solvers.notices import COMPILING_ONCE

from .. import __version__
from ..exporting.report import CAUTION
from ..model.choices import Blank
from ..model.phrases import counted, headcount, listing
from ..model.sizes import limit
from . import fields
from .chart import chart
from .child import Failure
from .commands import retest_command
from .downloads import downloads, purpose
from .examples import EXAMPLES
from .forms import Field, in_percent
from .steps.results import ticks_of
from .work import START

MOST_ROWS = 10_000  # Of a table of people.
ADVICE = re.compile(r"\. Use (--| without).*", re.DOTALL)


def _doubt(failure: Failure) -> str:
    """The message without its advice on flags, where the page has choices in their place."""
    return ADVICE.sub("", failure.message) if failure.choices else failure.message


def _choice_words(keywords: dict[str, Any], words: str, specs: Iterable[Field]) -> str:
    """A choice that has no words of its own is told by what it sets."""
    labels = {spec.name: spec.label for spec in specs}
    settings = (
        labels[name] if value is True or isinstance(value, Blank) else f"{labels[name]}: {value or 'none'}"
        for name, value in keywords.items()
        if name in labels
    )
    return words or "; ".join(settings)


def _sentence(text: str) -> str:
    """A file's name at its start keeps its case.

    >>> _sentence("pick an aim"), _sentence("a.csv: row 2: no id")
    ('Pick an aim.', 'a.csv: row 2: no id.')
    """
    first = text[:1].upper() if re.match(r"[a-z]+ (?![^:]*\.\w+:)", text) else text[:1]
    return first + text[1:] + ("" if text.endswith((".", "?")) else ".")


def set_up_templates(app: Flask, size_of: Callable[[str, str], str]) -> None:
    jinja = app.jinja_env
    jinja.undefined = StrictUndefined
    jinja.trim_blocks = jinja.lstrip_blocks = True
    jinja.filters |= {
        "choice_words": _choice_words,
        "counted": counted,
        "doubt": _doubt,
        "headcount": headcount,
        "in_page_words": fields.in_page_words,
        "in_percent": in_percent,
        "listing": listing,
        "purpose": purpose,
        "sentence": _sentence,
    }
    jinja.tests["blank"] = lambda value: isinstance(value, Blank)
    jinja.globals |= {
        "CAUTION": CAUTION,
        "COMPILING_ONCE": COMPILING_ONCE,
        "EXAMPLES": EXAMPLES,
        "MOST_ROWS": MOST_ROWS,
        "START": START,
        "VERSION": __version__,
        "chart": chart,
        "downloads": downloads,
        "fields": fields,
        "limit": limit,
        "retest_command": retest_command,
        "size_of": size_of,
        "ticks_of": ticks_of,
    }
