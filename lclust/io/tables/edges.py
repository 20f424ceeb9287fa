"""Columns of ends and weights, from whatever Python object, to a Graph."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import build_graph, in_blocks
from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.labels import EXACT_INTEGERS, Label, integer_labels
from lclust.core.rules import Listing, Rules
from lclust.core.wording import shown
from lclust.io.objects import Numbered, as_weights, number_objects
from lclust.io.tables.doubts import shape_notes
from lclust.io.tables.sides import split_sides, two_kinds_notes

Naming: TypeAlias = Callable[[Sequence[Label]], Numbered]


@dataclass(slots=True)
class Edges:
    sources: Any
    targets: Any
    weights: Any = None
    notes: list[str] = field(default_factory=list)
    directed: bool = False
    headings: Sequence[str] = ()
    """Those of the two ends."""
    weight_name: str | None = None
    guessed_among: int = 0
    """The number of columns, if the ends are only a guess."""
    more_nodes: Sequence[Label] = ()
    """Nodes that may lack edges. In a bipartite graph they are on the side of the sources."""

    def graph(self, rules: Rules, naming: Naming = number_objects) -> Graph:
        columns = (self.sources, self.targets, self.weights)
        if len({len(column) for column in columns if column is not None}) > 1:
            raise ParameterError("The ends and the weights must be equally many.")
        labels, rows = self._numbered(naming)
        ends, more = np.split(rows, [2 * len(self.sources)])
        ends, weights = ends.reshape(-1, 2), None
        if self.weights is not None and rules.needs_weights:
            weights = as_weights(self.weights, lambda at: f"Edge {at + 1}", rules)
        blocks = in_blocks(ends, weights)
        if rules.bipartite:
            members = [np.union1d(ends[:, 0], more), np.unique(ends[:, 1])]
            labels = split_sides(blocks, labels, self.headings, members)
        notes = self.notes + two_kinds_notes(blocks, labels, self.headings)
        listing = Listing.ARCS if self.directed else Listing.EDGES
        graph = build_graph(blocks, labels, rules, notes, listing)
        if self.guessed_among and rules.min_weight is None:
            doubts = shape_notes(graph, len(ends), self.guessed_among)
            return replace(graph, notes=(*graph.notes, *doubts))
        return graph

    def _numbered(self, naming: Naming) -> Numbered:
        """The labels, and the rows of each edge's two ends and then of `more_nodes`."""
        if are_whole(self.sources) and are_whole(self.targets):
            ends = np.column_stack([self.sources, self.targets]).astype(np.int64, copy=False)
            return _number_integers(ends.reshape(-1))
        places: dict[Label, int] = {}
        count = 2 * len(self.sources)
        codes = np.empty(count + len(self.more_nodes), dtype=np.int32)
        parts = (codes[0:count:2], codes[1:count:2], codes[count:])
        for part, column in zip(parts, (self.sources, self.targets, self.more_nodes), strict=True):
            values = column.tolist() if isinstance(column, np.ndarray) else column
            try:
                part[:] = [places.setdefault(value, len(places)) for value in values]
            except TypeError as error:
                raise InputError(f"A label must be hashable: {error}.") from None
        for label, place in places.items():
            if _is_missing(label):
                edge = int(np.argmax(codes == place)) // 2 + 1
                raise InputError(f"Edge {edge} has a missing end, {shown(label)}. Drop that edge.")
        labels, rows = naming(list(places))
        return labels, rows[codes]


def are_whole(column: Any) -> bool:
    if not isinstance(column, np.ndarray) or column.dtype.kind not in "iuf" or not len(column):
        return False
    in_range = column.min().item() > -EXACT_INTEGERS and column.max().item() < EXACT_INTEGERS
    return in_range and (column.dtype.kind != "f" or bool(np.all(column == np.floor(column))))


def _number_integers(ends: NDArray[np.int64]) -> Numbered:
    least = int(ends.min())
    span = int(ends.max()) - least + 1
    if span > 4 * ends.size:
        values, rows = np.unique(ends, return_inverse=True)
        return integer_labels(values), rows.astype(np.int32)
    ends -= least
    used = np.zeros(span, dtype=bool)
    used[ends] = True
    return integer_labels(np.flatnonzero(used) + least), (used.cumsum(dtype=np.int32) - 1)[ends]


def _is_missing(label: Label) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA has no truth value.
        return True
