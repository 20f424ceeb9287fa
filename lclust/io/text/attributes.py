"""Nodes and edges with attributes, as GraphML, GML, GEXF and JSON have them.

A reader appends strings to plain lists and calls `flush` after each chunk, which turns them into
arrays. So no object is kept for a node or an edge.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import InputError
from lclust.core.labels import TextLabels
from lclust.core.rules import MAX_LABEL_BYTES
from lclust.io.options import Options
from lclust.io.tables.cell_kinds import is_number
from lclust.io.tables.columns import is_distance, weight_rank
from lclust.io.text import _interner, _numbers

Codes: TypeAlias = NDArray[np.int32]
"""Numbers that each stand for one distinct string: an id or a name."""

MOST_DEPTH = 200
_MOST_ATTRIBUTES = 10_000
_HEXADECIMAL = re.compile(r"-?0x[0-9a-f.]+p[-+]?\d+")
"""A float as graph-tool writes it."""
_TRUTH = {"true": 1.0, "false": 0.0}


def too_deep() -> InputError:
    return InputError(f"It is nested more deeply than the limit of {MOST_DEPTH} levels.")


class Direction(IntEnum):
    UNDIRECTED = 0
    DIRECTED = 1
    UNSAID = 2


class Attribute:
    """The values that nodes or edges have under one name."""

    def __init__(self) -> None:
        self.owners: list[int] = []
        """The node or edge that has each value, counted from 0."""
        self.values: list[str] = []
        self.default: str | None = None
        self.default_code = -1
        self.parts: list[tuple[NDArray[Any], NDArray[Any]]] = []
        """Owners and their values, as codes for nodes and as numbers for edges."""
        self.fault: tuple[int, str] | None = None
        """The first edge whose value is no number, and that value."""

    def add(self, owner: int, value: str) -> None:
        self.owners.append(owner)
        self.values.append(value)

    def numbers(self, owners: Sequence[int], values: Sequence[str]) -> NDArray[np.float64]:
        """The values as numbers. A fault is only recorded, as this may not be the weight."""
        numbers = _numbers.floats(*_joined(values), ord("."))
        for at in np.flatnonzero(np.isnan(numbers)).tolist() if self.fault is None else ():
            try:
                word = values[at].strip().lower()
                parse = float.fromhex if _HEXADECIMAL.fullmatch(word) else float
                numbers[at] = _TRUTH[word] if word in _TRUTH else parse(word)
            except (ValueError, OverflowError):
                self.fault = (owners[at], values[at])
                break
        return numbers

    def store(self, converted: NDArray[Any]) -> None:
        owners = np.array(self.owners, dtype=np.min_scalar_type(max(self.owners)))
        self.parts.append((owners, converted))
        self.owners.clear()
        self.values.clear()


class Attributes(dict[str, Attribute | None]):
    """Attributes by name. One whose values are of no use gives None, and only its name is kept."""

    def __init__(self, wanted: Callable[[str], bool]) -> None:
        self._wanted = wanted

    def __missing__(self, name: str) -> Attribute | None:
        if len(self) == _MOST_ATTRIBUTES:
            raise InputError(f"It has more attributes than the limit of {_MOST_ATTRIBUTES:,}.")
        self[name] = Attribute() if self._wanted(name) else None
        return self[name]

    def kept(self) -> dict[str, Attribute]:
        return {name: own for name, own in self.items() if own is not None}

    def named(self, name: str) -> Attribute | None:
        """The attribute of this name, or else of this name in another case."""
        kept = self.kept()
        matches = (kept[own] for own in sorted(kept) if own.casefold() == name.casefold())
        return kept.get(name) or next(matches, None)


class Network:
    """What a reader has found so far."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.ids: list[str] = []
        self.ends: list[str] = []
        """Two ids for each edge."""
        self.directions = bytearray()
        """Each edge's own `Direction`."""
        self.direction = Direction.UNSAID
        """The direction of the edges that state none."""
        self.incomplete = 0
        self.notes: list[str] = []
        self.unused_numbers: dict[str, None] = {}
        """Names of edge attributes that are not kept, though they hold numbers."""
        naming = {"name", "label", str(options.node_attribute).casefold()}
        self.node_attributes = Attributes(lambda name: name.casefold() in naming)
        self.edge_attributes = Attributes(self._may_be_weight)
        self._sampled: set[str] = set()
        self._strings = _interner.Interner()
        self._ids: list[Codes] = []
        self._ends: list[Codes] = []

    def _may_be_weight(self, name: str) -> bool:
        if self.options.weight is not None:
            return name.casefold() == str(self.options.weight).casefold()
        if self.options.rules.distance:
            return is_distance(name)
        return self.options.rules.needs_weights and weight_rank(name) is not None

    def skip_value(self, name: str, value: object) -> None:
        """Where no type is declared, an unused attribute's first value says if it holds numbers."""
        if name not in self._sampled:
            self._sampled.add(name)
            if isinstance(value, str) and is_number(value):
                self.unused_numbers[name] = None

    def flush(self) -> None:
        for pending, done in ((self.ids, self._ids), (self.ends, self._ends)):
            if "" in pending:
                raise InputError("A node's id, or an edge's end, is empty.")
            done.append(self._encode(pending))
            pending.clear()
        for attribute in self.node_attributes.kept().values():
            if attribute.values:
                attribute.store(self._encode(attribute.values))
        for attribute in self.edge_attributes.kept().values():
            if attribute.values:
                attribute.store(attribute.numbers(attribute.owners, attribute.values))

    def _encode(self, strings: Sequence[str]) -> Codes:
        """The code of each string, or -1 for an empty one."""
        text, spans = _joined(strings)
        sizes = spans[:, 1] - spans[:, 0]
        if sizes.max(initial=0) > MAX_LABEL_BYTES:
            raise InputError(f"A label is longer than the limit of {MAX_LABEL_BYTES:,} bytes.")
        return np.where(sizes > 0, ~self._strings.encode(text, spans), -1)

    def close(self) -> tuple[Codes, Codes, TextLabels]:
        """The nodes' ids, the edges' ends, and the strings that their codes stand for."""
        for attribute in self.node_attributes.kept().values():
            attribute.default_code = int(self._encode([attribute.default or ""])[0])
        self.flush()
        strings, self._strings = TextLabels(*self._strings.labels()), _interner.Interner()
        ids, ends = np.concatenate(self._ids), np.concatenate(self._ends).reshape(-1, 2)
        self._ids, self._ends = [], []
        return ids, ends, strings

    def column(self, name: str, count: int) -> Codes | None:
        """Each node's value of an attribute, or -1. None if no node has it."""
        attribute = self.node_attributes.named(name)
        if attribute is None:
            return None
        codes = np.full(count, attribute.default_code, dtype=np.int32)
        for owners, values in attribute.parts:
            codes[owners] = values
        return codes if codes.max(initial=-1) >= 0 else None


def _joined(strings: Sequence[str]) -> tuple[bytes, NDArray[np.int32]]:
    """One text, and each string's span in it."""
    try:
        text = "\0".join([*strings, ""]).encode()
    except UnicodeEncodeError:
        raise InputError("A string holds half of a Unicode surrogate pair.") from None
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == 0)
    if len(ends) != len(strings):
        raise InputError("A string holds a zero byte.")
    return text, np.column_stack([np.append(0, ends + 1)[:-1], ends]).astype(np.int32)
