"""Whether a round's transfers fit the wells, the samples and the instrument; and if not, a volume that does.

Volumes are in microlitres, and are reckoned in decimals: three transfers of 0.1 fit in 0.3.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ..model.errors import log
from ..model.phrases import counted, quoted
from .transfers import Round

STANDARD_WELL = {96: 360, 384: 112}
DEEP_WELL = 2000


def exact(volume: float) -> Decimal:
    """Less the noise of binary arithmetic, as in 0.1 + 0.2."""
    return Decimal(f"{float(volume):.12g}")


def shown(volume: Decimal) -> str:
    return f"{volume.normalize():f}"


def microlitres(volume: Decimal) -> str:
    return f"{volume.normalize():,f} microlitres"


@dataclass(frozen=True)
class Handling:
    """What an instrument can move. The tables are by the size of the plate."""

    name: str = "a worklist"
    least: Decimal = Decimal("0.001")
    most: Decimal = Decimal(10**6)
    step: Decimal | None = None
    dead: Mapping[int, int] = field(default_factory=dict)  # What it cannot draw from a well.
    full_sample: Mapping[int, int] = field(default_factory=STANDARD_WELL.copy)  # Without --sample-volume.
    capacity: Mapping[int, int] = field(default_factory=STANDARD_WELL.copy)  # Without --capacity.


class Load(NamedTuple):
    """A well's part in a round."""

    name: str
    transfers: int
    room: Decimal  # What it can take, or give.
    dead: int = 0

    @property
    def share(self) -> Decimal:
        return self.room / self.transfers


def _fullest_well(work: Round, handling: Handling) -> Load:
    ((purpose, transfers),) = Counter(transfer.purpose for transfer in work.transfers).most_common(1)
    return Load(purpose.lower(), transfers, exact(work.layout.capacity or handling.capacity[work.layout.wells]))


def _busiest_samples(work: Round, handling: Handling) -> list[Load]:
    """One for each size of plate."""
    loads = {}
    for (plate, person), transfers in Counter((t.source_plate, t.person) for t in work.transfers).most_common():
        size = work.sizes[plate]
        if size not in loads:
            held = exact(work.layout.sample_volume or handling.full_sample[size])
            dead = handling.dead.get(size, 0)
            loads[size] = Load(person, transfers + work.reserve, held - dead, dead)
    return list(loads.values())


def needed(work: Round, handling: Handling) -> Decimal:
    """Samples of this volume are all enough."""
    return max(load.transfers * exact(work.layout.volume) + load.dead for load in _busiest_samples(work, handling))


def _rounded_down(volume: Decimal, handling: Handling) -> Decimal:
    if volume >= 1:
        return volume // 1 if volume >= 10 else volume * 10 // 1 / 10
    step = handling.step or handling.least
    return volume // step * step


def _overflow(work: Round, well: Load) -> str:
    total = well.transfers * exact(work.layout.volume)
    fault = f"{well.name} would get {microlitres(total)}, and its well holds {shown(well.room)}"
    if work.layout.capacity:
        return fault
    if well.room == STANDARD_WELL[96]:
        return f"{fault} (for deep wells, give --capacity {DEEP_WELL})"
    return f"{fault} (see --capacity)"


def _shortage(work: Round, sample: Load) -> str:
    total = sample.transfers * exact(work.layout.volume) + sample.dead
    uses = counted(sample.transfers - work.reserve, "transfer")
    if work.reserve:
        uses += ", a retest"
    if sample.dead:
        uses += f", and {sample.dead} that cannot be drawn"
    fault = f"the sample {quoted(sample.name)} would run dry: it needs {microlitres(total)} ({uses})"
    held = shown(sample.room + sample.dead)
    if work.layout.sample_volume:
        return f"{fault}, and has {held}"
    return f"{fault}, and a full well has {held} (see --sample-volume)"


def misfit(work: Round, handling: Handling) -> str | None:
    """What is wrong with the volume, and one that is right; None if nothing is."""
    if not work.transfers:
        return None
    volume = exact(work.layout.volume)
    well = _fullest_well(work, handling)
    sample = min(_busiest_samples(work, handling), key=lambda load: load.share)
    faults = []
    if handling.step and (volume % handling.step or not handling.least <= volume <= handling.most):
        span = f"{handling.least} to {microlitres(handling.most)}"
        faults.append(f"{handling.name} moves {span} at a time, in steps of {handling.step}")
    if volume * well.transfers > well.room:
        faults.append(_overflow(work, well))
    if volume * sample.transfers > sample.room:
        faults.append(_shortage(work, sample))
    if not faults:
        return None
    fitting = _rounded_down(min(max(volume, handling.least), handling.most, well.share, sample.share), handling)
    if fitting >= handling.least:
        advice = f"--volume {shown(fitting)} fits"
    else:
        remedies = []
        if well.share < handling.least:
            remedies.append("larger wells, or a design with --max-pool")
        if sample.share < handling.least:
            remedies.append(f"samples of {microlitres(sample.transfers * handling.least + sample.dead)} or more")
        advice = f"Not even {microlitres(handling.least)} fits: that takes {'; and '.join(remedies)}"
    return f"with --volume {shown(volume)}, {'; '.join(faults)}. {advice}."


def warn_of_misfit(work: Round) -> None:
    """A plain worklist is written whatever its volume, since it may be meant for tubes."""
    if fault := misfit(work, Handling()):
        log.warning("%s", fault)
