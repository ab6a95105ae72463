"""Rosters, contact data and JSON instances as people really save them."""

import gzip
import json
import math
import zipfile

import networkx as nx
import openpyxl
import pytest
from pytest import approx

import fsep
from support import example, shared

ROSTER = "id,site,home\n007,Nord,h1\nNA,Nord,h1\n1E5,Nord,h2\nZoé,Süd,h3\n7,Süd,h3\n"
EDGES = "source,target,p\n007,NA,0.25\nNA,Zoé,0.5\n"


@pytest.fixture
def load(tmp_path):
    def read(content, name="input.csv", **reading):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return fsep.load_instance(tmp_path / name, **reading)

    return read


def clusters(instance):
    return [formation["clusters"] for formation in instance.to_dict()["formations"]]


SAVED_AS = {
    "plain": lambda text: text,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "semicolons": lambda text: text.replace(",", ";").replace("0.", "0,"),
    "declared": lambda text: "sep=|\n" + text.replace(",", "|"),
    "title": lambda text: "Autumn screening\n\n" + text,
    "padded title": lambda text: "Autumn screening,,\n,,\n" + text,
    "blank rows": lambda text: text.replace("\n", "\r\n,,\r\n\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(",", " , ").replace("\n", "\xa0\n"),
    "header case": lambda text: text.split("\n")[0].upper() + text[text.index("\n") :],
    "empty columns": lambda text: "".join(f",{line},\n" for line in text.splitlines()),
    "two header rows": lambda text: "Autumn,Screening,Round\n" + text,
    "total": lambda text: text + "Total,,5\n",
    "decomposed accents": lambda text: text.replace("é", "e\u0301", 1).replace("ü", "u\u0308", 1),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_tables_read_the_same_however_saved(load, form):
    roster = load(SAVED_AS[form](ROSTER))
    assert roster.people == ["007", "NA", "1E5", "Zoé", "7"] and roster.is_tree
    assert clusters(roster)[:2] == [[["007", "NA", "1E5"], ["Zoé", "7"]], [["007", "NA"], ["1E5"], ["Zoé", "7"]]]
    assert load(SAVED_AS[form](EDGES)).to_dict()["edges"] == [["007", "NA", 0.25], ["NA", "Zoé", 0.5]]
    assert (form == "cp1252") == any("Windows-1252" in note for note in roster.notes)


def test_xlsx(load, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Autumn"], [], ["id", "home"], [7, 1], ["NA", 1.0], [12, None]]:
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(tmp_path / "r.xlsx")
    assert clusters(fsep.load_instance(tmp_path / "r.xlsx"))[0] == [["007", "NA"], ["12"]]
    with pytest.raises(fsep.InputError, match="damaged"):
        load((tmp_path / "r.xlsx").read_bytes()[:-200] + b"xl/workbook", "cut.xlsx")


def test_a_workbooks_only_table_is_found_and_several_are_never_guessed_between(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "r.xlsx"
    book.active["A1"], book.active["A2"] = "Read me", "Exported in May"

    def add(title, *people):
        sheet = book.create_sheet(title)
        for row in [["id", "home"], *([person, title] for person in people)]:
            sheet.append(row)
        book.save(path)

    add("North", "a", "b")
    assert fsep.load_instance(path).people == ["a", "b"]
    add("South", "c", "d")
    with pytest.raises(fsep.InputError, match="'North', 'South'; choose one with --sheet"):
        fsep.load_instance(path)
    assert fsep.load_instance(path, sheet="south").people == ["c", "d"]


def test_one_name_in_two_schools_is_never_merged_silently(load):
    text = "id,school,class\n1,N,A\n2,N,A\n3,N,B\n4,S,A\n5,S,B\n"
    with pytest.raises(fsep.InputError, match=r"rows 2 and 5: class 'A'.*--nested.*--crossing"):
        load(text)
    for nested in (load(text, nested=True), load(text, groups="school,school/class")):
        assert nested.is_tree and clusters(nested)[1] == [["1", "2"], ["3"], ["4"], ["5"]]
    crossing = load(text, crossing=True)
    assert not crossing.is_tree and clusters(crossing)[1] == [["1", "2", "4"], ["3", "5"]]


def test_roster_flags(load):
    assert [f.p for f in load(ROSTER, groups="site=0.1,home=0.6").formations] == approx([0.1, 0.6, 0.3])
    assert len(load(ROSTER, groups="home", no_alone=True).formations) == 1
    assert load("home,member\na,1\na,2\nb,1\n", id="home+member", groups="home").people == ["a-1", "a-2", "b-1"]
    assert clusters(load("name\nAnn Lee\nBo Wu\nCy Ray\n")) == [[["Ann Lee"], ["Bo Wu"], ["Cy Ray"]]]


def test_events_and_durations(load):
    events = "".join(f"{1000 + 20 * k} {1 + k % 3} {1 + (k + 1) % 3}\r\n" for k in range(30))
    assert [p for *_, p in load(events, "e.dat", rate=2).edges] == approx([1 - math.exp(-2 * 200 / 3600)] * 3)
    assert load(events, "e.dat", rate=2, event_seconds=360).edges[0][2] == approx(1 - math.exp(-2))
    assert load("from,to,minutes\na,b,30\nb,a,30\n", rate=0.5).edges == [(0, 1, approx(1 - math.exp(-0.5)))]
    assert load("1 2 90000\n", columns="i,j,w", unit="hours", rate=1).edges[0][2] < 1
    assert load("20 1 2\n40 2 3\n", columns="t,i,j", rate=1).people == ["1", "2", "3"]


def test_compound_ids(load):
    text = "h1,m1,h2,m2,duration\nA,1,A,2,20\nB,1,B,2,40\n"
    options = {"rate": 1, "unit": "seconds"}
    assert load(text, source="h1+m1", target="h2+m2", **options).people == ["A-1", "A-2", "B-1", "B-2"]
    assert any("--source h1+m1" in note for note in load(text, source="m1", target="m2", **options).notes)


def test_kenyan_households():
    path = shared("data/scc2034_household_contact_dataset.zip")
    instance = fsep.load_instance(path, member="within", source="h1+m1", target="h2+m2", unit="seconds", rate=0.1)
    assert (len(instance.people), len(instance.edges)) == (75, 515)


@pytest.mark.parametrize("text", ["0 0.3 0.5\n0.3 0 0\n0.5 0 0\n", ",1,2,3\n1,0,0.3,0.5\n2,0.3,0,0\n3,0.5,0,0\n"])
def test_the_papers_matrix(load, text):
    assert load(text).edges == fsep.load_instance(example("paper-3")).edges


@pytest.mark.parametrize("form", ["graphml", "gexf", "gml"])
def test_graph_files_plain_and_packed(load, tmp_path, form):
    graph = nx.Graph([("a", "b", {"weight": 2.0})])
    graph.add_node("alone")
    getattr(nx, f"write_{form}")(graph, tmp_path / "g")
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        archive.write(tmp_path / "g", "folder/g")
        archive.writestr("__MACOSX/._g", "junk")
    for name in ("g", "g.zip"):
        instance = fsep.load_instance(tmp_path / name, rate=0.5, unit="hours")
        assert instance.to_dict() == {"people": ["a", "b", "alone"], "edges": [["a", "b", approx(1 - math.exp(-1))]]}
    with pytest.raises(fsep.InputError, match="cut off"):
        load((tmp_path / "g").read_bytes()[:-15], rate=0.5, unit="hours")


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
    ("007\n008\n009\n", [], "looks like a person"),
    (gzip.compress(ROSTER.encode())[:-9], [], "cut off"),
]


@pytest.mark.parametrize(("content", "flags", "cause"), BAD, ids=[cause for *_, cause in BAD])
def test_bad_input_names_the_file_and_the_cause(cli, tmp_path, content, flags, cause):
    (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
    run = cli("design", "input", "--json", *flags, code=2)
    assert run.err.startswith("fsep: input: ") and cause in run.err and run.err.count("\n") == 1
    assert list(run.json) == ["error"]


def test_one_and_quoted_one_are_one_person():
    assert fsep.load_instance({"sets": [[1], ["1"], ["1", 2]]}).to_dict() == {"people": [1, 2], "sets": [[1], [1, 2]]}


def test_saved_instances_open_whole(tmp_path):
    data = example("paper-3") | {"patient_zero": {"1": 2.0, "3": 1.0}}
    fsep.save_instance(data, tmp_path / "i.json")
    assert fsep.load_instance(tmp_path / "i.json").to_dict() | {"description": data["description"]} == data


@pytest.mark.parametrize(
    ("what", "content"),
    [
        ("bytes in a file", ROSTER * 3),
        ("bytes once unpacked", gzip.compress(b" " * 1000, mtime=0)),
        ("people", json.dumps({"sets": [list(range(101))]})),
        ("candidate sets", json.dumps({"sets": [[i] for i in range(101)]})),
        ("cells in a table", "id,a\n" + "".join(f"{i},1\n" for i in range(101))),
    ],
)
def test_limits_on_size(load, monkeypatch, what, content):
    monkeypatch.setitem(fsep.model.sizes.LIMITS, what, 100)
    with pytest.raises(fsep.InputError, match=f"past the limit of 100 {what}"):
        load(content)


def test_too_many_introductions_are_refused_before_listing():
    with pytest.raises(fsep.InputError, match="past the limit"):
        fsep.design({"formations": [{"p": 1, "clusters": [[i] for i in range(500)]}]}, introductions=5)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "d.json").write_text("old")
    with pytest.raises(RuntimeError), fsep.files.text.replacing(tmp_path / "d.json") as stream:
        stream.write(b"half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
