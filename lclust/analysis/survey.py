"""What a graph is, and how it was read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lclust.analysis import _survey
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.io.formats.lcg import Mapped, damaged

_HUBS = 5


@dataclass(frozen=True, slots=True)
class GraphInfo:
    """A graph's figures, as `info` returns them. Degrees are weighted, as volumes are.

    Attributes
    ----------
    nodes, edges : int
        Their numbers. An edge counts once.
    volume : float
        The sum of the degrees.
    weighted : bool
        Whether any weight differs from 1.
    components : int
        A node with no edges counts as one.
    largest_component : int
        Its number of nodes.
    isolated_nodes : int
        The number with no edges.
    min_degree, median_degree, mean_degree, max_degree : float
        Over all nodes.
    format : str
        The file's format, or "python".
    decisions : dict
        What was detected or chosen in reading: the encoding, delimiter, header, columns.
    notes : list of str
        What was dropped, merged or guessed.
    hubs : list of dict
        The five nodes of greatest degree, greatest first, each with its `node` and `degree`.
    directed : bool
        If so, `edges` counts the arcs, degrees are out-degrees, and components ignore directions.

    Examples
    --------
    >>> info(Graph.from_edges([(1, 2), (2, 3)])).max_degree
    2.0
    """

    nodes: int
    edges: int
    volume: float
    weighted: bool
    components: int
    largest_component: int
    isolated_nodes: int
    min_degree: float
    median_degree: float
    mean_degree: float
    max_degree: float
    format: str
    decisions: dict[str, str]
    notes: list[str]
    hubs: list[dict[str, Any]] = field(default_factory=list)
    directed: bool = False


def info(graph: Graph) -> GraphInfo:
    """Count a graph's nodes, edges, components and degrees, and say how it was read.

    Unlike a query, this reads the whole graph.

    Parameters
    ----------
    graph : Graph
        If it is mapped from an .lcg file, that is also checked against its checksum.

    Returns
    -------
    GraphInfo

    Raises
    ------
    InputError
        If the .lcg file is damaged.

    Examples
    --------
    >>> figures = info(Graph.from_edges([(1, 2), (2, 3), (7, 8)]))
    >>> figures.nodes, figures.edges, figures.components
    (5, 3, 2)
    """
    check_graph(graph, allow_directed=True)
    mapped: Mapped | None = graph._cache.mapped
    notes = list(graph.notes)
    try:
        if mapped:
            mapped.verify()
            notes += [f"When converted: {note}" for note in mapped.notes]
        sizes = _survey.component_sizes(
            graph.indptr, graph.indices, graph.weights, graph.degrees, graph.directed
        )
    except (ValueError, InputError) as error:
        fault = error if isinstance(error, InputError) else damaged(str(error))
        path = graph.source.path
        raise InputError(f"{path}: {fault}" if path else str(fault)) from None
    return GraphInfo(
        nodes=graph.node_count,
        edges=graph.edge_count,
        volume=graph.volume,
        weighted=graph.weights is not None,
        components=len(sizes),
        largest_component=int(sizes.max()),
        isolated_nodes=int(np.count_nonzero(sizes == 1)),
        min_degree=float(graph.degrees.min()),
        median_degree=float(np.median(graph.degrees)),
        mean_degree=graph.volume / graph.node_count,
        max_degree=float(graph.degrees.max()),
        format=graph.source.format,
        decisions=dict(graph.source.decisions),
        notes=notes,
        hubs=_hubs(graph),
        directed=graph.directed,
    )


def _hubs(graph: Graph) -> list[dict[str, Any]]:
    """Ties go to the first label. A node with no edges is no hub."""
    degrees, place = graph.degrees, max(graph.node_count - _HUBS, 0)
    least = np.partition(degrees, place)[place]
    rows = np.flatnonzero(degrees >= least if least else degrees)
    rows = rows[np.argsort(-degrees[rows], kind="stable")[:_HUBS]]
    pairs = zip(graph.labels.take(rows), degrees[rows].tolist(), strict=True)
    return [{"node": node, "degree": degree} for node, degree in pairs]
