"""Files of seeds: one query a line, one set of nodes, or a weight for each node."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Label, Labels
from lclust.core.seeds import Seeds, UnreadableSeeds
from lclust.core.wording import option, shown
from lclust.io.detection import refuse_foreign_bytes
from lclust.io.tables.cell_kinds import column, is_number, numeric_share
from lclust.io.tables.columns import (
    find_column,
    heads_nodes,
    heads_seeds,
    is_distance,
    is_heading,
    is_identifier,
    listed,
    weight_rank,
)
from lclust.io.tables.node_tables import Lines, NodeTable
from lclust.io.tables.weights import numbers_in
from lclust.io.text.members import (
    cells_at,
    content_lines,
    known_share,
    numbered_lines,
    split_labels,
)
from lclust.io.text.streams import Readable, open_input
from lclust.io.text.text import Text, check_encoding

Note: TypeAlias = Callable[[str], None]

_TOP_LINES = 8
_KEY = re.compile(r'\s*\{\s*"[^"]*"\s*:')


def read_node_list(
    source: Readable, labels: Labels, encoding: str | None, note: Note
) -> list[Label]:
    """One set of nodes: a label a line or several, or a table's column of nodes."""
    return nodes_in(Lines.read(source, encoding), labels, note)


def nodes_in(lines: Lines, labels: Labels, note: Note, may_be_empty: bool = False) -> list[Label]:
    if may_be_empty and not any(content_lines(lines.numbered, labels)):
        return []
    with lines.blamed():
        table = NodeTable(lines, labels)
        is_headed = len(table.names) > 1 or (table.names and table.others)
        is_even = len(table.rows) > 1 and all(len(row.cells) > 1 for row in table.sample)
        if is_headed or (is_even and known_share(table.other_cells(), labels) < 0.5):
            nodes = [cell for cell in column(table.rows, table.node) if cell]
            if any(table.name(at) or not table.names for at in table.others):
                table.notes.append(
                    f"Took the nodes from {table.called(table.node)} of {lines.name}."
                )
        else:
            nodes = [label for line in table.lines for label in split_labels(line, labels)]
            if (
                len(table.rows) > 2
                and len(set(nodes)) < len(nodes) == 2 * len(table.rows)
                and is_even
            ):
                raise InputError(
                    "It has two fields a line, as a partition or an edge list does. Give the "
                    "labels of one set, or head the column of nodes 'node'."
                )
            if is_even and len({len(row.cells) for row in table.sample}) == 1:
                table.notes.append(
                    f"Read every field of {lines.name} as a node. If only one column holds nodes, "
                    "head it 'node'."
                )
        if not (nodes or may_be_empty):
            raise InputError("It lists no nodes.")
    for text in table.notes:
        note(text)
    return list(nodes)


def read_seed_weights(
    source: Readable, labels: Labels, score: str | None, encoding: str | None, note: Note
) -> dict[Label, float]:
    """Each label's weight, from the column `score` or else from the only one that can hold it."""
    lines, weights = Lines.read(source, encoding), dict[Label, float]()
    with lines.blamed():
        table = NodeTable(lines, labels, values=1)
        at = _score_column(table, score)
        if at == table.node:
            table.node = table.others[0]
        values = numbers_in(table.rows, at, table.mark, table.is_typed, table.notes)
        for row, label, value in zip(
            table.rows, column(table.rows, table.node), values, strict=True
        ):
            if not label:
                raise InputError(f"line {row.line}: the weight has no label beside it.")
            if label in weights:
                raise InputError(f"line {row.line}: {shown(label)} is given a second weight.")
            if len(row.cells) > max(len(table.names), table.width):
                raise InputError(f"line {row.line}: it has more cells than the other rows.")
            weights[label] = value
    for text in table.notes:
        note(text)
    return weights


def _score_column(table: NodeTable, score: str | None) -> int:
    if score is not None:
        return find_column("score", score, table.names or None, max(table.node, *table.others) + 1)
    numeric = [at for at in table.others if numeric_share(table.column(at)) >= 0.5]
    if table.width < 2 or (not numeric and len(table.others) > 1):
        raise InputError(
            f"It has no column of weights. For a plain list of seeds, give {option('seed_set')}."
        )
    numeric = numeric or table.others
    plain = [at for at in numeric if not is_identifier(table.name(at))] or numeric
    ranks = {at: weight_rank(table.name(at)) for at in plain}
    likely = [at for at in plain if ranks[at] == 0] or [at for at in plain if ranks[at]] or plain
    if len(likely) > 1:
        choices = listed(table.name(at) or at + 1 for at in plain)
        raise InputError(f"The columns {choices} hold numbers. Pick one with {option('score')}.")
    (at,) = likely
    if is_distance(name := table.name(at)):
        raise InputError(
            f"Under {shown(name)} a small value is the strongest, and a seed's weight is the "
            f"opposite. {option('score', name)} takes it as it is, and {option('seed_set')} "
            "ignores it."
        )
    if len(table.others) > 1:
        table.notes.append(
            f"Took {table.called(at)} as the seeds' weights; {option('score')} picks another."
        )
    return at


