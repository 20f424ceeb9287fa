"""A Network to a Graph: which attribute names the nodes, and which weighs the edges."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import build_graph, check_weights, in_blocks, with_reverses
from lclust.core.errors import InputError
from lclust.core.rules import Listing
from lclust.core.wording import counted, option, shown
from lclust.io.objects import Numbered, missing_weights_note
from lclust.io.options import Reading
from lclust.io.tables.columns import (
    listed,
    not_numbers_note,
    taken_note,
    unused_notes,
    weight_rank,
)
from lclust.io.text.attributes import Attribute, Codes, Direction, Network
from lclust.io.text.numbering import Numbering

_STEP = 1 << 14
"""The labels to handle at once: this many fit 32-bit spans even at the greatest length."""


class Assembly:
    """A whole file's nodes and edges. A format may adjust `ids` and `ends` before `reading`."""

    def __init__(self, network: Network) -> None:
        self.network, self.notes = network, network.notes
        self.ids, self.ends, self.strings = network.close()

    def spelled(self, codes: Codes) -> Iterator[str]:
        for start in range(0, len(codes), _STEP):
            yield from map(str, self.strings.take(codes[start : start + _STEP]))

    def all_match(self, codes: Codes, pattern: str) -> bool:
        return all(map(re.compile(pattern).fullmatch, self.spelled(codes)))

    def undeclared(self, ids: Codes) -> Codes:
        """The ends that are none of these ids."""
        wanted = np.zeros(len(self.strings), dtype=bool)
        wanted[self.ends] = True
        wanted[ids[ids >= 0]] = False
        return np.flatnonzero(wanted).astype(np.int32)

    def repeated(self, codes: Codes) -> str | None:
        """One of the strings that stand twice among these."""
        twice = np.flatnonzero(np.bincount(codes) > 1)
        return str(self.strings.at(int(twice[0]))) if len(twice) else None

    def join_graphs(self, count: int) -> None:
        """Several graphs in one file are read as one, unless each numbers its nodes afresh."""
        if count < 2:
            return
        if (twice := self.repeated(self.ids)) is not None:
            raise InputError(
                f"It holds {count:,} graphs, and more than one has a node {shown(twice)}. "
                "Save each graph in a file of its own."
            )
        self.notes.append(f"The file holds {count:,} graphs, which were read as one.")

    def reading(self, preferred: Sequence[str]) -> Reading:
        """Nodes are named by the first of `preferred` that tells all apart, or else by id."""
        if not len(self.ends):
            raise InputError("There are no edges.")
        undeclared = self.undeclared(self.ids)
        if len(undeclared) and len(self.ids):
            self.notes.append(
                f"Added {counted(len(undeclared), 'node')} that only edges mention, "
                f"such as {shown(self.strings.at(int(undeclared[0])))}."
            )
        self.ids = np.concatenate([self.ids, undeclared])
        named_by, names = self._names(preferred)
        labels, rows = self._labels(names)
        row_of_id = np.empty(len(self.strings), dtype=np.int32)
        row_of_id[self.ids] = rows
        ends = self.ends = row_of_id[self.ends]
        del row_of_id, rows, names, self.ids, self.strings

        def place(edge: int) -> str:
            return f"Edge {edge + 1}, " + " - ".join(map(shown, labels.take(ends[edge])))

        rules, weight = self.network.options.rules, self._weight_name()
        listing, two_way = self._directions()
        weights = None
        if weight is not None:
            weights, kept = self._weights(weight, place)
            ends, weights, two_way = ends[kept], weights[kept], two_way[kept]
        if self.network.incomplete:
            self.notes.append(f"Skipped {counted(self.network.incomplete, 'incomplete edge')}.")
        if rules.directed and listing is not Listing.UNDIRECTED and two_way.any():
            ends, weights = with_reverses(ends, weights, two_way)
        graph = build_graph(in_blocks(ends, weights), labels, rules, self.notes, listing)
        return Reading(graph, {"labels": f"each node's {named_by}", "weight": weight or "none"})

    def _directions(self) -> tuple[Listing, NDArray[np.bool_]]:
        """What the file says of direction, and which of its edges it calls undirected."""
        said = np.frombuffer(self.network.directions, dtype=np.uint8)
        said[said == Direction.UNSAID] = self.network.direction
        two_way = said == Direction.UNDIRECTED
        if (said == Direction.DIRECTED).any():
            return Listing.ARCS, two_way
        return Listing.UNDIRECTED if two_way.all() else Listing.EDGES, two_way

    def _names(self, preferred: Sequence[str]) -> tuple[str, Codes]:
        if (asked := self.network.options.node_attribute) is not None:
            return asked, self._asked_names(asked)
        faults = []
        for key in preferred:
            if (names := self.network.column(key, len(self.ids))) is not None:
                if (fault := self._naming_fault(names)) is None:
                    return key, names
                faults.append(f"Nodes are named by id and not by {key}, since {fault}.")
        self.notes += faults[:1]
        for key in () if preferred else ("name", "label"):
            names = self.network.column(key, len(self.ids))
            if names is None or np.array_equal(names, self.ids) or self._naming_fault(names):
                continue
            if self.all_match(self.ids, r"\d+"):
                advice = option("node_attribute", key)
                self.notes.append(f"Nodes are named by id; {advice} names them by {key}.")
                break
        return "id", self.ids

    def _asked_names(self, asked: str) -> Codes:
        names = self.network.column(asked, len(self.ids))
        if names is None and asked == "id":
            return self.ids
        if names is None:
            others = dict.fromkeys(["id", *self.network.node_attributes])
            others.pop(asked, None)
            raise InputError(f"No node has the attribute {shown(asked)}, only {listed(others)}.")
        if fault := self._naming_fault(names):
            raise InputError(f"The nodes cannot be named by {shown(asked)}, since {fault}.")
        return names

    def _naming_fault(self, names: Codes) -> str | None:
        """Why these cannot be the nodes' names. A node may be declared twice, with one name."""
        if names.min() < 0:
            return f"node {shown(self.strings.at(int(self.ids[names.argmin()])))} has none"
        by_id = np.full(len(self.strings), -1, dtype=np.int32)
        by_id[self.ids] = names
        if len(differing := np.flatnonzero(by_id[self.ids] != names)):
            return f"node {shown(self.strings.at(int(self.ids[differing[0]])))} has two"
        twice = self.repeated(by_id[by_id >= 0])
        return None if twice is None else f"several are called {shown(twice)}"

    def _labels(self, names: Codes) -> Numbered:
        """Number the names as an edge list would, so that integer names become integers."""
        numbering, offsets, parts = Numbering(), self.strings.offsets, []
        for start in range(0, len(names), _STEP):
            codes = names[start : start + _STEP]
            bounds = np.append(0, (offsets[codes + 1] - offsets[codes]).cumsum())
            text = "".join(self.spelled(codes)).encode()
            spans = np.column_stack([bounds[:-1], bounds[1:]]).astype(np.int32)
            parts.append(numbering.encode(text, spans, int))
        return numbering.finish([], parts), np.concatenate(parts)

    def _weight_name(self) -> str | None:
        network, asked = self.network, self.network.options.weight
        kept = network.edge_attributes.kept()
        used = sorted(name for name, own in kept.items() if own.parts or own.default is not None)
        if asked is not None or network.options.rules.distance:
            if not used:
                others = (name for name in network.edge_attributes if name not in kept)
                raise InputError(
                    f"No edge has the attribute {shown(asked or 'distance')}. "
                    f"Their attributes are: {listed(others)}."
                )
            return str(asked) if asked in used else used[0]
        # Newman's GML files, which many others copy, call the weight `value`.
        used.sort(key=lambda n: (n.lower() != "weight", n.lower() != "value", weight_rank(n)))
        for name in used:
            if name.lower() == "weight":
                return name
            if kept[name].fault is None:
                self.notes.append(taken_note(name))
                return name
        if used:
            self.notes.append(not_numbers_note(used[0]))
        elif network.options.rules.needs_weights:
            self.notes += unused_notes(network.unused_numbers)
        return None

    def _weights(
        self, name: str, place: Callable[[int], str]
    ) -> tuple[NDArray[np.float64], NDArray[np.bool_] | slice]:
        """Each edge's weight, and the edges that are complete enough to stay."""
        attribute: Attribute = self.network.edge_attributes.kept()[name]
        rules = self.network.options.rules
        weights, given = np.full(len(self.ends), -np.inf), np.zeros(len(self.ends), dtype=bool)
        with np.errstate(invalid="ignore"):
            for owners, values in attribute.parts:
                np.maximum.at(weights, owners, values)
                given[owners] = True
        if sum(len(owners) for owners, _ in attribute.parts) > np.count_nonzero(given):
            self.notes.append("Some edges have several weights, and each kept its greatest.")
        kept: NDArray[np.bool_] | slice = slice(None)
        missing = len(given) - int(np.count_nonzero(given))
        if missing and attribute.default is None and rules.skip_incomplete:
            weights[~given], kept = 1, given
            self.network.incomplete += missing
        elif missing and attribute.default is None and rules.distance:
            raise rules.weight_error(place(int(given.argmin())), "", "missing")
        elif missing:
            weights[~given] = attribute.numbers([int(given.argmin())], [attribute.default or "1"])
            self.notes += [] if attribute.default else [missing_weights_note(missing)]
        if attribute.fault:
            edge, value = attribute.fault
            raise rules.weight_error(place(edge), value, "not a number" if value else "missing")
        attribute.parts.clear()
        check_weights(weights, place, rules)
        return weights, kept
