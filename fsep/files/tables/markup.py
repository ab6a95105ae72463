"""XML as a stream of tags, so that memory follows what is kept and not the size of the file."""

from __future__ import annotations

from functools import lru_cache
from typing import IO, Protocol
from xml.parsers import expat

from ...model.errors import InputError

DEEPEST = 200


class Visitor(Protocol):
    """Tags come without their prefix, and attributes with theirs."""

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def text(self, text: str) -> None: ...

    def end(self, tag: str) -> None: ...


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entity(*_: object) -> None:
    raise InputError("XML that declares entities is not read")


def walk(stream: IO[bytes], visitor: Visitor, encoding: str | None = None) -> None:
    """Raises `expat.ExpatError` on damage."""
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST:
            raise InputError("the XML is nested too deeply")
        visitor.start(local(name), attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        visitor.end(local(name))

    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    parser.EntityDeclHandler = _refuse_entity
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = visitor.text
    while chunk := stream.read(1 << 22):  # Older expat starts a long tag again with each chunk.
        parser.Parse(chunk)
    parser.Parse(b"", True)
