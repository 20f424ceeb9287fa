"""Checks of the columns that were guessed to be the ends: on the sample, then on all the edges."""

from __future__ import annotations

from collections.abc import Sequence, Set
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from lclust.core.csr import Block
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import IntegerLabels, Labels, RangeLabels
from lclust.core.wording import counted, option, shown
from lclust.io.tables.cell_kinds import (
    are_alike,
    are_dates,
    are_fractions,
    is_integer,
    numeric_share,
)
from lclust.io.tables.columns import (
    is_identifier,
    is_time,
    name_two_kinds,
    names_nodes,
    weight_rank,
)
from lclust.io.tables.sides import used_rows

_NEARLY_ALL = 0.9
_FEWEST_ROWS = 5
_BITS = frozenset(["0", "1", "0.0", "1.0", "0,0", "1,0", "false", "true"])


class FalseEnd(NamedTuple):
    """An end that is constant, or new in each row, as far as the sample shows."""

    side: int
    distinct: int | None
    """Its number of different values, or None if that is the number of rows."""
    refusal: str


def is_table_of_bits(columns: Sequence[Set[str]], ends: Sequence[int]) -> bool:
    """Whether an end is one of several columns of 0 and 1, given each column's distinct cells."""
    cells = [{cell.lower() for cell in column if cell} for column in columns]
    bits = [at for at, column in enumerate(cells) if column <= _BITS]
    varied = sum(len(columns[at]) > 1 for at in bits)
    return len(bits) >= 3 and varied >= 2 and any(end in bits for end in ends)


def doubt_ends(
    columns: Sequence[list[str]], names: Sequence[str], ends: Sequence[int], notes: list[str]
) -> FalseEnd | None:
    """Look for two columns that are more like the ends of edges than `ends` are."""
    count, (first, second) = len(columns[0]), (columns[at] for at in ends)
    if count < _FEWEST_ROWS or are_alike(first, second):
        return None
    distinct = [len(set(cells)) for cells in columns]
    usable = [
        at
        for at, (cells, name) in enumerate(zip(columns[:20], names, strict=False))
        if distinct[at] > 2
        and not (are_fractions(cells) or are_dates(cells) or is_time(name))
        and weight_rank(name) is None
    ]
    # Counts and scores share values by chance, but then they are often equal within a row.
    wordy = [at for at in usable if names_nodes(names[at]) or numeric_share(columns[at]) < 0.5]
    alike = [
        (a, b)
        for a, b in combinations(usable, 2)
        if are_alike(columns[a], columns[b])
        and 50 * sum(map(str.__eq__, columns[a], columns[b])) <= count
        and (a in ends or b in ends or (a in wordy and b in wordy))
    ]
    crossed = [
        (a, b)
        for a, b in combinations([at for at in wordy if distinct[at] < count], 2)
        if len(set(zip(columns[a], columns[b], strict=True)))
        > max(distinct[a], distinct[b], count / 2)
    ]
    for side, at in enumerate(ends):
        # The first row may be a header that was not seen to be one.
        is_constant = len(set(columns[at][1:])) == 1 and numeric_share(columns[at]) == 0
        is_serial = distinct[at] == count and (is_identifier(names[at]) or _rise(columns[at]))
        others = [(a, b) for a, b in alike + crossed if at not in (a, b) and {a, b} <= set(wordy)]
        if others and (is_constant or (is_serial and set(first).isdisjoint(second))):
            what = f"{shown(columns[at][-1])} in every row" if is_constant else "each row's own id"
            refusal = (
                f"Column {at + 1} holds {what}, so it seems to be no end of the edges. Name the "
                f"ends, as in {_columns_option(others[0])}."
            )
            return FalseEnd(side, distinct[at] if is_constant else None, refusal)
    for a, b in alike[:1]:
        advice = _columns_option((a, b))
        notes.append(
            f"Columns {a + 1} and {b + 1} look alike. If they are the ends, give {advice}."
        )
    return None


def _columns_option(pair: tuple[int, int]) -> str:
    return option("columns", f"{pair[0] + 1},{pair[1] + 1}")


def _rise(cells: list[str]) -> bool:
    return all(map(is_integer, cells)) and all(int(a) < int(b) for a, b in pairwise(cells))


def check_false_end(doubt: FalseEnd | None, blocks: Sequence[Block], nodes: int, rows: int) -> None:
    """Refuse, if all the rows bear the doubt out. A sorted file may begin with one large hub."""
    if doubt and used_rows(blocks, nodes)[doubt.side].sum() == (doubt.distinct or rows):
        raise InputError(doubt.refusal)


def two_kinds_notes(blocks: Sequence[Block], labels: Labels, headings: Sequence[str]) -> list[str]:
    """A warning if the two ends seem to be two kinds of node, and an id stands for both."""
    are_numbers = isinstance(labels, RangeLabels | IntegerLabels)
    if len(headings) == 2:
        # Numbers coincide by chance. A word in both columns is more often one thing.
        is_likely = name_two_kinds(*headings) and (are_numbers or all(map(names_nodes, headings)))
        subject = f"{shown(headings[0])} and {shown(headings[1])}"
    else:
        is_likely = are_numbers and labels.at(0) in (0, 1) and _are_numbered_apart(blocks)
        subject = "The two ends seem to be numbered apart, yet"
    if not is_likely:
        return []
    shared = np.flatnonzero(np.logical_and(*used_rows(blocks, len(labels))))
    if not len(shared):
        return []
    return [
        f"{subject} share {counted(len(shared), 'id')}, such as "
        f"{shown(labels.at(int(shared[0])))}, each read as one node. If they are two kinds of "
        f"node, give {option('bipartite', True)}."
    ]


def _are_numbered_apart(blocks: Sequence[Block]) -> bool:
    """Whether one end fills a clearly shorter range than the other, and may be the greater.

    An undirected graph that lists the lesser end first has two such ranges too.
    """
    tops = np.max([[block.ends[:, side].max() for side in (0, 1)] for block in blocks], axis=0) + 1
    low = int(tops.argmin())
    if not _FEWEST_ROWS < tops[low] < 0.8 * tops[1 - low]:
        return False
    is_unordered = any((block.ends[:, low] > block.ends[:, 1 - low]).any() for block in blocks)
    return is_unordered and used_rows(blocks, tops.max())[low].sum() > _NEARLY_ALL * tops[low]


def shape_notes(graph: Graph, rows: int, columns: int) -> list[str]:
    """A warning for a graph that nobody would cluster, made from a table of this size."""
    advice = f"If other columns hold the ends, name them with {option('columns')}."
    advice = advice if columns > 2 else "Is it a list of nodes?"
    if graph.node_count == 2 and rows > 3 and columns > 2:
        return [f"All {rows:,} rows name the same two nodes. {advice}"]
    # A name beside its own id gives a matching.
    wanted = max(2 * _NEARLY_ALL * graph.edge_count, 4)
    if graph.node_count < wanted:
        return []
    degrees = np.diff(graph.indptr)
    ends = graph.indices[graph.indptr[:-1][degrees == 1]]
    if graph.directed:
        paired = 2 * np.count_nonzero(
            (np.bincount(ends, minlength=len(degrees)) == 1) & (degrees == 0)
        )
    else:
        paired = np.count_nonzero(degrees[ends] == 1)
    if paired < wanted:
        return []
    which = "Every" if paired == 2 * graph.edge_count else "Nearly every"
    return [f"{which} component is a single edge. {advice}"]
