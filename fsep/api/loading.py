"""Opening and saving instances and designs."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from ..files import designs
from ..files.contacts.weights import check_flags
from ..files.instances import read_instance
from ..files.reading import ANY, Reading
from ..files.text import PathLike
from ..files.writing import to_json, write
from ..model.errors import InputError, log
from ..model.generate import unrelated
from ..model.instance import Instance
from ..model.parsing import from_graph, parse
from ..model.problem import Problem
from ..model.question import Question
from .results import Design

if TYPE_CHECKING:
    import networkx as nx

    InstanceLike: TypeAlias = Instance | Mapping[str, Any] | nx.Graph | PathLike


def load_instance(
    instance: InstanceLike,
    *,
    kind: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    id: str | None = None,
    groups: str | None = None,
    spread: str | None = None,
    nested: bool = False,
    crossing: bool = False,
    no_alone: bool = False,
    keep: str | None = None,
    leave_out: str | None = None,
    rate: float | None = None,
    unit: str | None = None,
    event_seconds: float | None = None,
    columns: str | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    edge_probability: float | None = None,
) -> Instance:
    """Read and validate an instance: the people, and which of them can be infected together.

    Every function that takes an instance also takes what this one does, read with the defaults.

    Args:
        instance: The path of a JSON instance, a roster, a plate's grid or contact data; the content of a JSON
            instance; an `nx.Graph` whose edges carry their probability; or an `Instance`.
        kind: What a table is, where that is not plain: "roster", "memberships" (a row for each person and group),
            "plate" (a grid of wells), "contacts" or "matrix".
        member: The file to read in an archive; a part of its name will do.
        sheet: The sheet to read in a workbook.
        encoding: The code page of a text file, such as "cp1250".
        id: A roster's column of ids; "home+member" joins two. In a graph file, the attribute that names the nodes.
        groups: A roster's group columns, each with an optional probability: "site=0.1,school/class".
        spread: The columns whose groups can be infected in part, each with the probability that a first case infects
            another member: "home=0.6,class=0.1".
        nested: Each group column lies inside those before it, even where names repeat.
        crossing: One name is one group, even across the other columns' groups.
        no_alone: Nobody is infected without one of their groups.
        keep: Ids or marks to pool although they look like a control's or an absent tube's: "PC,absent"; or "all".
        leave_out: Ids or marks to leave out, as having no sample.
        rate: Transmission per contact hour, which turns contact time into p = 1 - exp(-rate x hours).
        unit: What the weights are: "probability", "events", "seconds", "minutes", "hours" or "days".
        event_seconds: The length of one contact event; 20 by default.
        columns: The role of each column of a contact list, as in "t,i,j": t, i, j, w, or - to skip it.
            For a roster with no header, the columns' names, as in "id,class,-".
        source: The column of a contact's first person; "h1+m1" joins two.
        target: The column of the second.
        weight: The column or edge attribute of weights. For an `nx.Graph` it is "p" by default.
        edge_probability: One probability for every pair in contact, as for a graph with no weights.

    Returns:
        An `Instance`.

    Raises:
        InputError: If the input is damaged, ambiguous or too large, or a keyword does not apply to it.

    Example:
        >>> load_instance({"edges": [["ann", "bo", 0.3], ["bo", "cy", 0.5]]}).people
        ['ann', 'bo', 'cy']
    """
    reading = Reading(
        kind=kind,
        member=member,
        sheet=sheet,
        encoding=encoding,
        id=id,
        groups=groups,
        spread=spread,
        nested=nested,
        crossing=crossing,
        no_alone=no_alone,
        keep=keep,
        leave_out=leave_out,
        rate=rate,
        unit=unit,
        event_seconds=event_seconds,
        columns=columns,
        source=source,
        target=target,
        weight=weight,
        edge_probability=edge_probability,
    )
    if isinstance(instance, str | os.PathLike):
        return read_instance(instance, reading)
    if unused := reading.given(ANY):
        log.warning("%s is not used: this instance is not a file", unused[0])
    if hasattr(instance, "is_directed"):
        reading.only(("weight",) if edge_probability is None else ("edge_probability",), "a NetworkX graph")
        check_flags(reading)
        return from_graph(instance, weight or "p", edge_probability)
    reading.only((), "an instance that is not a file")
    return instance if isinstance(instance, Instance) else parse(instance)


def save_instance(instance: InstanceLike, path: PathLike, *, weight: str | None = None) -> None:
    """Write an instance as a JSON instance file, atomically.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        path: The file to write.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.

    Raises:
        InputError: If the instance is not valid, or the file cannot be written.

    Example:
        >>> save_instance({"sets": [[], [1], [2]]}, "pair.json")
        >>> load_instance("pair.json").people
        [1, 2]
    """
    write(path, to_json(load_instance(instance, weight=weight).to_dict()))


def load_design(path: PathLike) -> Design:
    """Open a design file. This does not check its claims; `check` does.

    Args:
        path: A file written by `fsep design` or `Design.save`, of this or an earlier release.

    Returns:
        A `Design`.

    Raises:
        InputError: If the file is missing, damaged, or not a design.

    Example:
        >>> fsep.design({"sets": [[], [1], [2]]}).save("design.json")
        >>> load_design("design.json").tests
        2
    """
    return Design(**vars(designs.read_design(path)))


def given_or_numbered(instance: InstanceLike | None, people: int | None, question: Question) -> InstanceLike:
    if (instance is None) == (people is None):
        raise InputError("give either an instance, or --people N for so many unrelated people")
    if people is None:
        return instance
    if not question.prevalence:
        raise InputError("--people goes with --prevalence; for other questions, `fsep generate` writes an instance")
    numbered = parse(unrelated(people))
    numbered.name = f"people 1 to {people:,}"
    return numbered


def as_problem(instance: InstanceLike, question: Question, weight: str | None = None) -> Problem:
    problem = Problem(load_instance(instance, weight=weight), question)
    if problem.idle_assumption:
        why = '"sets" are taken as listed, so leave [] out of them instead'
        if question.cover_free:
            why = "cover-free pools must be able to clear anyone"
        log.warning("--assume-infected is not used: %s", why)
    return problem


def as_design(design: Design | PathLike) -> Design:
    return design if isinstance(design, Design) else load_design(design)
