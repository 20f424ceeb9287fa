"""METIS: a header, then each node's neighbours on a line of its own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import build_graph
from lclust.core.errors import InputError
from lclust.core.labels import RangeLabels
from lclust.core.rules import Listing, check_declared_size
from lclust.core.wording import counted, shown
from lclust.io.options import Options, Reading
from lclust.io.tables.weights import WeightReader
from lclust.io.text.collecting import Collector
from lclust.io.text.fields import Dialect, Table, first_table, tables
from lclust.io.text.indices import read_rows, read_sizes, size_row
from lclust.io.text.text import Text

_DIALECT = Dialect(comments=b"%#", keep_empty=True)
_TELLING_ENTRIES = 8
"""An edge list hardly lists this many edges in both directions by chance."""


@dataclass(frozen=True, slots=True)
class _Header:
    line: int
    nodes: int
    edges: int
    skipped: int
    """How many numbers open each line: the node's size and its weights."""
    step: int
    """2 when a weight follows each neighbour."""

    @classmethod
    def parse(cls, head: bytes) -> _Header:
        row = size_row(head, replace(_DIALECT, keep_empty=False))
        sizes = read_sizes(row, (2, 3, 4), "a METIS header: nodes, edges and perhaps a weight code")
        code = f"{sizes[2] if sizes[2:] else 0:03}"
        if len(code) > 3 or set(code) - {"0", "1"} or max(sizes[3:], default=0) > 10**6:
            raise InputError(
                f"line {row.line}: {shown(' '.join(row.cells[2:]))} is no weight code."
            )
        node_weights = int(code[1]) * max([1, *sizes[3:]])
        return cls(row.line, sizes[0], sizes[1], int(code[0]) + node_weights, 1 + int(code[2]))

    def entries(self, table: Table, done: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The edges of a table that follows `done` rows, and the field of each neighbour."""
        widths = table.widths
        if widths[max(self.nodes - done, 0) :].any():
            line = table.line_of(int(table.firsts[max(self.nodes - done, 0)]))
            raise InputError(
                f"line {line}: the header declares {self.nodes:,} nodes, and there are more rows."
            )
        listed = np.where(widths > 0, widths - self.skipped, 0)
        if (wrong := (listed < 0) | (listed % self.step > 0)).any():
            line = table.lines[wrong.argmax()]
            raise InputError(f"line {line}: a weight that the header's code announces is missing.")
        counts = listed // self.step
        starts = table.firsts[:-1] + self.skipped - self.step * (counts.cumsum() - counts)
        fields = starts.repeat(counts) + self.step * np.arange(counts.sum())
        others = read_rows(
            table,
            table.pick(fields),
            range(1, self.nodes + 1),
            lambda at: table.line_of(fields[at]),
        )
        owners = np.arange(done, done + len(table)).repeat(counts).astype(np.int32)
        return np.column_stack([owners, others]), fields

    def allows(self, entries: int, loops: int) -> bool:
        """Whether the declared edges fit. Writers count an edge, or a loop, once or twice."""
        return 2 * self.edges in (entries, entries + loops, entries - loops, 2 * entries)


def looks_like_metis(text: Text, is_named_so: bool) -> bool:
    """Whether the text parses as METIS with each edge at both ends, as an edge list hardly does."""
    is_rectangular = _is_rectangular(text.head())
    try:
        header = _Header.parse(text.head())
        ends, rows, is_all = _first_entries(text, header, is_rectangular)
    except InputError:
        return is_named_so and not is_rectangular
    inside = ends[ends[:, 1] < rows].astype(np.int64)
    keys = inside << 32 | inside[:, ::-1]
    mirrored = np.array_equal(np.sort(keys[:, 0]), np.sort(keys[:, 1]))
    loops = int(np.count_nonzero(ends[:, 0] == ends[:, 1]))
    if is_all and header.allows(len(ends), loops) and len(ends) > loops and mirrored:
        return True
    if is_rectangular:
        return mirrored and len(inside) > loops + (0 if is_named_so else _TELLING_ENTRIES)
    return is_named_so or (mirrored and rows > 4 and len(ends) <= 2 * header.edges)


def _first_entries(
    text: Text, header: _Header, is_rectangular: bool
) -> tuple[NDArray[np.int32], int, bool]:
    """The edges of the first rows, the number of those rows, and whether they are all.

    Rows of equal width prove nothing until some of them list earlier rows, which in a bipartite
    graph happens half-way through the file.
    """
    check_declared_size(header.nodes, header.nodes)
    parts, rows, backward = [np.empty((0, 2), dtype=np.int32)], 0, 0
    for table in tables(text.peek(header.line + 1), _DIALECT):
        ends, _ = header.entries(table, rows)
        parts.append(ends)
        rows += len(table)
        backward += int(np.count_nonzero(ends[:, 1] < ends[:, 0]))
        if not text.head_is_all and (backward > _TELLING_ENTRIES or not is_rectangular):
            return np.concatenate(parts), rows, False
    return np.concatenate(parts), rows, True


def _is_rectangular(head: bytes) -> bool:
    """Whether the rows could be those of an edge list."""
    table = first_table(head, replace(_DIALECT, keep_empty=False))
    widths = table.widths[1:]
    numbered = (
        len(table) > 0 and all(map(str.isdigit, table.row(0, 2).cells)) and table.widths[0] > 1
    )
    return not numbered or (len(widths) > 0 and 2 <= widths.min() == widths.max() <= 4)


def read_metis(text: Text, options: Options) -> Reading:
    header = _Header.parse(text.head())
    check_declared_size(header.nodes, 2 * header.edges)
    collector, reader = Collector(), WeightReader(options.rules)
    weighted = header.step == 2 and options.rules.needs_weights
    if options.rules.distance and not weighted:
        raise InputError("Its header announces no edge weights, so it has no distances.")
    done = loops = 0
    for table in tables(text.chunks(header.line + 1), _DIALECT, ahead=True):
        ends, fields = header.entries(table, done)
        collector.add(ends, _weights(reader, table, fields + 1) if weighted else None)
        loops += int(np.count_nonzero(ends[:, 0] == ends[:, 1]))
        done += len(table)
    entries = collector.count
    # An editor may strip the empty rows of the last nodes, but then no neighbour is missing.
    if done < header.nodes and entries != 2 * header.edges:
        raise InputError(
            f"The header declares {header.nodes:,} nodes, but only {counted(done, 'row')} follow. "
            "The file is cut short."
        )
    if not header.allows(entries, loops):
        raise InputError(
            f"The header declares {header.edges:,} edges, but {entries:,} neighbours follow, "
            "not twice as many. Mend the count or the weight code."
        )
    check_declared_size(header.nodes, entries)
    labels = RangeLabels(header.nodes, 1)
    graph = build_graph(collector.finish(), labels, options.rules, reader.notes, Listing.BOTH_ENDS)
    decisions = {"weight": "after each neighbour" if weighted else "none"}
    if header.skipped:
        decisions["node weights"] = "ignored"
    return Reading(graph, decisions)


def _weights(reader: WeightReader, table: Table, fields: NDArray[np.int64]) -> NDArray[np.float64]:
    return reader.read(table, table.pick(fields), lambda at: table.line_of(fields[at]))
