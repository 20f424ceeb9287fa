"""Pajek: `*Vertices n` with their labels, then sections of edges or arcs by the nodes' numbers."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import LEADS_BOTH_WAYS, build_graph, with_reverses
from lclust.core.errors import InputError
from lclust.core.labels import Labels, RangeLabels
from lclust.core.rules import Listing, check_declared_size
from lclust.core.wording import shown
from lclust.io.options import Options, Reading
from lclust.io.tables.weights import WeightReader
from lclust.io.text.collecting import Collector
from lclust.io.text.fields import Dialect, Row, Table, tables
from lclust.io.text.indices import read_rows, read_sizes
from lclust.io.text.numbering import label_names
from lclust.io.text.text import Chunk, Text

_DIALECT = Dialect(comments=b"%#")
_HEADING = re.compile(rb"^[ \t]*\*[ \t]*([A-Za-z]+)(.*)\n", re.MULTILINE)
_RELATION = re.compile(rb"^[ \t]*\d+:", re.MULTILINE)
"""The number of a relation, which may open a line."""
_SIGN = re.compile(rb"-(?=\d)")
_MOST_UNNAMED = 10**6
_NODE_VALUES = ("partition", "vector", "permutation", "cluster", "hierarchy")
"""A project file may hold these after its network, each with a `*Vertices` of its own."""
_SECTIONS = ("vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix")


class _Pajek:
    def __init__(self, options: Options) -> None:
        self.rules = options.rules
        self.count: int | None = None
        self.first_side: int | None = None
        """In a two-mode network, the number of nodes of the first kind."""
        self.names: dict[int, str] = {}
        self.collector = Collector()
        self.weights = WeightReader(options.rules, default=1)
        self.cells = WeightReader(options.rules, is_matrix=True)
        self.listing = Listing.EDGES
        self.notes: list[str] = []
        self._section = ""
        self._cells = 0

    def open_section(self, word: str, row: Row) -> None:
        self.close_section()
        if word in _NODE_VALUES or (word == "vertices" and self._section in _NODE_VALUES):
            self._section = word if word in _NODE_VALUES else self._section
            return
        if word in ("network", "vertices") and self.count is not None:
            raise InputError(f"line {row.line}: a second network starts. Save each on its own.")
        if word == "vertices":
            self.count, *first = read_sizes(row, (1, 2), "the number of nodes")
            check_declared_size(self.count, self.count)
            self.first_side = first[0] if first and 0 < first[0] < self.count else None
        elif word != "network" and (word not in _SECTIONS or self.count is None):
            fault = "comes before *Vertices" if word in _SECTIONS else "is not read"
            raise InputError(f"line {row.line}: the Pajek section {shown(word)} {fault}.")
        self._section = word

    def close_section(self) -> None:
        height, width = self._shape
        if self._section == "matrix" and self._cells != height * width:
            raise InputError(f"The matrix has {self._cells:,} cells, not {height:,} × {width:,}.")
        self._cells = 0

    @property
    def _shape(self) -> tuple[int, int]:
        count = self.count or 0
        return self.first_side or count, count - (self.first_side or 0)

    def add(self, table: Table) -> None:
        section, nodes = self._section, range(1, (self.count or 0) + 1)
        if section in _NODE_VALUES:
            return
        if section not in _SECTIONS:
            title = shown(" ".join(table.row(0, 20).cells))
            self.notes = [f"Skipped the text above *Vertices as a title: {title}."]
            return
        if section == "matrix":
            return self._add_cells(table)
        firsts = read_rows(table, table.column(0), nodes, table.lines.item)
        if section == "vertices":
            names = map(table.cell, table.column(1).tolist())
            return self.names.update(zip(firsts.tolist(), names, strict=True))
        if section.startswith("arcs"):
            self.listing = Listing.ARCS
        if section.endswith("list"):
            fields = np.delete(np.arange(len(table.spans)), table.firsts[:-1])
            others = read_rows(
                table, table.pick(fields), nodes, lambda at: table.line_of(fields[at])
            )
            if self.rules.distance:
                raise InputError(f"line {table.lines[0]}: a list of neighbours has no distances.")
            return self._add_edges(np.column_stack([firsts.repeat(table.widths - 1), others]), None)
        ends = np.column_stack([firsts, read_rows(table, table.column(1), nodes, table.lines.item)])
        spans = table.column(2)
        # A colour such as `c Blue`, or times such as `[1-3]`, may follow the ends at once.
        opening = np.frombuffer(table.text, np.uint8)[spans[:, 0]]
        spans[(opening == ord("[")) | ((opening >= ord("A")) & (table.widths > 3))] = 0
        self._add_edges(ends, self.weights.read(table, spans) if self.rules.needs_weights else None)

    def _add_edges(self, ends: NDArray[np.int32], weights: NDArray[np.float64] | None) -> None:
        is_two_way = self.rules.directed and self._section.startswith("edges")
        self.collector.add(*with_reverses(ends, weights, is_two_way))

    def cleaned(self, text: bytes) -> bytes:
        """Lines of edges without their relation's number, and lists without signs."""
        if self._section.startswith(("edges", "arcs")) and b":" in text:
            text = _RELATION.sub(b"", text)
        return (_SIGN.sub(b"", text) if self._section.endswith("list") else text) or b"\n"

    def _add_cells(self, table: Table) -> None:
        """A matrix's rows may be broken over lines."""
        values = self.cells.read(table, table.spans, table.line_of)
        places = np.flatnonzero(values)
        height, width = self._shape
        if self._cells + len(values) > height * width:
            raise InputError(f"The matrix has more cells than {height:,} × {width:,}.")
        rows, columns = np.divmod(places + self._cells, width)
        ends = np.column_stack([rows, columns + (self.first_side or 0)]).astype(np.int32)
        self.collector.add(ends, values[places] if self.rules.needs_weights else None)
        self._cells += len(values)
        if self.listing is Listing.EDGES and not self.first_side:
            self.listing = Listing.MATRIX


