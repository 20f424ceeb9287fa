"""DIMACS: a line `p kind nodes edges`, then `e u v` or `a u v weight` for each edge."""

from __future__ import annotations

import numpy as np

from lclust.core.csr import build_graph
from lclust.core.errors import InputError
from lclust.core.labels import RangeLabels
from lclust.core.rules import Listing, check_declared_size
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.tables.weights import WeightReader
from lclust.io.text import _numbers
from lclust.io.text.collecting import Collector
from lclust.io.text.fields import Dialect, Row, first_table, tables
from lclust.io.text.indices import read_rows, read_sizes
from lclust.io.text.text import Text

_DIALECT = Dialect(comments=b"cn#%")
"""Lines of `n` describe nodes."""


def read_dimacs(text: Text, options: Options) -> Reading:
    line, cells = (first_table(text.head(), _DIALECT).rows(1, 5) or [Row(1, [])])[0]
    nodes, declared = read_sizes(Row(line, cells[2:]), (2,), "the numbers of nodes and edges")
    check_declared_size(nodes, declared)
    collector, reader = Collector(), WeightReader(options.rules)
    listing = Listing.EDGES
    for table in filter(len, tables(text.chunks(line + 1), _DIALECT)):
        kinds = table.column(0)
        is_arc = _numbers.equal(table.text, kinds, b"a")
        is_edge = is_arc | _numbers.equal(table.text, kinds, b"e")
        listing = Listing.ARCS if is_arc.any() else listing
        if not (valid := is_edge & (table.widths <= 4)).all():
            line, cells = table.row(int(valid.argmin()), 20)
            raise InputError(f"line {line}: {shown(' '.join(cells))} is not 'e u v' or 'a u v w'.")
        numbers = range(1, nodes + 1)
        ends = [read_rows(table, table.column(at), numbers, table.lines.item) for at in (1, 2)]
        weights = reader.read(table, table.column(3)) if options.rules.needs_weights else None
        collector.add(np.column_stack(ends), weights)
    # Some files list each edge once and count it from both ends, or the other way round.
    if declared not in (collector.count, 2 * collector.count, collector.count / 2):
        raise InputError(f"The header declares {declared:,} edges, but has {collector.count:,}.")
    labels = RangeLabels(nodes, 1)
    return Reading(build_graph(collector.finish(), labels, options.rules, reader.notes, listing))
