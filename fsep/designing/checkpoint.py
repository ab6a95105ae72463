"""A folder that lets a long run resume: the best pools, the cubes left, and each finished cube's proof."""

from __future__ import annotations

import contextlib
import hashlib
import json
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from fsep_solvers.engines.claims import Claim
from fsep_solvers.search.state import Refutation, State

from ..checker.refutation import covers
from ..files.text import PathLike, about, write
from ..model.errors import InputError

FORMAT = "fsep-checkpoint/1"
QUIET = 3  # Seconds before a run without cubes is worth a folder.


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


class Checkpoint:
    def __init__(self, folder: PathLike, identity: str) -> None:
        self.folder = Path(folder)
        self.identity = identity
        self.began = time.monotonic()
        self.files: dict[tuple[Claim, tuple[int, ...]], str] = {}
        self.marks: tuple[Any, ...] = ()

    def _read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def _name(self, proof: bytes) -> str:
        return hashlib.sha256(proof).hexdigest()[:32] + ".drat.gz"

    def _restore(self, saved: dict[str, Any] | None) -> Refutation | None:
        if saved is None:
            return None
        refutation = Refutation(
            Claim(**{k: _tuples(v) for k, v in saved["claim"].items()}), list(_tuples(saved["left"]))
        )
        for cube, name in _tuples(saved["done"]):
            # A proof is named by its hash. One that is lost or damaged is simply proved again.
            if (self.folder / name).is_file() and self._name(self._read(name)) == name:
                refutation.done[cube] = partial(self._read, name)
                self.files[refutation.claim, cube] = name
            else:
                refutation.left.append(cube)
        if not covers([*refutation.left, *refutation.done]):
            raise ValueError("its cubes do not cover every case")
        return refutation

    def load(self, state: State, separates: Callable[[list[list[int]]], bool]) -> bool:
        """Add what an earlier run saved to `state`. Return whether there was one."""
        if not (self.folder / "state.json").exists():
            return False
        with about(self.folder):
            try:
                saved = json.loads(self._read("state.json"))
                if (saved["format"], saved["identity"]) != (FORMAT, self.identity):
                    raise InputError(
                        "this checkpoint belongs to another instance or other options; remove it, or choose another"
                    )
                if not separates(saved["pools"]):
                    raise ValueError("its pools do not separate")
                proved = self._restore(saved["proved"])
                state.proving = self._restore(saved["proving"])
            except InputError:
                raise
            except (ValueError, KeyError, TypeError, IndexError) as error:
                raise InputError(f"this checkpoint is damaged ({error}); remove it to start again") from None
        state.offer(saved["pools"], str(saved.get("engine")))
        if proved and not proved.left and proved.claim.tests >= state.lower:
            state.proved = proved
            state.lower = proved.claim.tests + 1
        elif proved and proved.left:
            state.proving = proved
        return True

    def _store(self, refutation: Refutation | None) -> dict[str, Any] | None:
        if refutation is None:
            return None
        for cube, proof in refutation.done.items():
            if (refutation.claim, cube) not in self.files:
                name = self.files[refutation.claim, cube] = self._name(proof())
                write(self.folder / name, proof())
                refutation.done[cube] = partial(self._read, name)
        done = [[cube, self.files[refutation.claim, cube]] for cube in refutation.done]
        return {"claim": asdict(refutation.claim), "left": refutation.left, "done": done}

    def keep(self, state: State) -> None:
        """Save `state` if it has changed."""
        cubes = (len(state.proving.left), len(state.proving.done)) if state.proving else (1, 0)
        marks = len(state.pools), state.lower, cubes
        if marks == self.marks or (cubes == (1, 0) and time.monotonic() < self.began + QUIET):
            return
        with about(self.folder):
            self.folder.mkdir(exist_ok=True)
        saved = {"format": FORMAT, "identity": self.identity, "engine": state.engine, "pools": state.pools}
        proofs = {"proved": self._store(state.proved), "proving": self._store(state.proving)}
        write(self.folder / "state.json", json.dumps(saved | proofs))
        self.marks = marks


def discard(folder: PathLike) -> None:
    """Remove a checkpoint's own files, and the folder if that empties it."""
    for pattern in ("state.json", "[0-9a-f]" * 32 + ".drat.gz", ".*.part"):
        for path in Path(folder).glob(pattern):
            path.unlink()
    with contextlib.suppress(OSError):
        Path(folder).rmdir()
