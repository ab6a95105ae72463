import bz2
import gzip
import io
import random
import tarfile

import networkx as nx
import pytest

import fsep
from advice import edges, said

CHANCES = {"unit": "probability"}
MTX = "%%MatrixMarket matrix "
PATH = {"1 2": 0.5, "2 3": 0.25}
SAME_PATH = {
    "snap": "# Undirected graph: x.txt\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\tWeight\n1\t2\t0.5\n2\t3\t0.25\n",
    "snap with a header": "# Nodes: 3\nfrom to w\n1 2 0.5\n2 3 0.25\n",
    "konect": "% sym posweighted\n% 2 3 3\n1 2 .5 \n2 3 .25 \n",
    "konect with commas": "% sym posweighted\n1,2,.5\n2,3,.25\n",
    "networkx": "1 2 {'weight': 0.5}\n2 3 {'kind': 'a', 'weight': np.float64(0.25)}\n",
    "coordinates": MTX + "coordinate real symmetric\n" + "% a b\n" * 40 + "3 3 2\n2 1 5e-1\n3 2 0.25\n",
    "mirrored": MTX + "coordinate real general\n3 3 4\n2 1 .5\n1 2 .5\n3 2 .25\n2 3 .25\n",
    "array": MTX + "array real general\n3 3\n0\n.5\n0\n.5\n0\n.25\n0\n.25\n0\n",
    "triangle": MTX + "array real symmetric\n3 3\n0\n.5\n0\n0\n.25\n0\n",
    "pajek": "% by hand\n*Network x\n*Vertices 3\n*Arcs\n1 2 0.5 c Blue\n*Edges\n2 3 0.25\n"
    "*Partition p\n*Vertices 3\n1\n1\n2\n",
    "pajek matrix": "*vertices 3\n*matrix\n0 .5 0\n.5 0 .25\n0 .25 0\n",
}


@pytest.mark.parametrize("form", SAME_PATH)
@pytest.mark.parametrize("saved", [str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-16")])
def test_each_format_gives_the_same_path(load, form, saved):
    instance = load(saved(SAME_PATH[form]), **CHANCES)
    assert instance.people == ["1", "2", "3"] and edges(instance) == PATH


@pytest.mark.parametrize(
    "text",
    ["% sym unweighted\n% 1 4 4\n1 2\n", MTX + "coordinate pattern general\n4 4 1\n1 2\n", "*Vertices 4\n*Arcs\n1 2\n"],
)
def test_people_with_no_contacts_are_kept(load, text):
    instance = load(text, edge_probability=0.1)
    assert instance.people == ["1", "2", "3", "4"] and edges(instance) == {"1 2": 0.1}


def test_snap_says_what_its_header_counts_and_the_rows_lack(load):
    instance = load("# Nodes: 3 Edges: 5\n0 1\n1 0\n", edge_probability=0.1)
    assert edges(instance) == {"0 1": 0.1}
    assert "1 person more" in said(instance) and "cut off" in said(instance) and "each is one edge" in said(instance)


def test_konect_events_are_timed_by_their_last_column(load):
    assert edges(load("% sym positive\n1 2 1 100\n1 2 1 120\n", rate=90)) == {"1 2": 0.632121}


def test_pajek_labels_lists_and_default_weights(load):
    text = '*Vertices 4\n1 "Ann  Lee" 0.1 0.2\n2 Bo\n3 "Cy"\n4 "*Di"\n*Edgeslist\n1 2 3\n*Edges\n3 4 2\n'
    instance = load(text, unit="hours", rate=1)
    assert edges(instance) == {"Ann Lee Bo": 0.632121, "Ann Lee Cy": 0.632121, "*Di Cy": 0.864665}
    assert "2 edges with no weight" in said(instance)


@pytest.mark.parametrize("form", ["pajek", "graphml", "gexf", "gml"])
def test_random_graphs_that_networkx_writes_come_back(tmp_path, form):
    rng = random.Random(2)
    for seed in range(5):
        graph = nx.relabel_nodes(nx.gnm_random_graph(9, 12, seed), "person {}".format)
        nx.set_edge_attributes(graph, {edge: rng.choice([1e-5, 0.3, 1.0]) for edge in graph.edges}, "weight")
        getattr(nx, f"write_{form}")(graph, tmp_path / "g")
        instance = fsep.load_instance(tmp_path / "g", **CHANCES)
        assert instance.people == list(graph) and edges(instance) == edges(fsep.load_instance(graph, weight="weight"))


def test_konects_own_archive(load):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:bz2") as archive:
        for name, text in {"x/README.x": "Read me", "x/out.x": SAME_PATH["konect"]}.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    instance = load(packed.getvalue(), member="out", **CHANCES)
    assert edges(instance) == PATH and instance.notes[0] == "Read only 'x/out.x' of the archive."


@pytest.mark.parametrize("pack", [bz2.compress, gzip.compress])
def test_packed_lists_are_limited(load, monkeypatch, pack):
    monkeypatch.setitem(fsep.model.sizes.LIMITS, "bytes once unpacked", 10_000)
    with pytest.raises(fsep.InputError, match="bytes once unpacked"):
        load(pack(b"% sym unweighted\n" + b"1 2\n" * 5000))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"*Vertices {10**12}\n", "limit of 1,500,000 people"),
        ("*Vertices 4000\n*Matrix\n0\n", "cells in a table"),
        (f"% sym unweighted\n% 1 {10**12} {10**12}\n1 2\n", "limit of 1,500,000 people"),
        (MTX + f"coordinate pattern general\n{10**12} {10**12} 1\n1 2\n", "limit of 1,500,000 people"),
        (MTX + f"coordinate pattern general\n2 2 {10**12}\n1 2\n", "cells in a table"),
        (MTX + "array real general\n4000 4000\n0\n", "cells in a table"),
        (MTX + "coordinate pattern general\n3 3 2\n1 2\n", "cut off"),
        (MTX + "array real general\n2 2\n0\n", "cut off"),
        (MTX + "coordinate pattern general\n3 2 1\n1 2\n", "3 by 2"),
        (MTX + "coordinate pattern general\n3 3 1\n0 2\n", "line 3: there is no node 0"),
        (MTX + "coordinate complex general\n3 3 1\n1 2 1 1\n", "only a real"),
        ("*Vertices 3 2\n*Edges\n1 3\n", "two kinds of nodes"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: there is no node 3"),
        ("*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", "a second network"),
        ("% sym signed\n1 2 -1\n", "out of range"),
        ("# Nodes: 3\n1 2\n3\n", "line 3 has 1 value"),
    ],
)
def test_bad_lists(load, text, reason):
    with pytest.raises(fsep.InputError, match=reason):
        load(text, edge_probability=0.1)
