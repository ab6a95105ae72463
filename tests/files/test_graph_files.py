import math
import zipfile

import networkx as nx
import pytest
from pytest import approx

import fsep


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
