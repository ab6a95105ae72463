"""The tables a lab works from, as rows of cells. Pools count from 1 everywhere but in PoolPy's layout."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase
from typing import Any

from ..checker.distances import memberships
from ..model.design import Design
from ..model.errors import InputError

PLATES = {96: (8, 12), 384: (16, 24)}
Rows = list[list[Any]]  # Cells are strings or numbers.


@dataclass
class Layout:
    """Samples and pools fill their plates down each column: A1, B1, and so on. `volume` is in microlitres."""

    design: Design
    wells: int = 96
    volume: float = 20

    def __post_init__(self) -> None:
        if self.wells not in PLATES or not 0 < self.volume < 1e6:
            raise InputError("--plate must be 96 or 384, and --volume a number of microlitres above 0")
        self.shown_volume = int(self.volume) if self.volume == int(self.volume) else self.volume
        self.names = [str(label) for label in self.design.people]
        self.pools_of = memberships(self.design.rows)

    def place(self, rack: str, k: int) -> list[str]:
        column, row = divmod(k % self.wells, PLATES[self.wells][0])
        return [f"{rack}-{k // self.wells + 1}", f"{ascii_uppercase[row]}{column + 1}"]

    @cached_property
    def source(self) -> dict[int, list[str]]:
        return {i: self.place("Samples", k) for k, i in enumerate(self.design.sampled_group)}

    def target(self, t: int) -> list[str]:
        return self.place("Pools", t)

    def pools(self) -> Rows:
        pairs = ((t, i) for t, row in enumerate(self.design.rows) for i in row)
        return [["pool", "plate", "well", "person"], *([t + 1, *self.target(t), self.names[i]] for t, i in pairs)]

    def people(self) -> Rows:
        rows: Rows = [["person", "sampled", "plate", "well", "aliquots", "pools"]]
        for i, name in enumerate(self.names):
            pools = self.pools_of[i]
            sampled = "yes" if i in self.source else "no"
            rows.append(
                [name, sampled, *self.source.get(i, ["", ""]), len(pools), "; ".join(str(t + 1) for t in pools)]
            )
        return rows

    def _grid(self, corner: str, first: int, names: list[str]) -> Rows:
        tests = range(self.design.tests)
        rows: Rows = [[corner, *(f"Pool {t + first}" for t in tests)]]
        return rows + [[name, *(int(t in self.pools_of[i]) for t in tests)] for i, name in enumerate(names)]

    def matrix(self) -> Rows:
        return self._grid("person", 1, self.names)

    def poolpy(self) -> Rows:
        return self._grid("", 0, [f"Sample {i}" for i in range(len(self.names))])

    def poolpy_key(self) -> Rows:
        rows: Rows = [["PoolPy name (counts from 0)", "fsep name (pools count from 1)"]]
        rows += [[f"Pool {t}", f"Pool {t + 1}"] for t in range(self.design.tests)]
        return rows + [[f"Sample {i}", name] for i, name in enumerate(self.names)]

    def maps_of(self, rack: str, names: list[str]) -> list[Rows]:
        """One table for each plate, with its name in the corner."""
        (height, width) = PLATES[self.wells]
        maps: list[Rows] = []
        for first in range(0, len(names), self.wells):
            held = (names[first : first + self.wells] + [""] * self.wells)[: self.wells]
            maps.append([[self.place(rack, first)[0], *range(1, width + 1)]])
            maps[-1] += [[ascii_uppercase[row], *held[row::height]] for row in range(height)]
        return maps

    def plate_maps(self) -> list[Rows]:
        pools = [f"Pool {t + 1}" for t in range(self.design.tests)]
        return self.maps_of("Samples", [self.names[i] for i in self.source]) + self.maps_of("Pools", pools)

    def plates(self) -> Rows:
        return [row for plate in self.plate_maps() for row in [*plate, []]]

    def worklist(self) -> Rows:
        rows: Rows = [
            ["source_plate", "source_well", "destination_plate", "destination_well", "volume_ul", "person", "pool"]
        ]
        transfers = ((i, t) for i in self.source for t in self.pools_of[i])
        return rows + [
            [*self.source[i], *self.target(t), self.shown_volume, self.names[i], t + 1] for i, t in transfers
        ]

    def results(self) -> Rows:
        code = self.design.code
        rows: list[list[Any]] = [["design", "pool", "plate", "well", "result"]]
        return rows + [[code, t + 1, *self.target(t), ""] for t in range(self.design.tests)]
