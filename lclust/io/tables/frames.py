"""Typed columns to a Graph: a data frame of pandas, Polars or Arrow, or plain sequences."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, partial
from itertools import compress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import build_graph, in_blocks, with_reverses
from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.labels import EXACT_INTEGERS, Label, integer_labels
from lclust.core.rules import Listing, Rules
from lclust.core.wording import option, shown
from lclust.io.objects import Numbered, as_weights, number_objects
from lclust.io.options import Options, Reading
from lclust.io.tables.cell_kinds import is_missing, is_null, spelled
from lclust.io.tables.columns import direction_columns, named_ends, names_nodes, weight_rank
from lclust.io.tables.doubts import check_false_end, shape_notes, two_kinds_notes
from lclust.io.tables.headers import Preamble
from lclust.io.tables.layout import Layout, TableOfBits, find_layout
from lclust.io.tables.sides import split_sides
from lclust.io.tables.weights import WeightReader, skipped_rows_note
from lclust.io.text.fields import Row, Table
from lclust.io.text.numbering import label_names

Naming: TypeAlias = Callable[[Sequence[Label]], Numbered]

_SAMPLE = 400


class Frame:
    """Named columns, fetched when they are needed. Those of a pandas index come last."""

    def __init__(self, frame: Any, of_nodes: bool = False) -> None:
        """An index with no name counts only where too few columns stand beside it."""
        keys = list(getattr(frame, "column_names", getattr(frame, "columns", frame)))
        self.names = [str(key) for key in keys]
        self.index: list[int] = []
        self._fetch: list[Callable[[], Any]]
        if hasattr(frame, "iloc"):
            self._fetch = [
                partial(frame.iloc.__getitem__, (slice(None), at)) for at in range(len(keys))
            ]
            levels = frame.index.names
            for level, name in enumerate(levels):
                if name is not None or (len(keys) < 2 and (of_nodes or len(levels) > 1)):
                    self.index.append(len(self.names))
                    self.names.append(f"level_{level}" if name is None else str(name))
                    self._fetch.append(partial(frame.index.get_level_values, level))
        else:
            places = range(len(keys)) if hasattr(frame, "column_names") else keys
            self._fetch = [partial(frame.__getitem__, place) for place in places]
        self.column = cache(lambda at: _as_sequence(self._fetch[at]()))

    @classmethod
    def of_records(cls, records: Sequence[Mapping[Any, Any]]) -> Frame:
        keys = dict.fromkeys(key for record in records for key in record)
        return cls({key: [record.get(key) for record in records] for key in keys})

    def values(self, at: int, count: int | None = None) -> list[Any]:
        """The first values of a column, as Python objects."""
        values = self._fetch[at]()
        values = _as_sequence(getattr(values, "iloc", values)[:count])
        is_plain = isinstance(values, np.ndarray) and values.dtype.kind not in "Mm"
        return list(values.tolist() if is_plain else values)

    def edges(self, options: Options) -> Edges:
        """The columns are chosen from the first rows, as those of a text are."""
        if len(self.names) < 2:
            raise InputError("A table of edges needs two columns for their ends.")
        sample = [list(map(spelled, self.values(at, _SAMPLE))) for at in range(len(self.names))]
        rows = [Row(at, list(cells)) for at, cells in enumerate(zip(*sample, strict=False), 1)]
        if not rows:
            raise InputError("There are no edges.")
        try:
            layout = find_layout(
                Preamble(rows, names=self.names), None, b"", options, self._order()
            )
        except TableOfBits:
            raise InputError(
                "It is a table of 0 and 1, with no columns of ends. List its edges one to a row, "
                f"or name the ends with {option('columns')}."
            ) from None
        first, second = map(self.column, layout.columns[:2])
        weights = None if layout.weight is None else self.column(layout.weight)
        edges = Edges(first, second, weights, layout.notes, layout, len(self.names))
        headings = [self.names[at] for at in layout.columns[:2]]
        edges.headings = () if "".join(headings).isdigit() else headings
        for at, (one_way, two_way) in direction_columns(self.names).items():
            if at not in layout.columns:
                cells = np.asarray(self.column(at), dtype=object).astype(str)
                edges.listing = Listing.ARCS if np.isin(cells, one_way).any() else edges.listing
                edges.two_way = edges.two_way | np.isin(cells, two_way)
        return edges

    def _order(self) -> list[int]:
        """The columns that a guess may choose from. An index comes first if it holds ends."""
        order = [at for at in range(len(self.names)) if at not in self.index]
        if self._index_holds_ends(order):
            return self.index + order
        return order + [at for at in self.index if weight_rank(self.names[at]) == 0]

    def _index_holds_ends(self, others: list[int]) -> bool:
        """It does after `groupby` or `set_index`, but not if it only names the rows."""
        if not self.index or named_ends([self.names[at] for at in others]):
            return False
        plain = [at for at in others if weight_rank(self.names[at]) is None]
        if len(self.index) > 1 or len(plain) < 2 or named_ends(self.names):
            return True
        keys, first, second = (set(map(str, self.column(at))) for at in self.index + plain[:2])
        if len(keys) == len(self.column(self.index[0])):
            return not keys.isdisjoint(first) and first.isdisjoint(second)
        return names_nodes(self.names[self.index[0]]) or len(keys & first) > len(first & second)


def _as_sequence(values: Any) -> Any:
    """A list or an array."""
    # Arrow hands NumPy a null in a dictionary column as one of the categories, and a UUID as bytes.
    if hasattr(values, "to_pylist") and (values.null_count or "uuid" in str(values.type)):
        return values.to_pylist()
    if isinstance(values, list):
        return values
    array = np.asarray(values)
    # Integers beside a null become floats, which would round long ids.
    is_rounded = array.dtype.kind == "f" and "Int" in str(getattr(values, "dtype", ""))
    return list(values) if is_rounded else array


@dataclass(slots=True)
class Edges:
    sources: Any
    targets: Any
    weights: Any = None
    notes: list[str] = field(default_factory=list)
    layout: Layout = field(default_factory=lambda: Layout([0, 1]))
    width: int = 0
    """The number of columns that `layout` chose from."""
    headings: Sequence[str] = ()
    """Those of the two ends."""
    listing: Listing = Listing.EDGES
    two_way: Any = False
    """Which edges are called undirected, among others that may not be."""
    more_nodes: Sequence[Label] = ()
    """Nodes that may lack edges. In a bipartite graph they are on the side of the sources."""

    def graph(self, rules: Rules, naming: Naming = number_objects) -> Graph:
        columns = (self.sources, self.targets, self.weights)
        if len({len(column) for column in columns if column is not None}) > 1:
            raise ParameterError("The ends and the weights must be equally many.")
        self.weights = self.weights if rules.needs_weights else None
        self._settle_gaps(rules)
        labels, rows = self._numbered(naming)
        ends, more = np.split(rows, [2 * len(self.sources)])
        ends, weights = ends.reshape(-1, 2), None
        if self.weights is not None:
            if self.width and all(isinstance(own, str) for own in self.weights):
                cells = [Row(at, [own.strip()]) for at, own in enumerate(self.weights, 1)]
                self.weights = WeightReader(rules).read(Table.of(cells), 0)
            weights = as_weights(self.weights, lambda at: f"Edge {at + 1}", rules)
        elif rules.distance:
            raise rules.weight_error("Edge 1", "", "missing")
        blocks = in_blocks(ends, weights)
        check_false_end(self.layout.false_end, blocks, len(labels), len(ends))
        if rules.bipartite:
            members = [np.union1d(ends[:, 0], more), np.unique(ends[:, 1])]
            labels = split_sides(blocks, labels, self.headings, members)
        elif self.width:
            self.notes += two_kinds_notes(blocks, labels, self.headings)
        if rules.directed and np.any(self.two_way):
            blocks = in_blocks(*with_reverses(ends, weights, self.two_way))
        graph = build_graph(blocks, labels, rules, self.notes, self.listing)
        if self.layout.is_guess and rules.min_weight is None and not rules.relabel:
            return replace(graph, notes=(*graph.notes, *shape_notes(graph, len(ends), self.width)))
        return graph

    def _settle_gaps(self, rules: Rules) -> None:
        """Leave out incomplete rows if that is asked for, or else a weight that most rows lack."""
        gaps = np.zeros(len(self.sources), dtype=bool)
        if self.weights is not None and (self.width or rules.skip_incomplete):
            gaps = _gaps(self.weights, is_missing)
        if rules.skip_incomplete:
            gaps |= _gaps(self.sources, "".__eq__) | _gaps(self.targets, "".__eq__)
            if gaps.any():
                self.notes.append(skipped_rows_note(int(gaps.sum()), f"row {gaps.argmax() + 1}"))
                for name in ("sources", "targets", "weights", "two_way"):
                    setattr(self, name, _kept(getattr(self, name), ~gaps))
        elif gaps.any():
            first = rules.weight_error(f"Edge {gaps.argmax() + 1}", "", "missing")
            self.layout.give_up_weight(int(gaps.sum()), int((~gaps).sum()), first)
            self.weights = None

    def _numbered(self, naming: Naming) -> Numbered:
        """The labels, and the rows of each edge's two ends and then of `more_nodes`."""
        if _are_whole(self.sources) and _are_whole(self.targets):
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
            if is_null(label):
                edge = int(np.argmax(codes == place)) // 2 + 1
                raise InputError(
                    f"Edge {edge} has a missing end, {shown(label)}. "
                    f"{option('skip_incomplete', True)} leaves such rows out."
                )
        if not places:
            raise InputError("There are no edges.")
        labels, rows = naming(list(places))
        return labels, rows[codes]


