"""Adopted pools that do not meet their question. They name nobody, and only clear people."""

from __future__ import annotations

from ..decoding.comp import CompDecoder
from ..decoding.decoder import Decoder
from ..model.design import Bound, Design
from .zero_error import ZeroError


class Clearing(ZeroError):
    cites_the_paper = advises = has_bound = names_cases = False

    def decoder(self, design: Design, bulk: bool = False) -> Decoder:
        return CompDecoder(design, bulk)

    def standing(self, design: Design) -> str:
        return "they clear people, and name nobody"

    def guarantee(self, design: Design) -> list[str]:
        return ["Decoding says only who is not cleared, and each of them needs a test alone."]

    def model_lines(self, bound: Bound) -> list[str]:
        return []
