import math
import zipfile

import networkx as nx
import pytest
from pytest import approx

import fsep
from advice import edges, said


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


def graphml(body, keys='<key id="p" for="edge" attr.name="p"><default>0.5</default></key>'):
    return f'<graphml>{keys}<key id="n" for="node" attr.name="name"/><graph>{body}</graph></graphml>'


def named(node, name):
    return f'<node id="{node}"><data key="n">{name}</data></node>'


def gexf(body, attributes=""):
    nodes = '<node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/>'
    content = f"{attributes}<nodes>{nodes}</nodes><edges>{body}</edges>"
    return f'<gexf><graph defaultedgetype="directed">{content}</graph></gexf>'


def test_an_exponent_with_no_point(load):
    text = 'graph [ node [ id 0 label "x 1e5" ] node [ id 1 label "y" ] edge [ source 0 target 1 p 1e-05 ] ]'
    assert edges(load(text)) == {"x 1e5 y": 1e-5}


def test_nested_and_further_graphs_lose_nobody(load):
    home = '<node id="home"><graph><node id="c"/><node id="d"/><edge source="c" target="d"/></graph></node>'
    instance = load(graphml(home + '</graph><graph><edge source="a" target="b"/>'))
    assert instance.people == ["c", "d", "a", "b"] and edges(instance) == {"a b": 0.5, "c d": 0.5}
    assert "only hold others: 'home'" in said(instance)


def test_nodes_take_their_names_unless_two_share_one(load):
    edge = '<edge source="n0" target="n1"/>'
    text = graphml(named("n0", "Ann") + named("n1", "Bo") + edge)
    assert load(text).people == ["Ann", "Bo"] and load(text, id="id").people == ["n0", "n1"]
    alike = load(graphml(named("n0", "Ann") + named("n1", "Ann") + edge))
    assert alike.people == ["n0", "n1"] and "is 'Ann' for 2 nodes" in said(alike)


def test_gexf_directions_and_default_weights(load):
    body = '<edge source="0" target="1" type="mutual"/><edge source="1" target="2"/><edge source="2" target="1"/>'
    instance = load(gexf(body), unit="hours", rate=1)
    assert edges(instance) == {"a b": 0.632121, "b c": 0.864665} and "1 pair listed in both" in said(instance)
    declared = '<attributes class="edge"><attribute id="7" title="p"><default>0.1</default></attribute></attributes>'
    valued = '<edge source="1" target="2"><attvalues><attvalue for="7" value="0.3"/></attvalues></edge>'
    assert edges(load(gexf('<edge source="0" target="1"/>' + valued, declared))) == {"a b": 0.1, "b c": 0.3}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml('<node id="a"/></graph><graph><node id="a"/>'), "two nodes have the id"),
        (graphml('<node id="h"><graph><node id="c"/></graph></node><edge source="h" target="c"/>'), "holds other"),
        (
            graphml('<edge source="a" target="b"><data key="p">1</data></edge><edge source="a" target="c"/>', ""),
            "no 'p'",
        ),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + graphml(""), "entities"),
        (graphml("<graph>" * 300), "nested too deeply"),
        (
            gexf('<edge source="0" target="1">' + '<attvalue for="p" value="1" start="1"/>' * 2 + "</edge>"),
            "changes over time",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_refused(load, text, reason):
    with pytest.raises(fsep.InputError, match=reason):
        load(text)
