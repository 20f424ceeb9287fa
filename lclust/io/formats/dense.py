"""An adjacency matrix as a table of numbers, with or without the names of its rows and columns."""

from __future__ import annotations

from collections import Counter
from itertools import dropwhile

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import Block, build_graph
from lclust.core.errors import InputError
from lclust.core.labels import Labels, RangeLabels
from lclust.core.rules import Listing
from lclust.core.wording import option, shown
from lclust.io.objects import not_square
from lclust.io.options import Options, Reading
from lclust.io.tables.cell_kinds import column, is_number, numeric_share
from lclust.io.tables.columns import is_identifier
from lclust.io.tables.sides import split_sides
from lclust.io.tables.weights import WeightReader
from lclust.io.text.collecting import Collector
from lclust.io.text.dialects import Sample
from lclust.io.text.fields import Row, Table, first_table, tables
from lclust.io.text.numbering import label_names
from lclust.io.text.text import Text


def _frame(rows: list[Row]) -> tuple[bool, bool]:
    """Whether the columns have names above them, and whether the rows have names before them."""
    top, side = rows[0].cells, column(rows[1:], 0)
    # pandas and spreadsheets leave a corner cell, and R's write.table does not.
    names = top if len(top) == len(rows[1].cells) - 1 else [] if is_number(top[0]) else top[1:]
    shared = min(len(names), len(side))
    if shared > 1 and names[:shared] == side[:shared] and len(set(side)) == len(side):
        return True, True
    return not all(map(is_number, top)), False


def _oblong_frame(rows: list[Row]) -> tuple[bool, bool]:
    """As `_frame`, where the rows' names are not the columns'."""
    (corner, *top), side = rows[0].cells, column(rows[1:], 0)
    if not all(map(is_number, side)):
        return not corner or not all(map(is_number, top)) or is_identifier(corner), True
    is_key = not is_number(corner) and len(set(side)) == len(side)
    beside = not corner or (is_key and (is_identifier(corner) or len(side) > 2))
    return not all(map(is_number, rows[0].cells)), beside


def _margin(sample: Sample) -> int:
    """The number of empty columns on the left, as in a sheet that does not start in column A."""
    filled = ([bool(cell) for cell in row.cells] for row in sample.rows if len(row.cells) > 1)
    return min((own.index(True) for own in filled if any(own)), default=0)


def _inner_rows(sample: Sample) -> list[Row]:
    """The sample without its margin and its titles."""
    margin = _margin(sample)
    rows = (Row(line, cells[margin:]) for line, cells in sample.rows if cells[margin:])
    return list(dropwhile(lambda row: len(row.cells) <= 1, rows))


def _inner_table(table: Table, margin: int) -> Table:
    if not margin:
        return table
    kept = np.arange(len(table.spans)) - table.firsts[:-1].repeat(table.widths) >= margin
    firsts = np.append(0, kept.cumsum()).astype(np.int32)[table.firsts]
    return Table(table.text, table.spans[kept], firsts, table.lines)


def _matrix_rows(table: Table, margin: int) -> Table:
    """`_inner_table` below the titles, where nothing may stand in the margin."""
    for at in range(margin if len(table) else 0):
        starts, ends = table.column(at).T
        if len(lines := table.lines[starts < ends]):
            raise InputError(f"line {lines[0]}: a cell stands left of the matrix. Remove it.")
    return _inner_table(table, margin)


def _is_named_alike(rows: list[Row]) -> bool:
    """Whether the same words head the rows and the columns of numbers, even if a few do not."""
    top, side = (
        {cell.casefold() for cell in cells} for cells in (rows[0].cells, column(rows[1:], 0))
    )
    shared = [name for name in top & side if name and not is_number(name)]
    if len(shared) < 2 or 2 * len(shared) < len(top):
        return False
    return numeric_share(cell for row in rows[1:40] for cell in row.cells[1:40]) > 0.7


def looks_like_matrix(sample: Sample, text: Text) -> bool:
    """Whether rows and columns share names, or the table is square and like an adjacency matrix."""
    rows = _inner_rows(sample)
    if len(rows) < 3 or len(rows[0].cells) < 3:
        return False
    if _is_named_alike(rows):
        return True
    above, beside = _frame(rows)
    table = _inner_table(first_table(text.head(), sample.dialect), _margin(sample))
    count = int(table.widths.max()) - beside
    found = int(np.count_nonzero(table.lines >= rows[0].line)) - above
    if count < 3 or found > count or (text.head_is_all and found != count):
        return False
    cells = [row.cells[beside:][:40] for row in rows[above:][:40]]
    if not all(is_number(cell) or (beside and not cell) for row in cells for cell in row):
        return False
    if beside:
        return True
    if table.widths[table.lines >= rows[0].line].min() != table.widths.max():
        return False
    size = len(cells)
    hollow = all(not cells[at][at].strip("0.,eE+-") for at in range(size))
    symmetric = all(cells[i][j] == cells[j][i] for i in range(size) for j in range(i))
    return (hollow and symmetric) if count == 3 else (hollow or symmetric)


