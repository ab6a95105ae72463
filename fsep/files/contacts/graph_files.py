"""Contacts in GraphML, GEXF and GML."""

from __future__ import annotations

import io
import re
from typing import Any
from xml.parsers.expat import ExpatError

from ...model.errors import InputError
from ...model.sizes import within
from ..reading import STRENGTH, Reading
from ..tables.markup import walk
from ..text import decode
from .graph_data import GraphData, read_graph
from .graph_xml import DIRECTED, GEXF, GraphML

# NetworkX takes igraph's 1e-05 for the number 1 and an attribute named e.
BARE_EXPONENT = re.compile(r'"[^"]*"|(?<=\s)([-+]?[0-9]+)([eE][-+]?[0-9]+)\b')


def _gml(text: str) -> GraphData:
    import networkx as nx

    def plain(values: dict[str, Any]) -> dict[str, str]:
        return {name: str(value) for name, value in values.items() if not isinstance(value, dict)}

    text = BARE_EXPONENT.sub(lambda found: f"{found[1]}.0{found[2]}" if found[1] else found[0], text)
    text = re.sub(r"\r\n?", "\n", text)
    if not re.search(r"\bmultigraph\s+[01]", text):
        text = re.sub(r"(?m)^[ \t]*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except MemoryError:
        raise
    except Exception as error:  # The parser reports damage as many unrelated errors.
        raise InputError(f"not valid GML, or cut off ({str(error)[:200]})") from None
    nodes = {str(node): plain(values) for node, values in graph.nodes(data=True)}
    return GraphData(
        "GML",
        nodes,
        [(str(first), str(second), plain(values)) for first, second, values in graph.edges(data=True)],
        containers={node for node, values in nodes.items() if values.get("isGroup") == "1"},  # yEd's.
        remarks={DIRECTED: None} if graph.is_directed() else {},
    )


def read_graph_file(data: bytes, form: str, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only((*STRENGTH, "weight", "id"), "a graph file")
    if reading.kind:
        notes.append("--kind is not used: this is not a table.")
    within(len(data), "bytes in a graph file")
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    text = decode(data, reading.encoding or (declared[1].decode() if declared else None), notes)
    if form == "gml":
        return read_graph(_gml(text), reading, notes)
    visitor = GraphML() if form == "graphml" else GEXF()
    try:
        walk(io.BytesIO(text.lstrip().encode(errors="replace")), visitor, "utf-8")
    except ExpatError as error:
        raise InputError(f"not valid {visitor.graph.form}, or cut off ({error})") from None
    return read_graph(visitor.graph, reading, notes)
