"""Sparse matrices as text: Matrix Market, and .smat, which counts from 0 and has no banner.

`scipy.io.mmread` is not used. It refuses the banner and the size line of Network Repository's
files, and it holds a symmetric matrix's mirrored entries with all their values before a graph
can be built. Importing SciPy also takes longer than reading most files.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from lclust.core.csr import build_graph
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Labels, RangeLabels
from lclust.core.rules import Listing, Rules, check_declared_size
from lclust.core.wording import shown
from lclust.io.objects import not_square
from lclust.io.options import Options, Reading
from lclust.io.tables.sides import split_sides
from lclust.io.tables.weights import WeightReader
from lclust.io.text.collecting import Collector
from lclust.io.text.fields import Dialect, Row, Table, tables
from lclust.io.text.indices import read_rows, read_sizes, size_row
from lclust.io.text.text import Text

BANNER = re.compile(rb"\s*%+[ \t]*MatrixMarket[ \t]+(.{0,200})", re.IGNORECASE)
"""Network Repository writes it with one percent sign."""
_COMMENTED_SIZE = re.compile(rb"^%+[ \t]*(\d{1,18})[ \t]+(\1)[ \t]+(\d{1,18})[ \t]*$", re.MULTILINE)
_DIALECT = Dialect()


def read_smat(text: Text, options: Options) -> Reading:
    return _read_entries(text, size_row(text.head(), _DIALECT), 0, options.rules, [])


def read_matrix_market(text: Text, options: Options) -> Reading:
    head, rules = text.head(), options.rules
    banner = BANNER.match(head)
    words = banner[1].decode(errors="replace").lower().split() if banner else []
    if "complex" in words and "array" in words:
        raise InputError("The matrix is complex and dense. Save its pattern or its moduli.")
    if "complex" in words and rules.needs_weights:
        raise InputError(f"The matrix is complex. Save its moduli{rules.way_around_weights}")
    if "skew-symmetric" in words and rules.needs_weights:
        raise InputError(
            f"The matrix is skew-symmetric. Save its absolute values{rules.way_around_weights}"
        )
    row = size_row(head, _DIALECT)
    if "array" in words:
        words += [] if "general" in words else ["symmetric"]
        return _read_array(text, row, words, rules)
    commented = _COMMENTED_SIZE.search(head)
    if commented and (len(row.cells) != 3 or row.cells[0] != row.cells[1]):
        row = Row(row.line - 1, [group.decode() for group in commented.groups()])
    return _read_entries(text, row, 1, rules, words)


def _check_shape(row: Row, shape: list[int], words: list[str], rules: Rules, entries: int) -> None:
    if shape[0] != shape[1] and _is_half(words):
        raise InputError(f"line {row.line}: the matrix is called symmetric, but is not square.")
    if shape[0] != shape[1] and not rules.bipartite:
        raise InputError(f"line {row.line}: the {not_square(*shape)}")
    check_declared_size(sum(shape) if rules.bipartite else shape[0], entries)


def _is_half(words: list[str]) -> bool:
    """Whether the file has only one triangle of the matrix."""
    return not {"symmetric", "skew-symmetric", "hermitian"}.isdisjoint(words)


def _graph(
    collector: Collector,
    shape: list[int],
    first: int,
    words: list[str],
    rules: Rules,
    notes: list[str],
) -> Graph:
    blocks = collector.finish()
    labels: Labels = RangeLabels(max(shape), first)
    if rules.bipartite:
        if _is_half(words):
            raise InputError("The matrix is symmetric, so its rows and columns are the same nodes.")
        labels = split_sides(blocks, labels, members=list(map(np.arange, shape)))
    listing = Listing.EDGES if rules.bipartite else Listing.MATRIX
    return build_graph(
        blocks, labels, rules, notes, Listing.UNDIRECTED if _is_half(words) else listing
    )


def _check_count(found: int, declared: int) -> None:
    if found != declared:
        advice = "The file is cut short." if found < declared else "Mend the header."
        raise InputError(f"The header declares {declared:,} entries, but has {found:,}. {advice}")


def _read_entries(text: Text, row: Row, first: int, rules: Rules, words: list[str]) -> Reading:
    *shape, entries = read_sizes(row, (3,), "the numbers of rows, columns and entries")
    _check_shape(row, shape, words, rules, entries)
    collector, reader = Collector(), WeightReader(rules)
    weighted = "pattern" not in words and rules.needs_weights
    if rules.distance and not weighted:
        raise InputError("The matrix is a pattern, so it has no distances.")
    stray_values = False
    for table in filter(len, tables(text.chunks(row.line + 1), _DIALECT, ahead=True)):
        widths = table.widths
        if (wrong := (widths < 2) | (widths > (3 if rules.needs_weights else 4))).any():
            line, cells = table.row(int(wrong.argmax()), 20)
            raise InputError(f"line {line}: {shown(' '.join(cells))} is no row, column and value.")
        ends = [
            read_rows(table, table.column(at), range(first, first + shape[at]), table.lines.item)
            for at in (0, 1)
        ]
        stray_values = stray_values or (not weighted and widths.max() > 2)
        weights = reader.read(table, 2) if weighted else None
        collector.add(np.column_stack(ends), weights)
    _check_count(collector.count, entries)
    notes = reader.notes
    if stray_values and rules.needs_weights:
        notes.append("Ignored the values, as the banner says 'pattern'.")
    graph = _graph(collector, shape, first, words, rules, notes)
    return Reading(graph, {"weight": "each entry's value" if weighted else "none"})


def _read_array(text: Text, row: Row, words: list[str], rules: Rules) -> Reading:
    """A dense matrix, column by column; a symmetric one has only its lower triangle."""
    shape = read_sizes(row, (2,), "the numbers of rows and columns")
    _check_shape(row, shape, words, rules, 0)
    columns = np.arange(shape[1] + 1)
    tops = columns + ("skew-symmetric" in words) if "general" not in words else 0 * columns
    starts = np.concatenate([[0], (shape[0] - tops[:-1]).clip(0).cumsum()])
    collector, reader, done = Collector(), WeightReader(rules, is_matrix=True), 0
    for table in _one_value_each(tables(text.chunks(row.line + 1), _DIALECT, ahead=True)):
        values = reader.read(table, 0)
        _check_count(max(done + len(values), int(starts[-1])), int(starts[-1]))
        places = np.flatnonzero(values)
        column = starts.searchsorted(places + done, side="right") - 1
        ends = np.column_stack([places + done - starts[column] + tops[column], column])
        collector.add(ends.astype(np.int32), values[places] if rules.needs_weights else None)
        done += len(values)
    _check_count(done, int(starts[-1]))
    return Reading(_graph(collector, shape, 1, words, rules, reader.notes))


def _one_value_each(found: Iterable[Table]) -> Iterable[Table]:
    for table in filter(len, found):
        if table.widths.max() > 1:
            line = table.lines[table.widths.argmax()]
            raise InputError(f"line {line}: an array must have one real value a line.")
        yield table
