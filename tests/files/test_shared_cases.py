"""The outside cases of rosters and contacts. Each kind has a test on a file of our own too."""

import pytest

from advice import edges, follow, groups, said
from support import shared

HOURS = {"unit": "hours", "rate": 0.1}
CASES = [
    ("merged.xlsx", {}, [], 6, {"p1 p2 p3", "p4 p5 p6"}, "merged"),
    ("formula.xlsx", {}, [], 8, None, "formulas with no saved value"),
    ("hidden.xlsx", {}, [], 8, None, "hidden row"),
    ("ids.xlsx", {}, [], 5, {"S-0007 2024-03-01", "1.234567890123457e+18 1.1"}, "15 digits"),
    ("na_group.csv", {}, [], 7, {"p1 p2", "p4 p5"}, "'NA'"),
    ("headerless_roster.txt", {"rate": 1}, ["a person", "'group2' is not"], 7, {"611 402 735", "318 940 57"}, ""),
    ("role_student.csv", {"id": "sourcedId", "groups": "homeroom"}, [], 4, {"u1 u2", "u3 u4"}, "'role'"),
    ("enrolment_long.csv", {}, [], 5, {"u1 u2 u3", "u1 u4 u5"}, "2 overlapping groups"),
    ("enrolment_as_people.csv", {}, [], 2, set(), "'userSourcedId'"),
    ("plate_grid.csv", {}, [], 12, set(), "each keeping its well"),
    ("sis_extra_columns.csv", {}, ["one name"], 8, {"1 2 3 4", "5 6 7 8", "1 2", "3 4", "5 6", "7 8"}, "'Middle Name'"),
    ("binary_adjacency.csv", {}, ["alike"], 4, {"a b": 0.25, "b c": 0.25, "c d": 0.25}, ""),
    ("header_as_people.csv", {"columns": "i,j", "rate": 1}, [], 4, None, "is the header"),
    ("long_comments.mtx", {"columns": "i,j", "rate": 1}, [], 3, None, "2 pairs"),
    ("exponent.gml", {}, [], 3, {"Ann Bob": 0.00001, "Bob Cy": 0.4}, ""),
    ("nested.graphml", {"rate": 0.1}, [], 4, {"a b": 0.393469, "c d": 0.393469}, "'home'"),
    ("two.graphml", {"rate": 0.1}, [], 4, {"a b": 0.393469, "c d": 0.393469}, "several graphs"),
    ("named_nodes.graphml", {}, [], 3, {"Ann Bob": 0.3, "Bob Cy": 0.4}, ""),
    ("mutual.gexf", HOURS, [], 3, {"0 17": 0.393469, "0 1": 0.393469}, "opposite directed edges"),
    ("omit.gexf", HOURS, [], 3, {"0 17": 0.393469, "0 1": 0.095163}, "default"),
    ("step_distance.csv", {"columns": "t,i,j", "rate": 0.1}, ["--event-seconds"], 4, None, "the column 4"),
    ("elapsed_time.csv", {"weight": "contact_time", "unit": "seconds", "rate": 0.1}, [], 4, None, "looks like a clock"),
    ("zero_weights.txt", {"columns": "i,j,w", **HOURS}, [], 4, {"1 2": 0.095163, "3 4": 0.095163}, "Left out 4"),
    ("two_column_edges.txt", {}, ["alike"], 4, None, "5 pairs"),
    ("named_edges.csv", {}, ["alike"], 4, None, "4 pairs"),
    ("pajek.net", {}, ["alike"], 4, {"a b": 0.25, "b c": 0.25, "c d": 0.25}, ""),
]


@pytest.mark.parametrize(("name", "reading", "picks", "people", "right", "note"), CASES, ids=[c[0] for c in CASES])
def test_case(name, reading, picks, people, right, note):
    instance = follow(shared(f"cases/files/{name}"), *picks, **reading)
    assert len(instance.people) == people and note in said(instance)
    assert right in (None, edges(instance) if instance.kind == "edges" else groups(instance))
