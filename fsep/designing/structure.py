"""A zero-error design for a graph whose outbreaks are too many to list. It needs no search."""

from __future__ import annotations

from ..checker.limits import broken_limit
from ..model.errors import InputError
from ..model.graph import Graph
from ..model.people import Group
from ..model.problem import Problem


def _packed(components: list[list[int]], height: int) -> list[list[int]]:
    """Whole components in blocks of at most `height` nodes: the largest left, then the smallest."""
    blocks = []
    low = 0
    high = len(components)
    while low < high:
        high -= 1
        blocks.append(list(components[high]))
        while low < high and len(blocks[-1]) + len(components[low]) <= height:
            blocks[-1] += components[low]
            low += 1
    return blocks


def _rows(graph: Graph, blocks: list[list[int]]) -> list[Group]:
    """The k-th node of every block shares pool k, and further pools spell out the block's number."""
    rows: list[list[int]] = [[] for _ in range(max(map(len, blocks)))]
    for block in blocks:
        for row, a in zip(rows, block):
            row.append(a)
    for bit in range((len(blocks) - 1).bit_length()):
        rows.append([a for number, block in enumerate(blocks) if number >> bit & 1 for a in block])
    return [tuple(sorted(graph.nodes[a][0] for a in row)) for row in rows]


def by_structure(problem: Problem) -> list[Group]:
    instance, question = problem.instance, problem.question
    if question.errors:
        raise InputError(f"{instance.name}: --errors is not supported on a graph with too many outbreaks to list")
    graph = instance.graph
    components = sorted(graph.components, key=len)
    total = sum(map(len, components))
    heights = {total, len(components[-1]), *(len(components[-1]) + (1 << k) for k in range(total.bit_length()))}
    tried = sorted(heights) if question.introductions == 1 else [total]
    options = sorted((_rows(graph, _packed(components, height)) for height in tried), key=len)
    return next(rows for rows in options if not broken_limit(problem, rows))
