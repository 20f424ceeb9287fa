"""`refine`: score a set that the user brings, and improve it by maximum flow."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lclust.clustering import RTOL
from lclust.clustering.bounds import Bounds, most_volume
from lclust.clustering.flows import Flows
from lclust.clustering.surroundings import cut_of, pieces_of
from lclust.clustering.sweep import Candidate
from lclust.core.errors import QueryError, SeedError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label
from lclust.core.results import RefineResult
from lclust.core.seeds import Seeds, member_labels, resolve_seeds
from lclust.core.wording import counted, shown
from lclust.io.formats.truth import known_rows, unknown_notes


def refine(
    graph: Graph, nodes: Iterable[Label], *, seeds: Seeds | None = None, grow: bool = False
) -> RefineResult:
    """Score a set of nodes, such as one part of a partition, and lower its conductance.

    With no seeds this is MQI: for a set of at most half the graph's volume, it finds the subset of
    least conductance. The conductance never rises.

    Parameters
    ----------
    graph : Graph
    nodes : iterable of labels
        The set. Labels that the graph lacks, and nodes with no edges, are left out with a note.
    seeds : label or iterable of labels, optional
        Members that must stay. Pieces that hold none of them are dropped.
    grow : bool
        Let nodes nearby join, up to five times the set's volume and 2/3 of the graph's.

    Returns
    -------
    RefineResult
        The improved set, with the given set's figures in `unrefined`.

    Raises
    ------
    InputError
        If none of `nodes` is in the graph.
    SeedError
        If a seed is unknown, has no edges, or is not in the set.
    QueryError
        If the set has no edges, or has them all.

    References
    ----------
    K. Lang and S. Rao, "A Flow-Based Method for Improving the Expansion or Conductance of Graph
    Cuts", IPCO 2004. L. Orecchia and Z. A. Zhu, "Flow-Based Algorithms for Local Graph
    Clustering", SODA 2014.

    Examples
    --------
    >>> triangles = [(a + i, a + j) for a in (1, 4, 7) for i, j in ((0, 1), (0, 2), (1, 2))]
    >>> graph = Graph.from_edges([*triangles, (3, 4), (6, 7)])
    >>> result = refine(graph, [1, 2, 3, 4])
    >>> result.nodes, result.unrefined.cut, result.cut
    ([1, 2, 3], 2.0, 1.0)
    >>> refine(graph, [2, 3], seeds=3, grow=True).nodes
    [3, 2, 1]
    """
    check_graph(graph)
    unknown: dict[Label, None] = {}
    members = known_rows(member_labels(graph.labels, nodes), graph.labels, unknown)
    notes = unknown_notes(unknown, bool(members))
    kept = [] if seeds is None else resolve_seeds(graph, seeds).rows
    if outside := set(kept).difference(members):
        label = shown(graph.labels.at(min(outside)))
        raise SeedError(f"Seed {label} is not in the set, so it cannot stay. Add it to the set.")
    rows = np.array(list(dict.fromkeys([*kept, *members])), dtype=np.int32)
    rows = rows[graph.degrees[rows] != 0]
    if isolated := len(members) - len(rows):
        notes.append(f"Left out {counted(isolated, 'member')} with no edges.")
    before = cut_of(graph, rows)
    if not 0 < before.volume < graph.volume * (1 - RTOL):
        share = "every edge of the graph" if before.volume else "no edges"
        raise QueryError(f"The set has {share}, so it has no conductance. Give another set.")
    bounds = Bounds(max(most_volume(graph), before.volume))
    flows = Flows(graph, len(kept), bounds, grow)
    rows, after, *_ = flows.refine(Candidate(rows, before))
    if len(starts := np.unique(pieces_of(graph, rows))) > 1:
        note = f"The refined cluster is not connected: it is in {len(starts):,} pieces."
        if 0 < len(kept) <= starts[-1]:
            note += " Some hold no seed, but the conductance would rise without them."
        notes.append(note)
    figures = after.size, after.volume, after.cut, after.conductance
    unrefined = replace(before, size=len(members))
    return RefineResult(graph.labels.take(rows), rows, *figures, unrefined, notes)
