"""A Python protocol for an Opentrons Flex or OT-2, with a single-channel pipette and filter tips."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import NamedTuple

from ..model.errors import InputError
from .transfers import Round
from .volumes import STANDARD_WELL, Handling, exact, shown

# The tip stops 1 mm above the bottom, which leaves about this much in a flat well.
HANDLING = Handling(
    "an Opentrons pipette", least=Decimal(1), most=Decimal(1000), step=Decimal("0.01"), dead={96: 40, 384: 15}
)
TIPS_IN_RACK = 96
# By the plate's size, then by what a well holds.
LABWARE = {
    96: {
        200: "biorad_96_wellplate_200ul_pcr",
        360: "corning_96_wellplate_360ul_flat",
        2000: "nest_96_wellplate_2ml_deep",
        2400: "usascientific_96_wellplate_2.4ml_deep",
    },
    384: {50: "biorad_384_wellplate_50ul", 112: "corning_384_wellplate_112ul_flat"},
}


class Model(NamedTuple):
    name: str
    slots: tuple[str, ...]  # All but the trash's.
    pipettes: dict[int, tuple[str, str]]  # By the most that a tip takes: the pipette and its tips.
    setup: str = ""


FLEX = Model(
    "Flex",
    ("D1", "D2", "D3", "C1", "C2", "C3", "B1", "B2", "B3", "A1", "A2"),
    {
        50: ("flex_1channel_50", "opentrons_flex_96_filtertiprack_50ul"),
        200: ("flex_1channel_1000", "opentrons_flex_96_filtertiprack_200ul"),
        1000: ("flex_1channel_1000", "opentrons_flex_96_filtertiprack_1000ul"),
    },
    '    protocol.load_trash_bin("A3")\n'
    "    pipette.configure_for_volume(VOLUME)  # The 50 microlitre pipette has another mode below 5.\n",
)
OT2 = Model(
    "OT-2",
    tuple(str(slot) for slot in range(1, 12)),
    {
        20: ("p20_single_gen2", "opentrons_96_filtertiprack_20ul"),
        200: ("p300_single_gen2", "opentrons_96_filtertiprack_200ul"),
        1000: ("p1000_single_gen2", "opentrons_96_filtertiprack_1000ul"),
    },
)

# The user's text enters only through `!a`, as Python's own escaped literals.
PROTOCOL = '''\
"""Written by fsep. Check the labware and the pipette below against your own, and run it with water first."""

metadata = {{"protocolName": {title!a}}}
requirements = {{"robotType": {robot!a}, "apiLevel": "2.16"}}

VOLUME = {volume}  # Microlitres in each transfer.
PIPETTE = {pipette!a}
MOUNT = "left"
TIPS = {tips!a}
TIP_SLOTS = {tip_slots!a}

# Name, labware, slot.
PLATES = [
{plates}]

# From plate and well, to plate and well; whose sample, and what for.
TRANSFERS = [
{transfers}]


def run(protocol):
    plates = {{name: protocol.load_labware(labware, slot, label=name) for name, labware, slot in PLATES}}
    racks = [protocol.load_labware(TIPS, slot) for slot in TIP_SLOTS]
    pipette = protocol.load_instrument(PIPETTE, MOUNT, tip_racks=racks)
{setup}
    received = {{}}
    for _, _, plate, well, _, purpose in TRANSFERS:
        received[purpose] = received.get(purpose, 0) + 1
        if round(received[purpose] * VOLUME, 6) > plates[plate][well].max_volume:
            raise ValueError(purpose + " would overflow its well")

    tips = sum(len(rack.wells()) for rack in racks)
    for done, (source_plate, source_well, plate, well, person, purpose) in enumerate(TRANSFERS):
        if done and done % tips == 0:
            protocol.pause("Replace every tip rack with a full one, and empty the trash.")
            pipette.reset_tipracks()
        protocol.comment(purpose + ": " + person)
        pipette.pick_up_tip()
        pipette.aspirate(VOLUME, plates[source_plate][source_well])
        pipette.dispense(VOLUME, plates[plate][well])
        pipette.blow_out()
        pipette.drop_tip()
'''


def _labware(size: int, volume: float, flag: str) -> str:
    """The smallest plate whose wells hold the volume."""
    for held, name in LABWARE[size].items():
        if volume <= held:
            return name
    raise InputError(f"{flag} must be {max(LABWARE[size])} or less: no {size}-well plate in the protocol holds more")


def _deck(work: Round) -> dict[str, str]:
    """Each plate's labware."""
    layout = work.layout
    deck = {}
    for name in work.source_names:
        size = work.sizes[name]
        deck[name] = _labware(size, max(layout.sample_volume or 0, STANDARD_WELL[size]), "--sample-volume")
    for name in work.target_names:
        deck[name] = _labware(layout.wells, layout.capacity or STANDARD_WELL[layout.wells], "--capacity")
    return deck


def require_plates(model: Model, work: Round) -> None:
    plates = len(_deck(work))
    if plates >= len(model.slots):
        raise InputError(
            f"the deck holds {len(model.slots) - 1} plates beside a rack of tips, and this takes {plates:,}. "
            "Use 384-well plates (--source-plate, --plate), or design smaller batches"
        )


def protocol(model: Model, work: Round) -> str:
    volume = exact(work.layout.volume)
    pipette, tips = next(choice for most, choice in model.pipettes.items() if volume <= most)
    plates = [(plate, labware, slot) for (plate, labware), slot in zip(_deck(work).items(), model.slots)]
    racks = math.ceil(len(work.transfers) / TIPS_IN_RACK)
    return PROTOCOL.format(
        title=f"{'Retests' if work.prefix else 'Pools'} of {work.layout.design.code}",
        robot=model.name,
        volume=shown(volume),
        pipette=pipette,
        tips=tips,
        tip_slots=list(model.slots[len(plates) :][:racks]),
        plates="".join(f"    {plate!a},\n" for plate in plates),
        transfers="".join(f"    {tuple(move)!a},\n" for move in work.transfers),
        setup=model.setup,
    )
