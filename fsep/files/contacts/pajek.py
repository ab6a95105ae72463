"""Pajek networks. NetworkX's reader takes vertices with no line of their own, and lists of arcs, for something else."""

from __future__ import annotations

import re
from typing import Any

from ...model.errors import InputError
from ...model.phrases import counted, listing, quoted
from ...model.sizes import within
from ..reading import STRENGTH, Reading
from ..tables.cells import number
from .edge_lists import TWO_MODE, node, numbered_lines, numbered_people, whole_number, words
from .graph_data import chosen_names
from .weights import Contact, network, unmirrored, weight_of

PAJEK = re.compile(r"\A(%.*\n\s*)*\*(vertices|network)\b", re.IGNORECASE)
LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
BESIDES = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")  # In a project file.
VERTEX = re.compile(r'\s*\S+\s+(?:"([^"]*)"|(\S+))')


class _Network:
    def __init__(self, text: str, reading: Reading) -> None:
        self.reading = reading
        self.source = numbered_lines(text)  # For labels, whose blanks count.
        self.people: list[str] = []
        self.labels: dict[str, dict[str, str]] = {}
        self.contacts: list[Contact] = []
        self.entries: list[Contact] = []  # Of the matrix being read.
        self.cells = 0
        self.weighted = False
        self.defaults = 0
        self.section = ""
        self.relations: dict[str, None] = {}
        self.skipped: dict[str, None] = {}
        for line, row in words(text, ("%",)):
            if row[0].startswith("*"):
                self._start_section(line, row)
            elif self.section not in BESIDES:
                self._read(line, row)
        self._end_matrix()

    def _start_section(self, line: int, row: list[str]) -> None:
        self._end_matrix()
        section = row[0].lower()
        if section == "*vertices" and self.section in BESIDES:
            return
        if section in ("*network", "*vertices") and self.people:
            raise InputError(f"line {line}: a second network starts here; save the one to read in a file of its own")
        if section == "*vertices":
            if len(row) > 2 and row[2].isdecimal():
                raise InputError(f"line {line}: {TWO_MODE}; list them as a roster, a row for each person and group")
            self.people = numbered_people(whole_number("".join(row[1:2]), line))
        elif section in BESIDES:
            self.skipped[row[0]] = None
        elif section not in (*LINKS, "*network"):
            raise InputError(f"line {line}: the section {quoted(row[0])} is not one that fsep reads")
        elif len(row) > 1 and row[1].startswith(":"):
            self.relations[" ".join(row[1:])] = None
        if section == "*matrix":
            within(len(self.people) ** 2, "cells in a table")
        self.section = section

    def _end_matrix(self) -> None:
        if self.section == "*matrix":
            if self.cells != len(self.people) ** 2:
                raise InputError(f"the matrix has {self.cells:,} values, not {len(self.people) ** 2:,}")
            self.contacts += unmirrored(self.entries, self.reading)
        self.entries = []
        self.cells = 0

    def _read(self, line: int, row: list[str]) -> None:
        place = f"line {line}"
        if self.section == "*matrix":
            self.weighted = True
            for word in row:
                if self.cells >= len(self.people) ** 2:
                    raise InputError(f"{place}: there are more values than the matrix has places")
                i, j = divmod(self.cells, len(self.people))
                self.cells += 1
                if weight := weight_of(word, place):
                    self.entries.append(Contact(place, self.people[i], self.people[j], weight))
            return
        first = node(row[0], self.people, line)
        if self.section == "*vertices":
            label = VERTEX.match(next(content for k, content in self.source if k == line))
            self.labels[first] = {"label": label[1] or label[2] or ""} if label else {}
        elif self.section.endswith("list"):
            self.contacts += [Contact(place, first, node(word, self.people, line), 1.0) for word in row[1:]]
            self.defaults += len(row) - 1
        elif len(row) < 2:
            raise InputError(f"{place}: an edge needs two vertices")
        else:
            # The words that say how to draw an edge come after its weight, or in its place.
            given = len(row) > 2 and (number(row[2]) is not None or len(row) == 3) and not row[2].startswith("[")
            self.weighted |= given
            self.defaults += not given
            weight = weight_of(row[2], place) if given else 1.0
            self.contacts.append(Contact(place, first, node(row[1], self.people, line), weight))


def read_pajek(text: str, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only((*STRENGTH, "id"), "a Pajek network")
    found = _Network(text, reading)
    notes.append("Read as a Pajek network.")
    names = chosen_names({vertex: found.labels.get(vertex, {}) for vertex in found.people}, ("label",), reading, notes)
    weighted = found.weighted or reading.unit not in (None, "events")
    if weighted and found.defaults:
        notes.append(f"{counted(found.defaults, 'edge')} with no weight: each has Pajek's default, 1.")
    contacts = [Contact(place, names[u], names[v], weight) for place, u, v, weight in found.contacts]
    content = network(names.values(), contacts, "the edges" if weighted else None, reading, notes)
    if len(found.relations) > 1:
        notes.append(f"Warning: the edges of all relations count alike: {listing(found.relations, 6)}.")
    if found.skipped:
        notes.append(f"Not used: {listing(found.skipped)}.")
    return content
