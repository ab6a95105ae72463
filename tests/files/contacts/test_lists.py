import math

import pytest
from pytest import approx

import fsep
from support import example, shared


def test_workplace_data():
    instance = fsep.load_instance(shared("data/workplace_InVS_tij.dat.zip"), rate=0.25)
    assert (len(instance.people), len(instance.edges)) == (92, 755)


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
