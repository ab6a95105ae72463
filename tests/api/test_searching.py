import networkx as nx
import numpy as np
import pytest

import brute
import fsep


def test_networkx_in_numpy_out(tmp_path):
    graph = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(graph, 0.2, "p")
    found = fsep.design(graph)
    assert isinstance(found.matrix, np.ndarray) and found.matrix.shape == (4, 4)
    assert fsep.is_separable(graph, found.matrix)
    assert fsep.decode(found, brute.positives(found.pools, [(0, 1)])).infected == [(0, 1)]
    found.save(tmp_path / "d.json")
    assert fsep.check(tmp_path / "d.json").optimal
    with pytest.raises(fsep.InputError, match="no attribute 'p'"):
        fsep.design(nx.path_graph(3))
