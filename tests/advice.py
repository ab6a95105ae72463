"""Following a refusal's advice, as a user would."""

import shlex

import pytest

import fsep
from fsep.cli.parser import build
from fsep.files.reading import READING
from fsep.model.choices import Blank, typed

ANSWERS = {"P": 0.25, "R": 1.0, "S": 3600.0}


def refusal(path, **reading):
    with pytest.raises(fsep.InputError) as caught:
        fsep.load_instance(path, **reading)
    return caught.value


def follow(path, *picks, **reading):
    """At each refusal, type the flags that the message gives for the choice with these words. Return the instance."""
    for pick in picks:
        error = refusal(path, **reading)
        (keywords,) = [keywords for words, keywords in error.choices if pick in f"{typed(keywords)} {words}"]
        kept = {name: value for name, value in keywords.items() if value is not None}
        for name, value in kept.items():
            assert typed({name: value}) in str(error) or (f"--{name}" in str(error) and value in str(error))
        filled = {
            name: ANSWERS[value.placeholder] if isinstance(value, Blank) else value for name, value in kept.items()
        }
        parsed = vars(build().parse_args(["info", "file", *shlex.split(typed(filled))]))
        reading |= dict.fromkeys(keywords) | {name: parsed[name] for name in READING if name in kept}
    return fsep.load_instance(path, **reading)


def groups(instance):
    """All the clusters of two or more people, each as one string."""
    formations = instance.formations + instance.groupings
    return {" ".join(map(str, instance.labels(c))) for each in formations for c in each.clusters if len(c) > 1}


def edges(instance):
    return {" ".join(sorted(map(str, instance.labels((i, j))))): round(p, 6) for i, j, p in instance.edges}


def said(instance):
    return " ".join(instance.notes)
