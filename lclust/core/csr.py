"""Blocks of numbered edges to a Graph: loops dropped, repeats merged, rows sorted."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core import _csr
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Labels
from lclust.core.rules import Listing, Rules
from lclust.core.wording import counted, option

_BLOCK_EDGES = 1 << 20


class Block(NamedTuple):
    """Some edges. Building overwrites `ends`."""

    ends: NDArray[np.int32]
    """One row of two ends for each edge."""
    weights: NDArray[np.float64] | None


def in_blocks(ends: NDArray[np.int32], weights: NDArray[np.float64] | None) -> list[Block]:
    parts = (slice(start, start + _BLOCK_EDGES) for start in range(0, len(ends), _BLOCK_EDGES))
    return [Block(ends[part], None if weights is None else weights[part]) for part in parts]


def check_weights(weights: NDArray[np.float64], place: Callable[[int], str], rules: Rules) -> None:
    """Refuse a weight that is not finite, or is negative and would stay.

    `place` names where entry i stands.
    """
    least = 0 if rules.min_weight is None and not rules.unweighted else -sys.float_info.max
    if len(weights) and not (weights.min() >= least and weights.max() < math.inf):
        at = int(np.argmin((weights >= least) & (weights < math.inf)))
        fault = "negative" if math.isfinite(weights[at]) else "not a finite number"
        raise rules.weight_error(place(at), f"{weights[at]:g}", fault)


def build_graph(
    blocks: list[Block],
    labels: Labels,
    rules: Rules,
    notes: Sequence[str] = (),
    listing: Listing = Listing.EDGES,
) -> Graph:
    """The graph of edges whose ends are rows. `blocks` is emptied, to free memory on the way."""
    add = rules.duplicates == "sum"
    weighted = add or any(block.weights is not None for block in blocks)
    indptr = np.zeros(len(labels) + 1, dtype=np.int64)
    least = -1 if rules.min_weight is None else rules.min_weight
    rows = _csr.Rows(indptr, sum(len(block.ends) for block in blocks), weighted, least)
    for at in range(len(blocks)):
        rows.count(*blocks[at])
    room = 2 * rows.counted
    if room == 0:
        raise InputError(_no_edges(rows))
    indices = np.empty(room, dtype=np.int32)
    weights = np.empty(room if weighted else 0)
    rows.reserve(indices, weights)
    while blocks:
        rows.place(*blocks.pop(0))
    entries = 2 * rows.merge(add)
    if entries == 0:
        reason = "" if weighted else " No weights were read, so every edge weighs 1."
        raise InputError(f"No edge is as heavy as {option('min_weight', least)} asks.{reason}")
    rows.mirror()
    notes = (*notes, *_direction_notes(rows, listing), *_dropping_notes(rows, rules, weighted))
    notes += tuple(_merging_notes(rows, add, listing))
    weighted = weighted and not (rules.unweighted and rules.min_weight is not None)
    del rows
    indices.resize(entries, refcheck=False)
    weights.resize(entries if weighted else 0, refcheck=False)
    if not weighted or weights.min() == weights.max() == 1:
        return unweighted_graph(indptr, indices, labels, notes)
    degrees = _csr.row_sums(indptr, weights)
    volume = float(_csr.row_sums(np.array([0, len(degrees)]), degrees)[0])
    if not math.isfinite(volume):
        raise InputError(
            f"The weights are too large to add up. Scale them{rules.way_around_weights}"
        )
    return Graph(indptr, indices, weights, degrees, volume, labels, notes)


def unweighted_graph(
    indptr: NDArray[np.int64], indices: NDArray[np.int32], labels: Labels, notes: tuple[str, ...]
) -> Graph:
    degrees = np.subtract(indptr[1:], indptr[:-1], dtype=np.float64)
    return Graph(indptr, indices, None, degrees, float(len(indices)), labels, notes)


def relabelled(graph: Graph, labels: Labels, rows: NDArray[np.int32]) -> Graph:
    """The same graph with other labels. Its row i becomes `rows[i]`."""
    if np.array_equal(rows, np.arange(graph.node_count)):
        return replace(graph, labels=labels)
    ends = np.column_stack([rows.repeat(np.diff(graph.indptr)), rows[graph.indices]])
    return build_graph(in_blocks(ends, graph.weights), labels, Rules(), graph.notes)


def _no_edges(rows: _csr.Rows) -> str:
    if rows.zeros:
        return f"There are no edges of positive weight. {option('unweighted', True)} keeps them."
    return "There are no edges but self-loops." if rows.loops else "There are no edges."


def _direction_notes(rows: _csr.Rows, listing: Listing) -> Iterator[str]:
    if listing is Listing.ARCS:
        yield "The graph is directed, and was read as undirected."
    elif listing is Listing.MATRIX and (rows.one_way or rows.conflicts):
        yield "The matrix is not symmetric, and was read as undirected."
    elif listing is Listing.BOTH_ENDS and (rows.one_way or rows.same_way_repeats):
        yield "Some edges were listed from one end only, or twice; each counts once, undirected."


def _dropping_notes(rows: _csr.Rows, rules: Rules, weighted: bool) -> Iterator[str]:
    if rows.loops:
        yield f"Dropped {counted(rows.loops, 'self-loop')}; the nodes stay."
    if rows.zeros:
        keep = option("unweighted", True)
        yield f"Dropped {counted(rows.zeros, 'edge')} of weight 0; {keep} keeps them."
    if rows.light:
        which = f"lighter than {rules.min_weight:g}" if rules.min_weight else "of weight 0 or less"
        yield f"Dropped {counted(rows.light, 'edge')} {which}; the nodes stay."
    elif rules.min_weight is not None and not weighted:
        yield f"Every edge weighs 1, so {option('min_weight')} dropped none."


def _merging_notes(rows: _csr.Rows, add: bool, listing: Listing) -> Iterator[str]:
    advice = "." if listing is Listing.BOTH_ENDS else f"; {option('duplicates', 'sum')} adds them."
    if add and rows.repeats:
        yield f"Added up {counted(rows.repeats, 'repeat')} of an edge."
    elif rows.conflicts:
        yield (
            f"Merged {counted(rows.conflicts, 'repeat')} of an edge with a different weight, "
            f"keeping the greatest{advice}"
        )
    elif rows.same_way_repeats and listing is not Listing.BOTH_ENDS:
        yield f"Merged {counted(rows.same_way_repeats, 'repeat')} of an edge{advice}"
