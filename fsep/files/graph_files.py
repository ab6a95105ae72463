"""Contacts in GraphML, GEXF and GML, parsed by NetworkX."""

from __future__ import annotations

import io
import re
from typing import Any

from ..model.errors import InputError
from ..model.phrases import listing, quoted
from ..model.sizes import within
from .contacts import WEIGHTS, Contact, network, unit_of, weight_of
from .reading import Reading
from .table import key
from .text import decode


def read_graph_file(data: bytes, form: str, reading: Reading, notes: list[str]) -> dict[str, Any]:
    import networkx as nx

    reading.only(("rate", "unit", "event_seconds", "weight"), "a graph file")
    if reading.kind:
        notes.append("--kind is not used: this is not a table.")
    within(len(data), "bytes in a graph file")
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    text = decode(data, reading.encoding or (declared[1].decode() if declared else None), notes)
    if "<!ENTITY" in text:
        raise InputError("XML that declares entities is not read")
    try:
        if form == "gml":
            text = re.sub(
                r"\bgraph\s*\[", "graph [ multigraph 1 " if "multigraph" not in text else "graph [", text, count=1
            )
            graph = nx.parse_gml(text, label="label" if re.search(r"node\s*\[[^\]]*\blabel\b", text) else "id")
        else:
            stream = io.BytesIO(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
            graph = nx.read_graphml(stream) if form == "graphml" else nx.read_gexf(stream)
    except MemoryError:
        raise
    except Exception as error:  # The three parsers report damage as many unrelated errors.
        raise InputError(f"not valid {form.upper()}, or cut off ({error})") from None
    edges = [(u, v, {**graph.graph.get("edge_default", {}), **values}) for u, v, values in graph.edges(data=True)]
    names = {key(name): name for _, _, values in edges for name in values}
    wanted = [reading.weight] if reading.weight else [*WEIGHTS, "value"]
    name = next((names[key(w)] for w in wanted if key(w) in names), None)
    if name is None and edges:
        raise InputError(
            f"name the edges' weight with --weight; they have {listing(names.values(), none='no attributes')}"
        )
    contacts = []
    for u, v, values in edges:
        place = f"the edge ({u}, {v})"
        contacts.append(Contact(place, str(u), str(v), weight_of(str(values.get(name, "")), place)))
    directions = ", ignoring directions" if graph.is_directed() else ""
    notes.append(f"Read as {form.upper()}, with weights from {quoted(name)}{directions}.")
    return network(map(str, graph), contacts, unit_of(reading, name or "p", contacts), reading, notes)
