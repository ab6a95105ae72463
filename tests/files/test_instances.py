import gzip
import json
import math

import pytest

from support import ROSTER


def formations(*entries):
    return json.dumps({"people": [1, 2, 3], "formations": [{"p": p, "clusters": c} for p, c in entries]})


BAD = [
    (formations((1, [[1, 2], [2, 3]])), [], "formation 1: clusters 1 and 2 overlap: both hold 2"),
    (formations((1, [[1, 2]])), [], "missing from every cluster: 3"),
    (formations((1, [[1, 2, 3, 4]])), [], "'4', an unknown label"),
    (formations((1.5, [[1, 2, 3]])), [], "1.5 is out of range"),
    (formations((math.nan, [[1, 2, 3]])), [], "nan is out of range"),
    (formations((0.5, [[1, 2, 3]])), [], "sum to 0.5, not 1"),
    (formations((1, [[1, 2, 3]])), ["--level", 2], "from 1 to 1"),
    (formations((1, [[1, 2, 3]]))[:40], [], "cut off"),
    ("", [], "empty"),
    ("[" * 100_000, [], "nested too deeply"),
    ('{"sets": [[1]], "sets": [[2]]}', [], "given twice"),
    ('{"sets": [[1.5]]}', [], "neither a string nor an integer"),
    ('{"sets": [[true]]}', [], "neither a string nor an integer"),
    ('{"sets": [1, 2]}', [], "must be a list"),
    ('{"sets": []}', [], "empty"),
    ('{"people": [1, "1"], "sets": [[1]]}', [], "twice"),
    ('{"sets": [[1]]}', ["--risk", 0.1], "no probabilities"),
    ('{"edges": [[1, 2, 0.5]]}', ["--rate", 1], "--rate does not apply"),
    ('{"edges": [[1, 2, -0.5]]}', [], "edge 1 (1, 2): the probability -0.5 is out of range"),
    ('{"edges": [[1, 2, 0.5], [2, 1, 0.4]]}', [], "edges 1 and 2 both join"),
    ('{"edges": [[1, 2, 0.5]], "patientzero": {}}', [], "unknown key"),
    ('{"edges": [[1, 2, 0.5]], "patient_zero": {"9": 1}}', [], "unknown label"),
    ("id,home\na,1\nb,1\na,2\n", [], "'a' in rows 2, 4"),
    ("id,home\na,1\n,1\n", [], "row 3 has no id"),
    ("id,home\na,1\nb,1,x\nc,2\n", [], "row 3 has 3 cells"),
    ('id,home\na,"1\nb,1\n', [], "never closed"),
    ("a,h1\nb,h1\nc,h2\n", [], "not a header"),
    (ROSTER, ["--groups", "street"], "no column 'street'"),
    (ROSTER, ["--groups", "site=0.7,home=0.6"], "sum to 1.3"),
    ("20 1 2\n40 2 3\n", ["--rate", 1], "--columns t,i,j or --columns i,j,w"),
    ("20 1 2\n40 2 3\n", ["--columns", "t,i,j"], "--rate"),
    ("source,target,weight\na,b,0.5\n", [], "--unit probability"),
    ("source,target,duration\na,b,40\n", ["--rate", 1], "--unit seconds"),
    ("source,target,hours\na,b,0.5\n", [], "--rate"),
    ("source,target,p\na,b,40\n", [], "row 2: the probability 40 is out of range"),
    ("source;target;seconds\na;b;1,200\n", ["--rate", 1], "could be 1.2 or 1200"),
    ("0,0.3\n0.4,0\n", [], "not symmetric"),
    ("id,home\nЖюд,1\n".encode("cp1251"), [], "line 2 is not UTF-8 text; name its code page with --encoding"),
    ("007,a\n008,a\n009,b\n", [], "looks like a person"),
    (gzip.compress(ROSTER.encode())[:-9], [], "cut off"),
]


@pytest.mark.parametrize(("content", "flags", "cause"), BAD, ids=[cause for *_, cause in BAD])
def test_bad_input_names_the_file_and_the_cause(cli, tmp_path, content, flags, cause):
    (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
    run = cli("design", "input", "--json", *flags, code=2)
    assert run.err.startswith("fsep: input: ") and cause in run.err and run.err.count("\n") == 1
    assert list(run.json) == ["error"]


@pytest.mark.parametrize("reading", [{"sheet": "a"}, {"member": "other"}, {"kind": "roster"}])
def test_a_reading_flag_that_means_nothing_here_is_noted(load, reading):
    (note,) = load('{"sets": [[1]]}', **reading).notes
    assert note.startswith(f"--{next(iter(reading))} is not used")