def _parts(chunks: Iterable[Chunk], reader: _Pajek) -> Iterator[Chunk]:
    """The text between the headings, each of which is shown to the reader in its turn."""
    for text, line in chunks:
        start = 0
        for heading in _HEADING.finditer(text) if b"*" in text else ():
            yield Chunk(reader.cleaned(text[start : heading.start()]), line)
            line += text.count(b"\n", start, heading.start())
            cells = heading[2].partition(b"%")[0].decode().split()
            reader.open_section(heading[1].decode().lower(), Row(line, cells))
            start, line = heading.end(), line + 1
        yield Chunk(reader.cleaned(text[start:]), line)


def read_pajek(text: Text, options: Options) -> Reading:
    asked = options.node_attribute
    if asked not in (None, "id", "label"):
        raise InputError(f"No node has the attribute {shown(asked)}, only 'id', 'label'.")
    reader = _Pajek(options)
    for table in filter(len, tables(_parts(text.chunks(), reader), _DIALECT)):
        reader.add(table)
    reader.close_section()
    if reader.count is None:
        raise InputError("A Pajek file needs a line *Vertices, and this has none.")
    count, blocks, notes = reader.count, reader.collector.finish(), reader.notes
    notes += reader.weights.notes
    if options.rules.directed and reader.listing is Listing.EDGES and not reader.first_side:
        notes.append(LEADS_BOTH_WAYS)
    check_declared_size(count, reader.collector.count + len(reader.names))
    labels: Labels = RangeLabels(count, 1)
    named_by = "id"
    is_named = asked != "id" and any(reader.names.values())
    if is_named and count > _MOST_UNNAMED + 2 * len(reader.names):
        notes.append("Nodes are named by id and not by label, since most have none.")
    elif is_named:
        names = (reader.names.get(row) or str(row + 1) for row in range(count))
        # igraph writes a quote as &#34;.
        named, rows = label_names([html.unescape(n) if "&#" in n else n for n in names])
        if len(named) == count:
            labels, named_by = named, "label"
            for block in blocks:
                block.ends[:] = rows[block.ends]
        elif asked:
            raise InputError("The nodes cannot be named by 'label', since some share one.")
        else:
            notes.append("Nodes are named by id and not by label, since some share one.")
    graph = build_graph(blocks, labels, options.rules, notes, reader.listing)
    return Reading(graph, {"labels": f"each node's {named_by}"})