def read_matrix(text: Text, sample: Sample, options: Options) -> Reading:
    rules, rows = options.rules, _inner_rows(sample)
    if len(rows) < 2:
        raise InputError("There are no edges.")
    first = _inner_table(first_table(text.head(), sample.dialect), _margin(sample))
    top = first.row(int(first.lines.searchsorted(rows[0].line)))
    notes = [f"Skipped what stands above line {top.line} as a title."] * (
        len(rows) < len(sample.rows)
    )
    above, beside = _frame(rows)
    is_square = not rules.bipartite
    if is_square:
        has_corner = top.cells[0] != rows[1].cells[0]
    else:
        has_corner = int(first.widths.max()) == len(top.cells)
        above, beside = _oblong_frame(rows) if has_corner else (True, True)
    above = above if options.header is None else options.header
    names = top.cells[beside and has_corner :] if above else []
    width = len(names) or len(top.cells) - beside
    if len(set(names)) < len(names):
        raise InputError(f"line {top.line}: two columns have the same name.")
    collector, reader = (
        Collector(),
        WeightReader(
            rules, sample.dialect.delimiter, is_matrix=True, is_typed=bool(options.typed_columns)
        ),
    )
    row_names, height = list[str](), 0
    found, margin = (
        tables(text.chunks(top.line + above), sample.dialect, ahead=True),
        _margin(sample),
    )
    for table in filter(len, (_matrix_rows(table, margin) for table in found)):
        row_names += map(table.cell, table.column(0).tolist()) if beside else ()
        _check_rows(table, height, width, beside, names if is_square else None)
        ends, values = _entries(table, reader, beside)
        ends[:, 0] += height
        collector.add(ends, values if rules.needs_weights else None)
        height += len(table)
    if is_square and height != width:
        raise InputError(f"The {not_square(height, width)}")
    blocks = collector.finish()
    labels = (
        _labels(blocks, names, width)
        if is_square
        else _sides(blocks, row_names, names, height, width)
    )
    named = "" if names else ", with nodes named from 0"
    otherwise = option("input_format", "edgelist")
    note = f"Read an adjacency matrix{named}; {otherwise} reads one edge a row."
    notes += [note] * is_square + reader.notes
    graph = build_graph(
        blocks, labels, rules, notes, Listing.MATRIX if is_square else Listing.EDGES
    )
    return Reading(graph, {"delimiter": sample.dialect.name, "header": "yes" if above else "no"})


def _entries(
    table: Table, reader: WeightReader, beside: bool
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """The row, column and value of each cell that is neither blank nor zero."""
    rows = np.arange(len(table)).repeat(table.widths)
    columns = np.arange(len(rows)) - table.firsts[rows] - beside
    filled = np.flatnonzero((columns >= 0) & (table.spans[:, 0] < table.spans[:, 1]))
    values = reader.read(table, table.spans[filled], table.lines[rows[filled]].item)
    kept = filled[values != 0]
    return np.column_stack([rows[kept], columns[kept]]).astype(np.int32), values[values != 0]


def _check_rows(table: Table, done: int, width: int, beside: bool, names: list[str] | None) -> None:
    """Check each row's width, and its name against `names`. Named rows may omit their zeros."""
    advice = "" if names is None else f" {option('bipartite', True)} reads them as other nodes."
    for at, cells in enumerate(table.widths.tolist()):
        line, (name,) = table.row(at, 1)
        if (
            names
            and done + at < width
            and (name != names[done + at] if beside else not is_number(name))
        ):
            raise InputError(f"line {line}: the rows are not named as the columns are.{advice}")
        if cells > width + 1 if beside else cells != width:
            raise InputError(f"line {line}: it does not fit a matrix of {width:,} columns.")


def _labels(blocks: list[Block], names: list[str], count: int) -> Labels:
    if not names:
        return RangeLabels(count)
    labels, rows = label_names(names)
    if len(labels) < count:
        raise InputError("Two columns have the same name.")
    for block in blocks:
        block.ends[:] = rows[block.ends]
    return labels


def _sides(
    blocks: list[Block], down: list[str], across: list[str], height: int, width: int
) -> Labels:
    """The labels of a matrix whose rows and columns are different nodes."""
    if len(set(down)) < len(down):
        raise InputError(f"Two rows are both named {shown(Counter(down).most_common(1)[0][0])}.")
    down, across = down or [*map(str, range(height))], across or [*map(str, range(width))]
    labels, rows = label_names(down + across)
    for block in blocks:
        block.ends[:] = rows[block.ends + np.array([0, height])]
    return split_sides(blocks, labels, members=list(map(np.unique, np.split(rows, [height]))))
