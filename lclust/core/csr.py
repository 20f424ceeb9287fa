"""Blocks of numbered edges to a Graph: loops dropped, repeats merged, rows sorted."""

from __future__ import annotations

import math
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lclust.core import _csr
from lclust.core.bands import Bands, Block, Rows
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Labels
from lclust.core.rules import Listing, Rules
from lclust.core.wording import counted, option
from lclust.core.workspace import current_workspace

__all__ = ["Block"]

READ_AS_UNDIRECTED = "and was read as undirected."
"""The end of each note that says that directions were ignored."""
LEADS_BOTH_WAYS = "The graph is undirected, so each edge leads both ways."
_BLOCK_EDGES = 1 << 20
_LIGHTEST = 1e-100
"""The weight of the farthest pairs. Its square is still a normal float."""


def in_blocks(ends: NDArray[np.int32], weights: NDArray[np.float64] | None) -> list[Block]:
    """The blocks of edges that a reader holds all at once."""
    if ends.nbytes + (0 if weights is None else weights.nbytes) > current_workspace().memory:
        warnings.warn(
            "This format is read whole, so its edges took more memory than the bound. "
            "An edge list in text is read within it.",
            stacklevel=1,
        )
    return [block for _, block in Block(ends, weights).parts(_BLOCK_EDGES)]


def with_reverses(
    ends: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    undirected: NDArray[np.bool_] | bool,
) -> Block:
    """These arcs, and the reverse of each one that stands for an undirected edge."""
    chosen = undirected & (ends[:, 0] != ends[:, 1])
    weights = None if weights is None else np.concatenate([weights, weights[chosen]])
    return Block(np.concatenate([ends, ends[chosen, ::-1]]), weights)


def check_weights(weights: NDArray[np.float64], place: Callable[[int], str], rules: Rules) -> None:
    """Refuse a weight that is not finite, or is negative and would stay.

    `place` names where entry i stands.
    """
    stays = rules.needs_weights and (rules.min_weight is None or rules.distance)
    least = 0 if stays else -sys.float_info.max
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
    if rules.relabel:
        labels, new_rows, relabelling_notes = rules.relabel(labels)
        notes = (*notes, *relabelling_notes)
        for block in blocks:
            block.ends[:] = new_rows.take(block.ends)
    distance, add = rules.distance and rules.needs_weights, rules.duplicates == "sum"
    weighted = add or distance or any(block.weights is not None for block in blocks[:])
    mirrored = not rules.directed or listing in (Listing.UNDIRECTED, Listing.BOTH_ENDS)
    drops_zeros = rules.min_weight is None and not distance
    bands = Bands(
        blocks, len(labels), weighted=weighted, mirrored=mirrored, drops_zeros=drops_zeros
    )
    if not bands.entries:
        raise InputError(_no_edges(bands.counts, rules))
    bands.deal(blocks)
    degrees, weighs_one = _merge_and_weigh(bands, rules, distance)
    if not bands.entries:
        reason = "" if weighted else " No weights were read, so every edge weighs 1."
        least = option("min_weight", rules.min_weight)
        raise InputError(f"No edge is as heavy as {least} asks.{reason}")
    edges = bands.entries // (1 + mirrored) + bands.counts["light"]
    notes = (
        *notes,
        *_direction_notes(bands.counts, edges, rules, listing),
        *_dropping_notes(bands.counts, rules, weighted),
        *_merging_notes(bands.counts, rules, listing),
    )
    if weighs_one or (rules.unweighted and rules.min_weight is not None):
        graph = unweighted_graph(bands.indptr, bands.indices, labels, notes)
        return replace(graph, directed=rules.directed)
    volume = float(_csr.row_sums(np.array([0, len(degrees)]), degrees)[0])
    if not math.isfinite(volume):
        raise InputError(
            f"The weights are too large to add up. Scale them{rules.way_around_weights}"
        )
    graph = Graph(bands.indptr, bands.indices, bands.weights, degrees, volume, labels, notes)
    return replace(graph, directed=rules.directed)


def _merge_and_weigh(
    bands: Bands, rules: Rules, distance: bool
) -> tuple[NDArray[np.float64], bool]:
    """Give dealt bands their final entries. Returns the degrees, unless all weights are 1."""
    nodes = 0 if bands.weights is None else len(bands.indptr) - 1
    degrees, scales, uneven_bands = np.empty(nodes), np.empty(nodes if distance else 0), []

    def finished(rows: Rows) -> Rows:
        if rules.min_weight is not None:
            rows = _without_light_edges(rows, rules.min_weight)
        if rows.weights is not None:
            degrees[rows.span] = _csr.row_sums(rows.starts, rows.weights)
            if (rows.weights != 1).any():
                uneven_bands.append(rows.first)
        return rows

    def measured(rows: Rows) -> Rows:
        assert rows.weights is not None
        _csr.local_scales(rows.starts, rows.weights, scales[rows.span])
        return rows

    if distance:
        bands.rewrite("Sorting", lambda band: measured(bands.merged(band, _csr.Merge.LEAST)))
        bands.rewrite("Weighing", lambda band: finished(_affinities(bands.written(band), scales)))
    else:
        rule = _csr.Merge.SUM if rules.duplicates == "sum" else _csr.Merge.GREATEST
        bands.rewrite("Sorting", lambda band: finished(bands.merged(band, rule)))
    return degrees, not uneven_bands


