"""GraphML and GEXF, straight from their XML.

NetworkX drops nested and further graphs, counts a mutual edge twice and refuses graphs of mixed directions.
"""

from __future__ import annotations

from ...model.errors import InputError
from ...model.phrases import quoted
from .graph_data import GraphData, Values

DIRECTED = "Directions are ignored: infection passes both ways."


def _required(tag: str, attributes: Values, name: str) -> str:
    if name not in attributes:
        raise InputError(f"a <{tag}> has no {quoted(name)}")
    return attributes[name]


class _Visitor:
    """What the two formats share: nodes that may nest, edges, and declared attributes with defaults."""

    def __init__(self, form: str) -> None:
        self.graph = GraphData(form)
        self.titles: dict[tuple[str, str], str] = {}  # By "node" or "edge", and the attribute's id.
        self.declared: str | None = None  # The edge attribute being declared.
        self.open: list[tuple[str, str, Values]] = []  # The nodes and edges that we are within: tag, id, values.
        self.pieces: list[str] = []

    def start_element(self, tag: str, attributes: Values) -> Values:
        name = ""
        if tag == "node":
            self.graph.containers.update(outer for kind, outer, _ in self.open if kind == "node")
            name = _required(tag, attributes, "id")
            values = self.graph.add_node(name)
        else:
            values = {}
            self.graph.edges.append(
                (_required(tag, attributes, "source"), _required(tag, attributes, "target"), values)
            )
        self.open.append((tag, name, values))
        return values

    def text(self, text: str) -> None:
        self.pieces.append(text)

    def end(self, tag: str) -> None:
        if tag in ("node", "edge") and self.open:
            self.open.pop()
        elif tag == "default" and self.declared:
            self.graph.defaults[self.declared] = "".join(self.pieces).strip()


class GraphML(_Visitor):
    def __init__(self) -> None:
        super().__init__("GraphML")
        self.graphs = 0
        self.key = ""

    def start(self, tag: str, attributes: Values) -> None:
        self.pieces = []
        if tag in ("node", "edge"):
            self.start_element(tag, attributes)
        elif tag == "data":
            self.key = attributes.get("key", "")
        elif tag == "key":
            name = _required(tag, attributes, "id")
            owner = attributes.get("for", "all")
            title = "" if "yfiles.type" in attributes else attributes.get("attr.name", name)
            self.titles |= {(kind, name): title for kind in ("node", "edge") if owner in (kind, "all")}
            self.declared = title if owner in ("edge", "all") else None
        elif tag == "hyperedge":
            raise InputError("hyperedges are not read; list them as a roster, a row for each person and group")
        elif tag == "locator":
            raise InputError("a part of this graph is in another file, which is not read")
        elif tag == "graph" and not self.open:
            self.graphs += 1
            if self.graphs > 1:
                self.graph.remarks["The file holds several graphs, which are read as one."] = None
        if attributes.get("edgedefault") == "directed" or attributes.get("directed") == "true":
            self.graph.remarks[DIRECTED] = None

    def end(self, tag: str) -> None:
        if tag in ("data", "NodeLabel") and self.open:
            kind, _, values = self.open[-1]
            title = "label" if tag == "NodeLabel" else self.titles.get((kind, self.key), self.key)  # yEd's labels.
            if title and (text := "".join(self.pieces).strip()):
                values.setdefault(title, text)
        super().end(tag)


class GEXF(_Visitor):
    def __init__(self) -> None:
        super().__init__("GEXF")
        self.owner = ""

    def start(self, tag: str, attributes: Values) -> None:
        self.pieces = []
        if tag in ("node", "edge"):
            values = self.start_element(tag, attributes)
            values |= {name: attributes[name] for name in ("label", "weight", "kind") if name in attributes}
            if "pid" in attributes:
                self.graph.containers.add(attributes["pid"])
        elif tag == "parent":
            self.graph.containers.add(_required(tag, attributes, "for"))
        elif tag == "attributes":
            self.owner = attributes.get("class", "")
        elif tag == "attribute":
            name = _required(tag, attributes, "id")
            title = self.titles[self.owner, name] = "weight" if name == "weight" else attributes.get("title", name)
            self.declared = title if self.owner == "edge" else None
        elif tag == "attvalue" and self.open:
            self._add_value(attributes)
        if attributes.get("defaultedgetype") == "directed" or (tag == "edge" and attributes.get("type") == "directed"):
            self.graph.remarks[DIRECTED] = None
        if "mutual" in (attributes.get("defaultedgetype"), attributes.get("type")):
            self.graph.remarks["A mutual edge counts once; two opposite directed edges are two contacts."] = None
        if tag == "spell" or (tag == "edge" and attributes.keys() & {"start", "end", "timestamp"}):
            self.graph.remarks["The times at which nodes and edges exist are not used."] = None

    def _add_value(self, attributes: Values) -> None:
        kind, _, values = self.open[-1]
        name = attributes.get("for") or attributes.get("id", "")
        title = self.titles.get((kind, name), name)
        timed = attributes.keys() & {"start", "end", "timestamp"}
        # Of a value that changes over time, no one part is the edge's weight.
        values[title] = "changes over time" if timed and title in values else attributes.get("value", "")
