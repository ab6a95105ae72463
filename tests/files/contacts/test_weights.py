import networkx as nx
import pytest

import fsep
from advice import edges, said


def test_one_probability_for_all_edges(load):
    instance = load("from,to,hours\na,b,3\nb,a,1\nb,c,0\n", edge_probability=0.2)
    assert edges(instance) == {"a b": 0.2} and instance.people == ["a", "b", "c"]
    assert "whatever its weight" in said(instance) and "Left out 1 pair of weight 0" in said(instance)
    assert edges(fsep.load_instance(nx.path_graph(3), edge_probability=0.2)) == {"0 1": 0.2, "1 2": 0.2}


@pytest.mark.parametrize("reading", [{"edge_probability": p} for p in (0, 2, float("nan"), "a")] + [{"rate": 1}])
def test_a_bad_edge_probability(load, reading):
    with pytest.raises(fsep.InputError, match="--edge-probability"):
        load("from,to\na,b\n", **{"edge_probability": 0.2} | reading)


def test_how_the_two_directions_are_joined_is_said(load):
    assert "the times of the two are added" in said(load("from,to,hours\na,b,1\nb,a,2\n", rate=1))
    assert "listed twice, halve --rate" in said(load("from,to,hours\na,b,1\nb,a,1\n", rate=1))


def test_unused_columns_and_doubtful_people_are_named(load):
    notes = said(load("from,to,metres,p\na,NA,3,0.5\n"))
    assert "Not used: the column 'metres'." in notes and "may be a missing value: 'NA'" in notes


def test_a_clock_among_the_weights_is_told_from_sorted_weights(load):
    reading = {"unit": "seconds", "rate": 1}
    assert "looks like a clock" in said(load("i,j,w\na,b,20\na,b,40\nb,c,60\n", **reading))
    assert "clock" not in said(load("i,j,w\na,b,20\na,c,40\nb,c,60\n", **reading))


@pytest.mark.parametrize(
    "text", [",a,b\na,1,0.5\nb,0.5,1\n", '"a","b"\n"a",NA,0.5\n"b",0.5,NA\n', ",a,b\na,,0.5\nb,,\n"]
)
def test_a_labelled_matrix_whatever_its_diagonal(load, text):
    assert edges(load(text)) == {"a b": 0.5}


def test_a_matrixs_columns_are_found_by_name(load):
    assert edges(load(",C,A,B\na,0,0,0.5\nb,0.25,0.5,0\nc,0,0,0.25\n")) == {"a b": 0.5, "b c": 0.25}
    with pytest.raises(fsep.InputError, match="one lacks 'age'"):
        load("id,x,y,z,age\nx,0,1,0,30\ny,1,0,0,41\nz,0,0,0,9\n")


def test_one_person_spelt_in_two_ways_is_pointed_out(load):
    assert "'Ann' and 'ann' are taken for two people" in said(load("from,to,p\nAnn,bo,0.5\nann,cy,0.5\n"))
