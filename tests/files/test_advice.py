"""A refusal's advice leads to the right reading."""

import io
import math
import zipfile

import pytest

import fsep
from advice import edges, follow, groups, refusal
from fsep.model.choices import Blank
from spreadsheets import Page, ods

HOUR = round(1 - math.exp(-1), 6)
TWO_HOURS = round(1 - math.exp(-2), 6)
CLASSES = "id,school,class\n1,N,A\n2,N,A\n3,N,B\n4,S,A\n5,S,B\n"
CLUBS = "id,class,school,club\n1,A,N,x\n2,A,N,y\n3,B,N,y\n4,A,S,y\n5,B,S,z\n6,B,S,z\n"
BINARY = ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n"
GRID = ",1,2\nA,x,y\nB,z,\n"


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


ROSTERS = [
    (CLASSES, {}, ["one name"], {"1 2 3", "4 5", "1 2"}),
    (CLASSES, {}, ["one group"], {"1 2 3", "4 5", "1 2 4", "3 5"}),
    (CLASSES, {}, ["'class' is not"], {"1 2 3", "4 5"}),
    # The classes go inside the schools though they stand first, and the clubs stay whole.
    (CLUBS, {}, ["one name", "one group"], {"1 2 3", "4 5 6", "1 2", "5 6", "2 3 4"}),
    ("61\t2A\tF\n40\t2A\tM\n73\t2B\tF\n31\t2B\tM\n", {"rate": 1}, ["a person", "'group2' is not"], {"61 40", "73 31"}),
    ("id,eyes,hair,home\na,x,x,h\nb,x,y,h\nc,y,x,g\nd,y,y,g\n", {}, ["only those"], {"a b", "c d"}),
    ("ann,Class A\nbo,Class B\ncy,Class B\n", {}, ["a person"], {"bo cy"}),
    ("a,h1\nb,h2\nc,h2\n", {"groups": "2"}, ["a person"], {"b c"}),
    ("student id,class,name\n7,a,Ann\n7,b,Bo\n8,a,Cy\n", {}, ["'name' has the ids", "'student id' is not"], {"Ann Cy"}),
    ("a,h1\nb,h1\nc,h2\n", {}, ["a person"], {"a b"}),
    ("Lee,Ann\nWu,Bo\nRay,Cy\n", {}, ["a person"], set()),
    ("a,h1\nb,h1\na,h2\nc,h2\n", {}, ["a person"], {"a b", "a c"}),
    ("name,club\nann,x\nbo,x\nann,y\ncy,y\n", {}, ["each person and group"], {"ann bo", "ann cy"}),
    ("id,home\n1,a\n2,a\n1,b\n2,b\n", {}, ["start again"], {"a-1 a-2", "b-1 b-2"}),
    ("class,student id\na,1\na,2\nb,1\nb,2\n", {}, ["start again"], {"a-1 a-2", "b-1 b-2"}),
    ("name,tube,home\nann,t1,h\nann,t2,h\nbo,t3,g\n", {}, ["'tube' has the ids"], {"t1 t2"}),
    ("nr,patient id,ward\n1,a,x\n2,b,x\n3,a,y\n4,c,y\n", {}, ["each person and group"], {"a b", "a c"}),
    ("who,what,colour\nann,student,red\nbo,aide,blue\ncy,cook,blue\n", {}, ["row 1"], {"bo cy"}),
    ("who,what,colour\nstudent,job,colour2\nbo,aide,blue\ncy,cook,blue\n", {}, ["row 2"], {"bo cy"}),
    ("% bip unweighted\n1 1\n2 1\n2 2\n3 2\n", {}, ["a person and a group"], {"1 2", "2 3"}),
    (GRID, {"nested": True}, ["--kind plate"], set()),
    (zipped(north="id,home\na,1\nb,1\n", south="id\nc\n"), {}, ["north"], {"a b"}),
    (ods(Page([["id", "home"], ["a", 1], ["b", 1]], "May 2"), Page([["x", 1], ["y", 2]])), {}, ["May"], {"a b"}),
]
CONTACTS = [
    (BINARY, {}, ["alike"], {"a b": 0.25, "b c": 0.25}),
    (BINARY, {}, ["certain"], {"a b": 1, "b c": 1}),
    (BINARY, {"rate": 1}, ["alike"], {"a b": 0.25, "b c": 0.25}),
    (",a,b\na,0,1\nb,0,0\n", {}, ["either way"], {"a b": 0.25}),
    (",a,b\na,0,7200\nb,7200,0\n", {}, ["seconds of"], {"a b": TWO_HOURS}),
    ("1 2\n1 3\n", {}, ["two people"], {"1 2": 0.25, "1 3": 0.25}),
    ("1 2\n3 4\n", {}, ["two people"], {"1 2": 0.25, "3 4": 0.25}),
    ("ann,bo\nbo,cy\n", {}, ["two people"], {"ann bo": 0.25, "bo cy": 0.25}),
    ("name,friend\nann,bo\nann,cy\nbo,cy\n", {}, ["two people"], {"ann bo": 0.25, "ann cy": 0.25, "bo cy": 0.25}),
    ("% sym unweighted\n1 2\n2 3\n", {}, ["alike"], {"1 2": 0.25, "2 3": 0.25}),
    ("% sym unweighted\n1 2\n1 2\n", {}, ["one event"], {"1 2": TWO_HOURS}),
    ("name1,name2,hours\nx,y,1\n", {}, ["riskier"], {"x y": HOUR}),
    ("name1,name2,hours\nx,y,1\n", {}, ["alike"], {"x y": 0.25}),
    ("from,to,day,strength\nx,y,3,0.5\n", {}, ["'strength'", "probabilities"], {"x y": 0.5}),
    ("from,to,p\nx,y,0.5\n", {"rate": 1}, ["are probabilities"], {"x y": 0.5}),
    ("1,1,2,9\n2,1,2,8\n", {"columns": "t,i,j"}, ["riskier", "--event-seconds"], {"1 2": TWO_HOURS}),
    ("t,i,j\n0,x,y\n300,x,y\n", {"rate": 1}, ["--event-seconds"], {"x y": TWO_HOURS}),
    ("1 2 900\n1 2 905\n", {"rate": 1}, ["and a time", "--event-seconds"], {"1 2": TWO_HOURS}),
    ("h1,m1,h2,m2,p\nA,1,B,1,0.5\n", {}, ["one id"], {"A-1 B-1": 0.5}),
    ("id,from,to\n1,x,y\n2,y,z\n", {}, ["a contact", "alike"], {"x y": 0.25, "y z": 0.25}),
    ("*Vertices 2\n*Edges\n1 2\n", {}, ["alike"], {"1 2": 0.25}),
    ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", {}, ["alike"], {"1 2": 0.25}),
    (
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 q 0.5 ] ]",
        {},
        ["'q'", "probabilities"],
        {"1 2": 0.5},
    ),
]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "input"

    return save


