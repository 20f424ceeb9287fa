"""DIMACS: a line `p kind nodes edges`, then `e u v` or `a u v weight` for each edge."""

from __future__ import annotations

import numpy as np

from lclust.core.csr import LEADS_BOTH_WAYS, build_graph, with_reverses
from lclust.core.errors import InputError
from lclust.core.labels import RangeLabels
from lclust.core.rules import Listing, check_declared_size
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import unused_notes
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
    rules, listing, found = options.rules, Listing.EDGES, 0
    collector, reader = Collector(), WeightReader(rules)
    # The arcs of a shortest-path problem carry lengths.
    has_lengths = cells[1] == "sp" and options.weight is None and not rules.distance
    notes = unused_notes(["length"]) if has_lengths and rules.needs_weights else []
    for table in filter(len, tables(text.chunks(line + 1), _DIALECT, ahead=True)):
        kinds = table.column(0)
        is_arc = _numbers.equal(table.text, kinds, b"a")
        is_edge = is_arc | _numbers.equal(table.text, kinds, b"e")
        listing = Listing.ARCS if is_arc.any() else listing
        if not (valid := is_edge & (table.widths <= 4)).all():
            line, cells = table.row(int(valid.argmin()), 20)
            raise InputError(f"line {line}: {shown(' '.join(cells))} is not 'e u v' or 'a u v w'.")
        numbers = range(1, nodes + 1)
        ends = [read_rows(table, table.column(at), numbers, table.lines.item) for at in (1, 2)]
        weights = reader.read(table, 3) if rules.needs_weights and not has_lengths else None
        collector.add(*with_reverses(np.column_stack(ends), weights, ~is_arc & rules.directed))
        found += len(table)
    # Some files list each edge once and count it from both ends, or the other way round.
    if declared not in (found, 2 * found, found / 2):
        raise InputError(f"The header declares {declared:,} edges, but has {found:,}.")
    notes += reader.notes + [LEADS_BOTH_WAYS] * (rules.directed and listing is Listing.EDGES)
    return Reading(build_graph(collector.finish(), RangeLabels(nodes, 1), rules, notes, listing))
