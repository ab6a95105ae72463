"""The wells that the pools and the retests go into."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..model.errors import InputError
from .plates import POSITIONS, Plate, wells_by

POOLS, RETESTS = "Pools", "Retests"  # How their plates' names begin.


@dataclass
class Arrangement:
    """Plates fill by columns (A1, B1, ...) or by rows (A1, A2, ...), unless the lab's own map places the pools.

    The map's controls keep their wells in every round.
    """

    size: int = 96
    fill: str = "columns"
    own: Sequence[tuple[int, str]] = ()  # Each pool's plate and well.
    controls: Mapping[str, str] = field(default_factory=dict)  # By well.

    def __post_init__(self) -> None:
        wells = [*(well for _, well in self.own), *self.controls]
        if outside := [well for well in wells if well not in POSITIONS[self.size]]:
            raise InputError(f"--plate-map has the well {outside[0]}, which a plate of {self.size} lacks")
        if not self.free_wells:
            raise InputError("--plate-map gives every well to a control")

    @cached_property
    def free_wells(self) -> list[str]:
        return [well for well in wells_by(self.fill, self.size) if well not in self.controls]

    def place(self, rack: str, k: int) -> list[str]:
        """The plate and the well of pool or retest k, counted from 0."""
        if rack == POOLS and self.own:
            number, well = self.own[k]
            return [f"{rack}-{number}", well]
        full, rest = divmod(k, len(self.free_wells))
        return [f"{rack}-{full + 1}", self.free_wells[rest]]

    def plates(self, rack: str, contents: Sequence[str]) -> list[Plate]:
        wells: dict[str, dict[str, str]] = defaultdict(dict)
        for k, content in enumerate(contents):
            plate, well = self.place(rack, k)
            wells[plate][well] = content
        return [Plate(name, self.size, {**self.controls, **filled}) for name, filled in wells.items()]
