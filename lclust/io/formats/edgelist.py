"""Edge lists: one edge a row, in any of the forms that tools and people write."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import Block, build_graph, with_reverses
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Labels, TextLabels
from lclust.core.rules import Listing
from lclust.core.wording import counted, option, shown
from lclust.io.options import Options, Reading
from lclust.io.tables.cell_kinds import column, is_integer, is_number, usual_width
from lclust.io.tables.columns import direction_columns, named_ends
from lclust.io.tables.doubts import check_false_end, shape_notes, two_kinds_notes
from lclust.io.tables.headers import Preamble, find_preamble
from lclust.io.tables.layout import JOINED_ENDS, Layout, WeightSource, find_layout
from lclust.io.tables.sides import split_sides
from lclust.io.tables.weights import WeightReader, skipped_rows_note
from lclust.io.text import _numbers
from lclust.io.text.collecting import Collector
from lclust.io.text.dialects import Sample
from lclust.io.text.fields import Dialect, Row, Table, first_table, tables
from lclust.io.text.numbering import Numbering
from lclust.io.text.text import Text, after_lines

_KONECT = re.compile(rb"%\s*(sym|asym|bip)\s+\w+[ \t]*\n")
_SAYS_DIRECTED = re.compile(
    rb"^[#%].*?(?<!not )(?<!non-)\bdirected\b(?!\W*(false|no|0)\b)", re.IGNORECASE | re.MULTILINE
)


_SAYS_UNDIRECTED = re.compile(rb"(?im)^[#%].*\b(undirected\b|directed\W*(false|no)\b)")


class _Edges:
    """Turns tables into edges by one layout."""

    def __init__(
        self, layout: Layout, dialect: Dialect, preamble: Preamble, options: Options
    ) -> None:
        self.layout, self.dialect, self.options = layout, dialect, options
        self.names, self.rules = preamble.names, options.rules
        self.collector = Collector()
        self.numbering = Numbering()
        self.weights = WeightReader(
            options.rules,
            dialect.delimiter,
            attribute=layout.attribute,
            is_typed=layout.weight in options.typed_columns,
            allows_gaps=True,
        )
        self.count = 0
        """The number of rows that became edges."""
        self.listing = Listing.EDGES
        directions = direction_columns(preamble.names or ())
        self.directions = {at: own for at, own in directions.items() if at not in layout.columns}
        self.incomplete: list[int] = []
        """The number of incomplete rows that were skipped, and the line of the first."""
        self.skipped_headers = 0
        self.doubtful: list[int] = []
        """The number of comment lines that look like edges, and the line of the first."""

    def add(self, table: Table) -> None:
        self._count_doubtful(table)
        if self.names and len(table):
            table = self._without_headers(table, self.names)
        skips = self.rules.skip_incomplete
        if len(table) and (skips or (self.dialect.delimiter != " " and self.layout.least > 2)):
            empty = [np.equal(*table.column(at).T) for at in self.layout.columns]
            # Some exports put rows that describe nodes, with neither end, into the table of edges.
            table = self._without(table, np.any(empty, axis=0) if skips else empty[0] & empty[1])
        if not len(table):
            return
        self._check_widths(table)
        weights = None
        if self.layout.weight is not None:
            table, weights = self._with_weights(table, self.layout.weight)
        if len(table):
            ends, two_way = self._ends(table), self._undirected_rows(table)
            self.collector.add(
                *with_reverses(ends, weights, two_way) if np.any(two_way) else (ends, weights)
            )
            self.count += len(table)

    def _with_weights(self, table: Table, at: int) -> tuple[Table, NDArray[np.float64]]:
        reader, gaps_before = self.weights, self.weights.gaps
        weights = reader.read(table, at)
        if reader.gaps > gaps_before and self.rules.skip_incomplete:
            return self._without(table, np.isnan(weights)), weights[~np.isnan(weights)]
        if reader.filled and self.layout.weight_source is not WeightSource.GUESSED:
            self.settle_gaps()  # A refusal need not wait for the file's end.
        return table, np.nan_to_num(weights, nan=1) if reader.gaps > gaps_before else weights

    def settle_gaps(self) -> None:
        reader = self.weights
        if reader.first_gap and not self.rules.skip_incomplete:
            self.layout.give_up_weight(reader.gaps, reader.filled, reader.first_gap)

    def _ends(self, table: Table) -> NDArray[np.int32]:
        first, second = self.layout.columns[:2]
        if self.layout.is_joined:
            table, first, second = Table.of([_parted(row, first) for row in table.rows()]), 0, 1
        try:
            return self.numbering.encode_ends(table, first, second)
        except InputError as error:
            if not any(np.equal(*table.column(at).T).any() for at in (first, second)):
                raise
            raise InputError(f"{error} {_skipping_advice()}") from None

    def _undirected_rows(self, table: Table) -> NDArray[np.bool_] | bool:
        """The rows to reverse in a directed graph. Also notes whether any is called directed."""

        def among(at: int, cells: tuple[str, ...]) -> NDArray[np.bool_]:
            spans = table.column(at)
            found = [_numbers.equal(table.text, spans, cell.encode()) for cell in cells]
            return np.asarray(np.any(found, axis=0))

        undirected: NDArray[np.bool_] | bool = False
        for at, (one_way, two_way) in self.directions.items():
            if self.listing is not Listing.ARCS and among(at, one_way).any():
                self.listing = Listing.ARCS
            if self.rules.directed:
                undirected = undirected | among(at, two_way)
        return undirected

    def _check_widths(self, table: Table) -> None:
        widths, least, most = table.widths, self.layout.least, self.layout.most
        if widths.min() >= least and (most is None or widths.max() <= most):
            return
        at = int(np.argmax((widths < least) | (widths > (most or widths.max()))))
        line, cells = table.row(at, 20)
        usual = least if widths[at] < least else most
        fault = f"{widths[at]} fields where {usual} are usual"
        raise InputError(
            f"line {line}: {shown(self.dialect.delimiter.join(cells))} has "
            f"{'one field, and an edge needs two ends' if widths[at] == 1 else fault}. "
            + " ".join(self._ways_out(table, cells))
        )

    def _ways_out(self, table: Table, cells: list[str]) -> Iterator[str]:
        """Advice on a row of the wrong width: only options that could read all these rows."""
        widths, options, ends = table.widths, self.options, self.layout.columns[:2]
        if len(cells) < self.layout.least:
            yield "Mend the line, or start it with # to skip it."
            if len(cells) < max(self.layout.columns) + 1 and widths.max() >= self.layout.least:
                yield _skipping_advice()
        elif is_number(cells[-1]) and len(cells) == 3 and not self.names:
            yield f"Give every edge a weight{options.rules.way_around_weights}"
        else:
            yield "If a label holds the delimiter, quote it."
        if widths.max() == 1:
            mark = re.fullmatch(r"\w+([^\w#]+)\w+(\1.*)?", cells[0])
            if mark and options.delimiter != mark[1]:
                yield f"If {shown(mark[1])} parts the fields, give {option('delimiter', mark[1])}."
        elif options.columns is None and options.weight is None:
            if widths.min() > max(ends) and not self.layout.is_joined:
                given = option("columns", f"{ends[0] + 1},{ends[1] + 1}")
                yield f"If the other fields do not matter, give {given}."
            if not self.names and not re.search(rb"\d\.\d|\{", table.text):
                lists = option("input_format", "adjlist")
                yield f"If each line has a node and all its neighbours, give {lists}."

    def _without(self, table: Table, incomplete: NDArray[np.bool_]) -> Table:
        if not incomplete.any():
            return table
        line = int(table.lines[incomplete.argmax()])
        count, first = self.incomplete or (0, line)
        self.incomplete = [count + int(incomplete.sum()), min(first, line)]
        return table.keep(~incomplete)

    def _without_headers(self, table: Table, names: list[str]) -> Table:
        """Drop the repeats of the header that concatenated files have."""
        again = np.ones(len(table), dtype=bool)
        for at in self.layout.columns:
            if at >= len(names) or not names[at]:
                return table
            again &= _numbers.equal(table.text, table.column(at), names[at].encode())
            if not again.any():
                return table
        self.skipped_headers += int(again.sum())
        return table.keep(~again)

    def _count_doubtful(self, table: Table) -> None:
        if not table.doubtful:
            return
        text = b"".join(line for _, line in table.doubtful)
        try:
            rows = first_table(text, replace(self.dialect, marked_labels=True))
        except InputError:
            return
        fitting = (rows.widths >= self.layout.least) & (rows.widths <= (self.layout.most or 1000))
        if self.names and len(rows) and rows.row(0, 300).cells[1:] == self.names[1:]:
            fitting[0] = False
        if fitting.any():
            first = table.doubtful[rows.lines[fitting.argmax()] - 1][0]
            count, first = self.doubtful or (0, first)
            self.doubtful = [count + int(fitting.sum()), first]


def _skipping_advice() -> str:
    return f"{option('skip_incomplete', True)} leaves such rows out."


def _parted(row: Row, at: int) -> Row:
    found = JOINED_ENDS.fullmatch(row.cells[at]) if len(row.cells[at]) <= 1000 else None
    if not found:
        raise InputError(f"line {row.line}: {shown(row.cells[at])} is not 'source (kind) target'.")
    return Row(row.line, [found[1], found[2]])


def read_edgelist(text: Text, sample: Sample, options: Options) -> Reading:
    head, dialect, rules = text.head(), sample.dialect, options.rules
    named = [*(options.columns or ()), options.weight]
    wanted = [name for name in named if isinstance(name, str) and not name.isdigit()]
    preamble = find_preamble(sample, head, options.header, wanted)
    if not preamble.body:
        raise InputError("There are no edges.")
    size_row = _possible_size_row(preamble) if options.header is None else None
    if size_row:
        preamble.body, preamble.first_line = preamble.body[1:], size_row.line + 1
    layout = find_layout(preamble, dialect, head, options)
    edges = _Edges(layout, dialect, preamble, options)
    notes = layout.notes
    notes[:0] = [*sample.notes, *preamble.notes]
    bipartite = rules.bipartite
    if konect := _KONECT.match(head):
        _adapt_to_konect(edges, preamble)
        edges.listing = Listing.ARCS if konect[1] == b"asym" else Listing.UNDIRECTED
        if konect[1] == b"bip" and options.columns is None and not bipartite:
            bipartite = True
            notes.append(
                "The file is bipartite and numbers each side from 1, so its nodes are named "
                "L1, L2, ... and R1, R2, ..."
            )
        elif konect[1] == b"bip" and not bipartite:
            apart = option("bipartite", True)
            notes.append(
                f"The file numbers each of its two sides from 1; {apart} keeps them apart."
            )
    above = head[: len(head) - len(after_lines(head, preamble.body[0].line - 1))]
    if edges.listing is Listing.EDGES and not edges.directions:
        if _SAYS_DIRECTED.search(above):
            edges.listing = Listing.ARCS
        elif _SAYS_UNDIRECTED.search(above):
            edges.listing = Listing.UNDIRECTED
    for table in tables(text.chunks(preamble.first_line), dialect, ahead=True):
        edges.add(table)
    blocks = edges.collector.finish()
    if not blocks:
        raise InputError("Every row is incomplete." if edges.incomplete else "There are no edges.")
    if size_row and not _is_size_row(size_row, layout, edges.count, blocks, notes):
        edges.add(Table.of([size_row]))
        blocks[:0] = edges.collector.finish()
    edges.settle_gaps()
    if layout.weight is None:
        blocks[:] = [Block(block.ends, None) for block in blocks[:]]
    labels = edges.numbering.finish(blocks)
    check_false_end(layout.false_end, blocks, len(labels), edges.count)
    notes += [*edges.numbering.notes, *edges.weights.notes]
    ends, names = layout.columns[:2], preamble.names or []
    headings = [names[at] for at in ends] if max(ends) < len(names) else []
    if bipartite:
        labels = split_sides(blocks, labels, () if konect else headings)
    elif headings or edges.listing is Listing.EDGES:
        notes += two_kinds_notes(blocks, labels, headings)
    graph = build_graph(blocks, labels, rules, listing=edges.listing)
    notes += _late_notes(edges, preamble, graph, labels)
    return Reading(replace(graph, notes=(*notes, *graph.notes)), _decisions(edges))


def _adapt_to_konect(edges: _Edges, preamble: Preamble) -> None:
    """In a KONECT file any row may have a weight, 1 by default, and then a time."""
    layout, options = edges.layout, edges.options
    layout.most = None
    edges.weights = WeightReader(options.rules, default=1, allows_gaps=True)
    is_open = (
        layout.columns == [0, 1] and options.columns is None and usual_width(preamble.body) == 2
    )
    if is_open and options.rules.needs_weights:
        layout.columns.append(2)


def _possible_size_row(preamble: Preamble) -> Row | None:
    """A first row such as `34 78` or `34 34 78`, which may count the nodes and the edges."""
    cells = preamble.body[0].cells
    is_headed = preamble.names and (named_ends(preamble.names) or not preamble.is_commented)
    if is_headed or len(preamble.body) < 3 or not all(map(is_integer, cells)):
        return None
    shaped = len(cells) == 2 or (len(cells) == 3 and cells[0] == cells[1])
    labels = [int(cell) for row in preamble.body[1:] for cell in row.cells[:2] if is_integer(cell)]
    fitting = int(cells[0]) >= max(labels, default=0) and int(cells[-1]) >= len(preamble.body) - 1
    return preamble.body[0] if shaped and fitting else None


def _is_size_row(
    row: Row, layout: Layout, edges: int, blocks: list[Block], notes: list[str]
) -> bool:
    """Whether the first row counts the nodes and edges rightly, and is unlike an edge."""
    nodes, declared = int(row.cells[0]), int(row.cells[-1])
    if declared != edges:
        return False
    greatest = max(int(block.ends.max()) for block in blocks)
    numbered = min(int(block.ends.min()) for block in blocks) >= 0
    unlike_edges = len(row.cells) == 3 or layout.weight is not None or not numbered
    if not (greatest <= nodes if unlike_edges else nodes - 1 <= greatest <= nodes):
        return False
    start = f"Line {row.line}, {shown(' '.join(row.cells))},"
    if not unlike_edges and declared <= greatest:
        advice = f"if it counts nodes and edges, give {option('header', True)}"
        notes.append(f"{start} was read as an edge; {advice}.")
        return False
    notes.append(
        f"{start} counts the nodes and edges; {option('header', False)} reads it as an edge."
    )
    return True


def _late_notes(edges: _Edges, preamble: Preamble, graph: Graph, labels: Labels) -> list[str]:
    """The notes that need the whole graph. `labels` are the file's, before any renaming."""
    notes, options = [], edges.options
    last = labels.at(len(labels) - 1)
    sizes = {len(labels), graph.edge_count, edges.count}
    sizes |= {last, last + 1} if isinstance(last, int) else set()
    for row in preamble.counts:
        if int(row.cells[0]) not in sizes:
            edges.add(Table.of([row]))
        notes.append(f"Skipped line {row.line}, {row.cells[0]}, as a count of nodes or edges.")
    if edges.skipped_headers:
        notes.append(f"Skipped {counted(edges.skipped_headers, 'repeat')} of the header.")
    if edges.incomplete:
        count, line = edges.incomplete
        neither = f"Skipped {counted(count, 'row')} with neither end, from line {line}."
        skips = options.rules.skip_incomplete
        notes.append(skipped_rows_note(count, f"line {line}") if skips else neither)
    is_whole = options.rules.min_weight is None and not options.rules.relabel
    if edges.layout.is_guess and is_whole:
        notes += shape_notes(graph, edges.count, usual_width(preamble.body))
    if not isinstance(labels, TextLabels):
        return notes
    for word in ("NA", "NULL", "\\N") if options.rules.skip_incomplete else ():
        if graph.labels.find(word) is not None:
            notes.append(
                f"Read {word} as a node, not as a gap; {option('exclude')} can leave it out."
            )
    if edges.doubtful:
        notes.append(
            f"Skipped {counted(edges.doubtful[0], 'comment')} shaped like an edge, from line "
            f"{edges.doubtful[1]}. Put a label in quotes if it starts with # or %."
        )
    first = preamble.body[0]
    is_plain = not (options.rules.directed or options.rules.relabel)
    if preamble.names is None and options.header is None and graph.edge_count > 2 and is_plain:
        rows = [graph.labels.find(column([first], at)[0]) for at in edges.layout.columns[:2]]
        if not any(map(is_number, first.cells)) and all(
            row is not None and graph.indptr[row + 1] - graph.indptr[row] == 1 for row in rows
        ):
            notes.append(
                f"Line {first.line}, {shown(' '.join(first.cells))}, was read as an edge, though "
                f"its nodes have no other; {option('header', True)} skips it."
            )
    return notes


def _decisions(edges: _Edges) -> dict[str, str]:
    def described(at: int) -> str:
        name = edges.names[at] if edges.names and at < len(edges.names) else ""
        return f"{at + 1} ({name})" if name else str(at + 1)

    layout = edges.layout
    decisions = {
        "delimiter": edges.dialect.name,
        "header": "yes" if edges.names else "no",
        "ends": "columns " + " and ".join(map(described, layout.columns[:2])),
        "weight": "none" if layout.weight is None else f"column {described(layout.weight)}",
    }
    if edges.weights.mark == ",":
        decisions["decimal mark"] = "comma"
    return decisions