def read_typed(frame: Frame, options: Options, notes: list[str]) -> Reading:
    """The graph of a file's typed columns."""
    edges = frame.edges(options)
    edges.notes[:0] = notes
    graph = edges.graph(options.rules, labels_as_in_text(edges.notes))
    weight = "none" if edges.weights is None else frame.names[edges.layout.columns[2]]
    ends = " and ".join(edges.headings) or "numbered columns"
    return Reading(graph, {"ends": ends, "weight": weight})


def labels_as_in_text(notes: list[str]) -> Naming:
    """Gives the labels that the same edges would have in a text file."""

    def naming(nodes: Sequence[Any]) -> Numbered:
        if all(node % 1 == 0 for node in nodes if isinstance(node, float | Decimal)):
            nodes = [spelled(node) if isinstance(node, float | Decimal) else node for node in nodes]
        try:
            names = [node.decode() if isinstance(node, bytes) else str(node) for node in nodes]
        except UnicodeDecodeError:
            names = [node.hex() if isinstance(node, bytes) else str(node) for node in nodes]
            notes.append("The labels are bytes and not text, so they are spelled in hexadecimal.")
        return label_names(names)

    return naming


def _gaps(column: Any, is_blank: Callable[[str], bool]) -> NDArray[np.bool_]:
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        return np.asarray(column != column)
    return np.array([is_blank(x) if isinstance(x, str) else is_null(x) for x in column], dtype=bool)


def _kept(column: Any, rows: NDArray[np.bool_]) -> Any:
    if column is None or isinstance(column, bool):
        return column
    return column[rows] if isinstance(column, np.ndarray) else list(compress(column, rows))


def _are_whole(column: Any) -> bool:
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