class _Header(NamedTuple):
    line: int
    mark: str
    columns: list[int] | None
    """The columns that hold seeds, or None if all do."""
    weighted: bool = False


def read_seeds(
    source: Readable, graph: Graph, *, encoding: str | None = None, note: Note | None = None
) -> Iterator[Seeds]:
    """Each line's seeds, as soon as the line arrives. An unknown label comes as its text.

    A line that is not itself a label is a seed set, or a JSON object from label to weight.
    `note` is told of a header, a guess, or weights that are not used.
    """
    return _queries(source, graph.labels, check_encoding(encoding), note or (lambda text: None))


def _queries(source: Readable, labels: Labels, encoding: str | None, note: Note) -> Iterator[Seeds]:
    with open_input(source, eager=True) as opened:
        refuse_foreign_bytes(opened)
        text = Text(opened, encoding, eager=True)
        header, started, unused = None, False, False
        for chunk in text.chunks():
            while text.notes:
                note(text.notes.pop())
            lines = content_lines(numbered_lines(chunk), labels)
            if not started and (top := list(islice(lines, _TOP_LINES))):
                started, header = True, _find_header(top, labels)
                if header:
                    heading = shown(dict(top)[header.line])
                    note(f"The seeds start below line {header.line}, their header: {heading}.")
                lines = chain((pair for pair in top if not header or pair[0] > header.line), lines)
            plain = not (header and header.columns)
            for number, line in lines:
                if plain and (row := labels.find(line)) is not None:
                    yield [labels.at(row)]
                elif _is_object(line, labels):
                    yield _weighted(number, line)
                elif seeds := _seeds(line, header, labels):
                    if not unused and (unused := _has_weight(line, seeds, header, labels)):
                        note(
                            f"Line {number} of the seeds file seems to hold a weight, which is "
                            "not used: each line is a query of its own. For one query with "
                            f"weighted seeds, give the file as {option('seed_weights')}."
                        )
                    yield seeds


def _find_header(top: list[tuple[int, str]], labels: Labels) -> _Header | None:
    """Any other line is a query, so only a header that names a column of nodes is skipped."""
    if any(_is_object(line, labels) for _, line in top[:1]):
        return None
    table = NodeTable(Lines("", top), labels)
    names, line = table.names, table.header_line
    nodes = [at for at, name in enumerate(names) if heads_nodes(name) or is_heading(name)]
    if line is None or not (nodes or names == ["", "0"]):
        return None
    weighted = any(weight_rank(name) is not None for name in names)
    if len(names) == 1 or (table.mark == " " and len(nodes) == len(names) and not weighted):
        return _Header(line, table.mark, None)
    seeds = [at for at, name in enumerate(names) if heads_seeds(name)]
    return _Header(line, table.mark, seeds or [table.node], weighted)


def _is_object(line: str, labels: Labels) -> bool:
    """Braces also stand around a set as Python prints it, and may be part of a label."""
    return (
        ":" in line
        and line.lstrip().startswith("{")
        and (bool(_KEY.match(line)) or known_share(split_labels(line, labels), labels) < 1)
        and labels.find(line.strip()) is None
    )


def _weighted(number: int, line: str) -> Seeds:
    """The weights of a JSON object, or what keeps the line from being one."""

    def unreadable(reason: str) -> Seeds:
        return UnreadableSeeds(line.strip(), f"Cannot read line {number} of the seeds: {reason}.")

    try:
        pairs: list[tuple[str, Any]] = json.loads(line, object_pairs_hook=list, parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        reason = getattr(error, "msg", "it is nested too deeply")
        return unreadable(f'it is no JSON object like {{"ash": 0.7, "box": 0.3}}: {reason}')
    weights: dict[Label, float] = {}
    for label, weight in pairs:
        if label in weights:
            return unreadable(f"{shown(label)} is given two weights")
        if not isinstance(weight, float):
            return unreadable(f"the weight of {shown(label)} is no number")
        weights[label] = weight
    return weights


def _has_weight(line: str, seeds: list[Label], header: _Header | None, labels: Labels) -> bool:
    if header and header.columns:
        others = cells_at(line, header.mark)[header.columns[-1] + 1 :]
        return header.weighted or any(map(is_number, others))
    if len(seeds) == 1:
        last = re.split(r"[\s,;|]", str(seeds[0]))[-1]
        return last != str(seeds[0]) and is_number(last) and labels.find(seeds[0]) is None
    return len(seeds) == 2 and is_number(str(seeds[1])) and labels.find(seeds[1]) is None


def _seeds(line: str, header: _Header | None, labels: Labels) -> list[Label]:
    cells = [line]
    if header and header.columns:
        row = cells_at(line, header.mark)
        cells = [row[at] for at in header.columns if at < len(row) and row[at]] or cells
    names = [name for cell in cells for name in split_labels(cell, labels)]
    rows = labels.find_all(names).tolist()
    return [name if row < 0 else labels.at(row) for name, row in zip(names, rows, strict=True)]
