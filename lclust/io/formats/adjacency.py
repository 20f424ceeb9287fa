"""A node and its neighbours on each line: NetworkX's adjacency lists, `1: 2 3`, and SIF."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from lclust.core.csr import build_graph
from lclust.core.errors import InputError
from lclust.core.wording import option
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import named_ends
from lclust.io.tables.headers import find_preamble
from lclust.io.tables.sides import split_sides, used_rows
from lclust.io.text.collecting import Collector
from lclust.io.text.dialects import Sample
from lclust.io.text.fields import Dialect, Row, first_table, tables
from lclust.io.text.numbering import Numbering
from lclust.io.text.text import Chunk, Text

_CONTENT_LINE = re.compile(rb"^[ \t]*([^#%\s].*)", re.MULTILINE)
_MARKED_LINE = re.compile(rb"([^:]{1,200}?)([ \t]?:|[ \t]->)([^:]*)")
_MARK = re.compile(rb"^([^:\n]*?)(?::|[ \t]->)(?:[ \t]*\[(.*)\],?[ \t]*$)?", re.MULTILINE)
_SAMPLE_BYTES, _SAMPLE_ROWS = 50_000, 400


def _marked_lines(head: bytes, *, all_must_be: bool) -> list[re.Match[bytes]]:
    """The first lines, if a colon or an arrow follows each one's node.

    A colon with no space after it may be part of a label, as in `GO:17`, unless a node follows.
    """
    lines = _CONTENT_LINE.findall(head[: head.rfind(b"\n", 0, _SAMPLE_BYTES) + 1 or None])
    if all_must_be and not (lines and _MARKED_LINE.fullmatch(lines[0])):
        return []
    found = [line for line in map(_MARKED_LINE.fullmatch, lines) if line]
    if len(found) < (len(lines) if all_must_be else len(lines) / 2):
        return []
    nodes = {line[1] for line in found}
    tight = [_neighbours(line)[:1] for line in found if line[3][:1].strip()]
    is_mark = len(nodes) == len(found) and 2 * sum(map(nodes.issuperset, tight)) > len(tight)
    return found if is_mark or not tight else []


def _neighbours(line: re.Match[bytes]) -> list[bytes]:
    return line[3].replace(b",", b" ").split()


def looks_like_lists(head: bytes) -> bool:
    """Whether the lines are like `1: 2 3`, and could not be `source: target weight`."""
    lines = _marked_lines(head, all_must_be=True)
    if not lines or any(re.search(rb"[\s,;|]", line[1]) or b">" in line[2] for line in lines):
        return False
    nodes, lists = {line[1] for line in lines}, list(map(_neighbours, lines))
    widths = set(map(len, lists))
    if len(nodes) < len(lines) or len(widths) > 1:  # A word that repeats is the labels' prefix.
        return len(nodes) == len(lines)
    is_attached = all(line[2] == b":" for line in lines)
    return is_attached and (widths != {2} or all(others[-1] in nodes for others in lists))


def read_adjlist(text: Text, sample: Sample, options: Options) -> Reading:
    if any(cell.startswith("{") for row in sample.rows for cell in row.cells[1:]):
        raise InputError("It is a multiline adjacency list. Save it as an edge list.")
    lines = _marked_lines(text.head(), all_must_be=False)
    chunks = text.chunks(sample.rows[0].line + 1 if options.header and sample.rows else 1)
    if not lines:
        return _read(chunks, sample.dialect, 1, options)
    listed = b"\n".join(line[3] for line in lines)
    delimiter = options.delimiter or next((m for m in ",;" if m.encode() in listed), " ")
    dialect = Dialect(delimiter, quote="'" if b"['" in listed else '"')
    return _read(_without_marks(chunks, delimiter.encode()), dialect, 1, options)


def _without_marks(chunks: Iterable[Chunk], delimiter: bytes) -> Iterator[Chunk]:
    for text, line in chunks:
        yield Chunk(_MARK.sub(lambda found: found[1] + delimiter + (found[2] or b""), text), line)


def read_sif(text: Text, sample: Sample, options: Options) -> Reading:
    """The second field is the relation. Tabs part the fields if the file has any."""
    delimiter = options.delimiter or ("\t" if b"\t" in text.head() else " ")
    dialect, notes, first_line = replace(sample.dialect, delimiter=delimiter), list[str](), 1
    rows = first_table(text.head(), dialect).rows(_SAMPLE_ROWS, 3)
    if rows and options.header is None:
        ends = [Row(line, cells[::2]) for line, cells in rows]
        found = find_preamble(Sample(dialect, ends, []), b"", None, ())
        if found.header_line == rows[0].line and named_ends(found.names or ()):
            notes = replace(found, is_doubtful=True).notes
    if rows and (options.header or notes):
        first_line = rows[0].line + 1
    return _read(text.chunks(first_line), dialect, 2, options, notes)


def _read(
    chunks: Iterable[Chunk],
    dialect: Dialect,
    first_neighbour: int,
    options: Options,
    notes: Sequence[str] = (),
) -> Reading:
    collector, numbering, owners = Collector(), Numbering(), []
    for table in filter(len, tables(chunks, dialect, ahead=True)):
        widths, starts = table.widths, table.firsts[:-1]
        if first_neighbour == 2 and (widths == 2).any():
            advice = f" {option('input_format', 'edgelist')} reads two ends a line."
            raise InputError(
                f"line {table.lines[np.argmax(widths == 2)]}: a relation has no target."
                + advice * bool((widths == 2).all())
            )
        rows = np.arange(len(table)).repeat(widths)
        listed = np.arange(len(rows)) - starts[rows] >= first_neighbour
        listed &= table.spans[:, 0] < table.spans[:, 1]
        rows = rows[listed]
        owners.append(numbering.encode(table.text, table.pick(starts), table.lines.item))
        others = numbering.encode(table.text, table.spans[listed], table.lines[rows].item)
        collector.add(np.column_stack([owners[-1][rows], others]))
    blocks = collector.finish()
    labels = numbering.finish(blocks, owners)
    if options.rules.bipartite and blocks:
        targets = np.flatnonzero(used_rows(blocks, len(labels))[1]).astype(np.int32)
        members = [np.unique(np.concatenate(owners)), targets]
        labels = split_sides(blocks, labels, members=members)
    graph = build_graph(blocks, labels, options.rules, [*notes, *numbering.notes])
    return Reading(graph, {"delimiter": dialect.name})
