"""A cluster's own edges as a graph, or as a file for Gephi, Cytoscape or lclust itself."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from lclust.clustering.surroundings import Surroundings, surroundings
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.results import ClusterResult, RefineResult
from lclust.core.wording import counted
from lclust.io.atomic import atomic_write
from lclust.report.cells import cell, word

_SUFFIXES = (".graphml", ".csv", ".tsv", ".txt", ".edges", ".edgelist")
_BLOCK = 1 << 16
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GRAPHML_HEAD = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
  <key id="seed" for="node" attr.name="seed" attr.type="boolean"/>
  <key id="rank" for="node" attr.name="rank" attr.type="int"/>
  <key id="degree" for="node" attr.name="degree" attr.type="double"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <graph edgedefault="undirected">
"""


def subgraph(graph: Graph, result: ClusterResult | RefineResult) -> Graph:
    """The graph of a cluster's members and the edges between them, with their labels and weights.

    Parameters
    ----------
    graph : Graph
        The graph that `result` was found in.
    result : ClusterResult or RefineResult

    Returns
    -------
    Graph

    Raises
    ------
    ParameterError
        If `result` is no cluster of this graph, or no edge joins two of its members.

    Examples
    --------
    >>> from lclust import cluster
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> subgraph(triangles, cluster(triangles, 1))
    <Graph of 3 nodes and 3 edges>
    """
    from scipy.sparse import coo_array

    check_belongs(graph, result, (ClusterResult, RefineResult))
    edges = surroundings(graph, result.rows).inner()
    if not len(edges.weights):
        raise ParameterError("No edge joins two members of this cluster, so it makes no graph.")
    upper = coo_array((edges.weights, (edges.lower, edges.higher)), shape=(result.size,) * 2)
    return Graph.from_scipy(upper + upper.T, labels=result.nodes)


def check_belongs(
    graph: Graph, result: ClusterResult | RefineResult, kinds: tuple[type, ...]
) -> None:
    check_graph(graph)
    if not isinstance(result, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise ParameterError(f"The result must be a {wanted}, not {type(result).__name__}.")
    rows = result.rows
    if not (
        rows.max() < graph.node_count
        and np.isclose(graph.degrees[rows].sum(), result.volume, rtol=1e-9, atol=0)
        and graph.labels.take(rows) == result.nodes
    ):
        raise ParameterError("This cluster was found in another graph.")


def check_target(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise ParameterError(
            f"The name of a subgraph's file gives its format: end {Path(path).name!r} in "
            f"{', '.join(_SUFFIXES[:-1])} or {_SUFFIXES[-1]}."
        )


def write_subgraph(graph: Graph, result: ClusterResult, path: str | os.PathLike[str]) -> list[str]:
    """Write the edges between the cluster's members. Returns notes for the user."""
    check_target(path)
    suffix = Path(path).suffix.lower()
    edges = surroundings(graph, result.rows).inner()
    write = _graphml(graph, result, edges) if suffix == ".graphml" else _list(result, edges, suffix)
    with atomic_write(path) as file:
        for text in write:
            file.write(text.encode("utf-8", "backslashreplace"))
    losses = []
    if alone := result.size - len(np.union1d(edges.lower, edges.higher)):
        losses.append(f"leaves out {counted(alone, 'member')} with no edge inside the cluster")
    if any("\r" in str(node) for node in result.nodes):
        losses.append("reads back with a line feed for each carriage return in a label")
    if suffix == ".graphml":
        return []
    return [f"The edge list {loss}. A .graphml file avoids that." for loss in losses]


def _blocks(edges: Surroundings, names: list[str]) -> Iterator[Iterator[tuple[str, str, float]]]:
    for start in range(0, len(edges.lower), _BLOCK):
        part = slice(start, start + _BLOCK)
        lower = map(names.__getitem__, edges.lower[part].tolist())
        higher = map(names.__getitem__, edges.higher[part].tolist())
        yield zip(lower, higher, edges.weights[part].tolist(), strict=True)


def _list(result: ClusterResult, edges: Surroundings, suffix: str) -> Iterator[str]:
    if suffix in (".csv", ".tsv"):
        gap = "," if suffix == ".csv" else "\t"
        names = [cell(node, gap) for node in result.nodes]
        # Gephi looks for these names, and without a type takes the edges as directed.
        yield gap.join(["Source", "Target", "Weight", "Type"]) + "\n"
        line = gap.join(["{}", "{}", "{!r}", "Undirected\n"])
    else:
        names = [word(node) for node in result.nodes]
        # Quotes can hold a line break only where a definite mark parts the cells.
        gap = "\t" if any("\n" in name or "\r" in name for name in names) else " "
        line = gap.join(["{}", "{}"] + ["{!r}"] * bool((edges.weights != 1).any())) + "\n"
    for block in _blocks(edges, names):
        yield "".join(line.format(*edge) for edge in block)


def _graphml(graph: Graph, result: ClusterResult, edges: Surroundings) -> Iterator[str]:
    from xml.sax.saxutils import escape

    entities = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
    legal = (
        _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], str(node)) for node in result.nodes
    )
    names = [escape(name, entities) for name in legal]
    yield _GRAPHML_HEAD
    for place, degree in enumerate(graph.degrees[result.rows].tolist()):
        name, seed = names[place], str(place < len(result.seeds)).lower()
        yield (
            f'    <node id="{name}"><data key="label">{name}</data><data key="seed">{seed}</data>'
            f'<data key="rank">{place + 1}</data><data key="degree">{degree!r}</data></node>\n'
        )
    line = '    <edge source="{}" target="{}"><data key="weight">{!r}</data></edge>\n'
    for block in _blocks(edges, names):
        yield "".join(line.format(*edge) for edge in block)
    yield "  </graph>\n</graphml>\n"