def _affinities(rows: Rows, scales: NDArray[np.float64]) -> Rows:
    """Distances d to weights (1 + d²/4s²)⁻⁴, with s² = σσ' + (σ² + σ'²)/16 for local scales σ, σ'.

    This is the self-tuning kernel exp(−d²/σσ') with two changes. The heavier tail does not
    underflow, and needs only arithmetic that every machine rounds alike. The second term of s²
    keeps an outlier tied to its nearest nodes, so that no degree is vanishingly small.
    """
    assert rows.weights is not None
    own, other = scales[rows.span].repeat(np.diff(rows.starts)), scales[rows.neighbours]
    other = np.where(other < 0, own, other)  # The head of an arc may have no arc of its own.
    with np.errstate(all="ignore"):
        own, other = own / rows.weights, other / rows.weights
        root = 1 / (1 + 1 / (4 * own * other + (own * own + other * other) / 4))
    # Not a number where d is 0, or so small beside a scale that their ratio overflows.
    root[np.isnan(root) | (rows.weights == 0)] = 1
    return rows._replace(weights=np.maximum(np.square(np.square(root)), _LIGHTEST))


def _without_light_edges(rows: Rows, least: float) -> Rows:
    weights = np.ones(len(rows.neighbours)) if rows.weights is None else rows.weights
    kept = (weights >= least) & (weights > 0)
    starts = np.append(0, kept.cumsum())[rows.starts]
    counts = rows.counts | {"light": len(kept) - int(starts[-1])}
    kept_weights = None if rows.weights is None else weights[kept]
    return Rows(rows.first, starts, rows.neighbours[kept], kept_weights, counts)


def unweighted_graph(
    indptr: NDArray[np.int64], indices: NDArray[np.int32], labels: Labels, notes: tuple[str, ...]
) -> Graph:
    degrees = np.subtract(indptr[1:], indptr[:-1], dtype=np.float64)
    return Graph(indptr, indices, None, degrees, float(len(indices)), labels, notes)


def _no_edges(counts: Counter[str], rules: Rules) -> str:
    if counts["zeros"]:
        return f"There are no edges of positive weight. {option('unweighted', True)} keeps them."
    among = " between the nodes that are kept" if rules.relabel else ""
    return f"There are no edges{among}{' but self-loops' if counts['loops'] else ''}."


def _direction_notes(
    counts: Counter[str], edges: int, rules: Rules, listing: Listing
) -> Iterator[str]:
    one_way = edges > counts["two_way"]
    if listing is Listing.BOTH_ENDS and (one_way or counts["repeats"] > counts["two_way"]):
        yield "Some edges were listed from one end only, or twice; each counts once, undirected."
    if rules.directed:
        if listing in (Listing.UNDIRECTED, Listing.BOTH_ENDS):
            yield LEADS_BOTH_WAYS
    elif listing is Listing.ARCS:
        yield f"The graph is directed, {READ_AS_UNDIRECTED}"
    elif listing is Listing.MATRIX and (one_way or counts["conflicts"]):
        yield f"The matrix is not symmetric, {READ_AS_UNDIRECTED}"


def _dropping_notes(counts: Counter[str], rules: Rules, weighted: bool) -> Iterator[str]:
    if loops := counts["loops"]:
        yield f"Dropped {counted(loops, 'self-loop')}; the nodes stay."
    if zeros := counts["zeros"]:
        keep = option("unweighted", True)
        yield f"Dropped {counted(zeros, 'edge')} of weight 0; {keep} keeps them."
    if light := counts["light"]:
        which = f"lighter than {rules.min_weight:g}" if rules.min_weight else "of weight 0 or less"
        yield f"Dropped {counted(light, 'edge')} {which}; the nodes stay."
    elif rules.min_weight is not None and not weighted:
        yield f"Every edge weighs 1, so {option('min_weight')} dropped none."


def _merging_notes(counts: Counter[str], rules: Rules, listing: Listing) -> Iterator[str]:
    can_add = listing is not Listing.BOTH_ENDS and not rules.distance
    advice = f"; {option('duplicates', 'sum')} adds them." if can_add else "."
    if rules.duplicates == "sum" and counts["repeats"]:
        yield f"Added up {counted(counts['repeats'], 'repeat')} of an edge."
    elif conflicts := counts["conflicts"]:
        kept = (
            "distance, keeping the shortest" if rules.distance else "weight, keeping the greatest"
        )
        yield f"Merged {counted(conflicts, 'repeat')} of an edge with a different {kept}{advice}"
    elif (repeats := counts["repeats"] - counts["two_way"]) and listing is not Listing.BOTH_ENDS:
        yield f"Merged {counted(repeats, 'repeat')} of an edge{advice}"