def named(cases):
    return [f"{k}-{picks[0]}" for k, (_, _, picks, _) in enumerate(cases)]


@pytest.mark.parametrize(("content", "reading", "picks", "right"), ROSTERS, ids=named(ROSTERS))
def test_advice_on_rosters(saved, content, reading, picks, right):
    assert groups(follow(saved(content), *picks, **reading)) == right


@pytest.mark.parametrize(("content", "reading", "picks", "right"), CONTACTS, ids=named(CONTACTS))
def test_advice_on_contacts(saved, content, reading, picks, right):
    assert edges(follow(saved(content), *picks, **reading)) == right


@pytest.mark.parametrize(("content", "reading", "picks", "right"), ROSTERS + CONTACTS, ids=named(ROSTERS + CONTACTS))
def test_no_choice_brings_the_same_refusal_back(saved, content, reading, picks, right):
    path = saved(content)
    first = refusal(path, **reading)
    assert first.choices
    for _, keywords in first.choices:
        answer = {name: 1 if isinstance(value, Blank) else value for name, value in keywords.items()}
        if isinstance(keywords.get("source"), Blank):
            answer = {"source": "1", "target": "2"}
        try:
            fsep.load_instance(path, **reading | answer)
        except fsep.InputError as error:
            assert str(error) != str(first)
