"""Each person's probability by belief propagation, between groups, atoms and pools.

Each pool tells its members how well the others already explain its result, and each group tells them how likely it is
to spread; this is repeated until it settles (Sejdinovic and Johnson, Allerton Conference, 2010, for the pools).

An atom is all the people who are in the same pools. Taking them as one removes the short cycles that a household kept
whole would make. The rounds are fixed and nothing is random, so equal results give equal probabilities.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..checker.distances import memberships
from ..model.people import Group
from .groups import Groups
from .segments import Array, Segments, flattened, numbered

ROUNDS = 14
SURE = 1e12  # The highest odds that a group is told of an atom.
NEARLY = 1 - 1 / SURE


def _atoms(pools: Sequence[Group], people: int) -> Array:
    pools_of = memberships(pools)
    numbers: dict[tuple[int, ...], int] = {}
    return np.array([numbers.setdefault(tuple(pools_of[i]), len(numbers)) for i in range(people)])


def _distinct(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """The distinct pairs, and which of them each given pair is."""
    span = second.max(initial=0) + 1
    keys, which = np.unique(first * span + second, return_inverse=True)
    return keys // span, keys % span, which


class GroupMessage(NamedTuple):
    """For a part: the logarithm of its chance to hold no first case, and then the chance that its group spreads."""

    not_first: Array
    spreading: Array


def _escape(sent: GroupMessage, spread: Array) -> Array:
    """The logarithm of the chance of neither holding a first case nor being reached by spread."""
    return sent.not_first + np.log1p(-NEARLY * sent.spreading * spread)


def _odds(escape: Array) -> Array:
    return np.expm1(np.minimum(-escape, 30))


class Propagation:
    """A `place` is an atom in a pool. A `part` is the people of one group in one atom.

    Only the groups with several parts have anything to pass on; their parts are `linked`.
    """

    def __init__(self, groups: Groups, pools: Sequence[Group], people: int) -> None:
        self.groups = groups
        self.atom_of = _atoms(pools, people)
        atoms = self.atom_of.max() + 1
        pool, person = flattened(pools)
        self.place_pool, self.place_atom, _ = _distinct(pool, self.atom_of[person])
        self.places_by_pool = Segments(self.place_pool, len(pools))
        self.places_by_atom = Segments(self.place_atom, atoms)

        group, atom, self.part_of = _distinct(groups.group, self.atom_of[groups.person])
        not_first = np.bincount(self.part_of, np.log1p(-groups.first_case))
        spread = -np.expm1(np.bincount(self.part_of, np.log1p(-NEARLY * groups.spread)))
        linked = np.bincount(group)[group] > 1
        self.linked = linked
        self.at_first = GroupMessage(not_first, groups.outside[group])  # Before any evidence from the others.
        self.fixed = np.bincount(atom, _escape(self.at_first, spread) * ~linked)[:, None]

        self.link_group, self.link_atom = numbered(group[linked]), atom[linked]
        self.first_odds, self.spread = _odds(not_first[linked, None]), spread[linked, None]
        self.outside = groups.outside[group[linked], None]
        self.links_by_group = Segments(self.link_group, self.link_group.max(initial=-1) + 1)
        self.links_by_atom = Segments(self.link_atom, atoms)
        self.size = len(self.place_atom) + 2 * len(self.link_atom) + people // 8  # The work in one batch.

    def _from_groups(self, evidence: Array) -> GroupMessage:
        """`evidence` is, for each linked part, how much likelier all else is if the group infects someone of it."""

        def of_the_others(values: Array) -> Array:
            return self.links_by_group.reduce(np.add, values)[self.link_group] - values

        # The other parts' evidence is weighed against a group that does not spread, and in logarithms.
        reached = 1 - self.spread + self.spread * evidence
        by_spread = np.minimum(of_the_others(np.log(reached)), 300)
        by_first_cases = np.clip(of_the_others(np.log1p(self.first_odds * evidence / reached)), 0, 300)
        spreads = np.exp(by_spread) * (np.expm1(by_first_cases) + self.outside)
        in_all = spreads + 1 - self.outside
        # A first case in this part makes the group spread, and so gets the credit for the others' evidence.
        first_odds = self.first_odds * np.exp(by_spread + by_first_cases) / in_all
        return GroupMessage(-np.log1p(np.minimum(first_odds, SURE)), spreads / in_all)

    def _prior(self, sent: GroupMessage) -> tuple[Array, Array]:
        """The logarithms of the chances of escape: each linked part's from its group, and each atom's from all."""
        escapes = _escape(sent, self.spread)
        return escapes, self.fixed + self.links_by_atom.reduce(np.add, escapes)

    def _from_pools(self, odds: Array, messages: Array, ratios: Array) -> Array:
        """For each place, how much likelier the pool's result is if the atom holds a case."""
        not_clean = 1 + odds[self.place_atom] / messages  # One over the chance that the atom holds none.
        others_clean = not_clean / self.places_by_pool.reduce(np.multiply, not_clean)[self.place_pool]
        return 1 / (1 + ratios * others_clean)

    def _settle(self, ratios: Array) -> tuple[Array, Array, GroupMessage]:
        """Each atom's odds and its prior chance of escape, and what the linked parts were last told."""
        by_place = (ratios - 1)[self.place_pool]
        messages = np.ones_like(by_place)
        likelihood = np.ones((len(self.fixed), ratios.shape[1]))
        told = np.ones_like(self.spread)
        sent = self._from_groups(told)
        escapes, escape = self._prior(sent)
        for done in range(ROUNDS):
            fresh = self._from_pools(_odds(escape) * likelihood, messages, by_place)
            messages = np.sqrt(messages * fresh)  # Damped, or rivals for one pool would take turns.
            likelihood = self.places_by_atom.reduce(np.multiply, messages)
            if len(self.link_atom) and done % 2:
                own = likelihood[self.link_atom]
                others_escape = np.exp(np.minimum(escape[self.link_atom] - escapes, 0))
                evidence = np.clip(own / (others_escape + (1 - others_escape) * own), 1 / SURE, SURE)
                told = np.sqrt(told * evidence)
                sent = self._from_groups(told)
                escapes, escape = self._prior(sent)
        return _odds(escape) * likelihood, escape, sent

    def _shares(self, escape: Array, of_links: GroupMessage) -> Array:
        """Each person's probability of infection if their atom holds a case."""
        groups = self.groups
        not_first, spreading = (np.repeat(each[:, None], of_links.spreading.shape[1], axis=1) for each in self.at_first)
        not_first[self.linked], spreading[self.linked] = of_links
        no_first_case = np.exp(not_first[self.part_of])
        by_spread = no_first_case * spreading[self.part_of] * groups.spread[:, None]
        by_first_case = -np.expm1(not_first[self.part_of]) * self.with_first_case[:, None]
        own = self.by_person.reduce(np.add, np.log1p(-NEARLY * np.minimum(by_first_case + by_spread, 1)))
        return np.minimum(np.expm1(own) / np.expm1(escape)[self.atom_of], 1)

    @cached_property
    def with_first_case(self) -> Array:
        """For each membership, the probability of infection if its part holds a first case."""
        groups = self.groups
        not_first = self.at_first.not_first[self.part_of]
        by_a_mate = -np.expm1(not_first - np.log1p(-groups.first_case)) * groups.spread
        infected = groups.first_case + (1 - groups.first_case) * by_a_mate
        return infected / np.maximum(-np.expm1(not_first), 1e-300)

    @cached_property
    def by_person(self) -> Segments:
        return Segments(self.groups.person, len(self.atom_of))

    def probabilities(self, ratios: Array) -> Array:
        """`ratios` has, for each pool, how much likelier its result is if it holds no case."""
        with np.errstate(over="ignore"):
            odds, escape, sent = self._settle(ratios)
        return (odds / (1 + odds))[self.atom_of] * self._shares(escape, sent)

    def pools_holding_a_case(self) -> Array:
        """Each pool's probability before any result, taking its atoms as unrelated."""
        escape = self._prior(self._from_groups(np.ones_like(self.spread)))[1]
        return -np.expm1(self.places_by_pool.reduce(np.add, escape[self.place_atom, 0]))
