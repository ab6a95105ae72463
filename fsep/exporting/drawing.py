"""The instance as an SVG picture: a graph's edges, or bands of clusters over a line of people."""

from __future__ import annotations

from html import escape
from itertools import groupby

from ..model.instance import Instance
from ..model.people import Group

WIDTH, MOST_NODES, MOST_PEOPLE, MOST_BANDS = 900, 400, 5000, 24
COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#999999")


def _svg(height: float, parts: list[str], caption: str) -> str:
    picture = (
        f'<svg viewBox="0 0 {WIDTH} {height:.0f}" role="img" aria-label="{escape(caption)}">{"".join(parts)}</svg>'
    )
    return f"<figure>{picture}<figcaption>{escape(caption)}</figcaption></figure>"


def _graph(instance: Instance) -> str:
    import networkx as nx

    graph = nx.empty_graph(len(instance.people))
    graph.add_weighted_edges_from((i, j, p**0.5) for i, j, p in sorted(instance.edges, key=lambda e: -e[2])[:3000] if p)
    places = nx.spring_layout(graph, seed=1)
    spots = {i: (WIDTH / 2 + 420 * x, 260 + 240 * y) for i, (x, y) in places.items()}
    parts = [
        '<line x1="{:.0f}" y1="{:.0f}" x2="{:.0f}" y2="{:.0f}" stroke="#345" opacity="{:.2f}"/>'.format(
            *spots[i], *spots[j], 0.05 + 0.95 * w
        )
        for i, j, w in graph.edges(data="weight")
    ]
    for i, (x, y) in spots.items():
        name = escape(str(instance.people[i]))
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" fill="{COLOURS[0]}"><title>{name}</title></circle>')
        if len(spots) <= 100:
            parts.append(f'<text x="{x + 6:.0f}" y="{y + 4:.0f}">{name}</text>')
    return _svg(520, parts, "The contact graph. A darker line is a likelier transmission.")


def _bands(instance: Instance, bands: list[tuple[str, list[Group]]], caption: str) -> str:
    homes = [{i: c for c, cluster in enumerate(clusters) for i in cluster} for _, clusters in bands]
    line = sorted(range(len(instance.people)), key=lambda i: [home.get(i, 1) for home in homes])
    step = (WIDTH - 140) / len(line)
    parts = []
    for b, ((title, _), home) in enumerate(zip(bands, homes)):
        parts.append(f'<text x="0" y="{24 * b + 15}">{title}</text>')
        x = 140.0
        shades: dict[int, int] = {}
        for cluster, run in groupby(line, home.get):
            width = step * len(list(run))
            if cluster is not None:
                drawn = max(width - 1, width * 0.7)
                colour = COLOURS[shades.setdefault(cluster, len(shades)) % len(COLOURS)]
                parts.append(f'<rect x="{x:.1f}" y="{24 * b}" width="{drawn:.2f}" height="20" fill="{colour}"/>')
            x += width
    bottom = 24 * len(bands) + 2
    if len(line) > 64:  # Too many to name.
        return _svg(bottom, parts, caption)
    for k, i in enumerate(line):
        name = escape(str(instance.people[i])[:12])
        parts.append(f'<text transform="translate({136 + step * (k + 0.5):.0f} {bottom}) rotate(90)">{name}</text>')
    return _svg(bottom + 80, parts, caption)


def drawing(instance: Instance) -> str:
    bands = instance.bands(MOST_BANDS)
    if len(instance.people) > (MOST_PEOPLE if bands else MOST_NODES):
        return "<p>There are too many people to draw.</p>"
    return _bands(instance, *bands) if bands else _graph(instance)
