"""The weighted graph in CSR form, with its labels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.core.labels import Label, Labels, NodeList

_HASHED_AT_ONCE = 1 << 20


@dataclass(frozen=True, slots=True)
class Source:
    """Where a graph came from, and how it was read."""

    path: str | None = None
    """The file's absolute path. None for a stream or a Python object."""
    format: str = "python"
    decisions: tuple[tuple[str, str], ...] = ()
    """What was detected or chosen, such as `("delimiter", "tab")`."""


@dataclass(slots=True)
class _Cache:
    """Facts of a graph that are computed at most once, or that come with a binary file."""

    fingerprint: str | None = None
    max_degree: float | None = None
    key: int | None = None
    """The checksum of `identity.graph_key`."""
    mapped: Any = None
    """The `Mapped` file of a graph that was read from an .lcg."""
    kernel_facts: Any = None
    """What the compiled `ppr` path keeps of the graph."""


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A graph with positive weights. Queries never change it.

    Make one with `read_graph`, `Graph.from_edges`, `Graph.from_scipy`, `Graph.from_networkx` or
    `Graph.from_igraph`. Nodes are numbered in label order, and a node's number is its row.

    Attributes
    ----------
    nodes : list of labels
        The label of each row.
    node_count, edge_count : int
    indptr, indices, weights : ndarray
        The adjacency matrix in CSR form. Each edge stands in the rows of both its ends, and rows
        are sorted, without repeats or loops. `weights` is None when every weight is 1.
    degrees : ndarray
        Each row's weights, summed to within one rounding.
    volume : float
        The sum of the degrees.
    directed : bool
        Whether edges lead one way. Then a row holds, and its degree sums, the edges that leave it.
    labels : Labels
        `labels.find(label)` gives a label's row, or None.
    notes : tuple of str
        What was dropped, merged or guessed in reading.
    source : Source
        The file's `path` and `format`, and the `decisions` made in reading it.

    Examples
    --------
    >>> graph = Graph.from_edges([("b", "a", 2.0), ("b", "c", 1.0)])
    >>> graph
    <Graph of 3 nodes and 2 weighted edges>
    >>> graph.nodes[1], graph.degrees.tolist()
    ('b', [2.0, 3.0, 1.0])
    """

    # The arrays may be mapped from a file, so compiled code checks each offset and neighbour.
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    weights: NDArray[np.float64] | None
    degrees: NDArray[np.float64]
    volume: float
    labels: Labels
    notes: tuple[str, ...] = ()
    source: Source = field(default_factory=Source)
    directed: bool = False
    _scratch: list[Any] = field(default_factory=list, init=False)
    """Idle scratch spaces. A query takes one and returns it, so threads never share one."""
    _cache: _Cache = field(default_factory=_Cache, init=False)

    @property
    def node_count(self) -> int:
        """The number of nodes, with those that have no edges."""
        return len(self.degrees)

    @property
    def edge_count(self) -> int:
        """The number of edges. In a directed graph, u → v and v → u are two."""
        return len(self.indices) // (1 if self.directed else 2)

    @property
    def nodes(self) -> list[Label]:
        """Every label, by row, as a new list.

        Indexing, slicing and `len` fetch only the labels asked for. Any other use fills the list.
        """
        return NodeList(self.labels)

    @property
    def _max_degree(self) -> float:
        if self._cache.max_degree is None:
            self._cache.max_degree = float(self.degrees.max(initial=0))
        return self._cache.max_degree

    def __repr__(self) -> str:
        kind = "edges" if self.weights is None else "weighted edges"
        kind = f"directed {kind}" if self.directed else kind
        return f"<Graph of {self.node_count:,} nodes and {self.edge_count:,} {kind}>"

    def __getstate__(self) -> dict[str, Any]:
        cache = _Cache(self._cache.fingerprint, self._cache.max_degree)
        return {**self.__dict__, "_scratch": [], "_cache": cache}

    def fingerprint(self) -> str:
        """A hash of the edges, weights and labels, whatever form they were read from.

        Returns
        -------
        str
            64 hexadecimal digits of SHA-256.

        Examples
        --------
        >>> Graph.from_edges([(1, 2)]).fingerprint() == Graph.from_edges([(2, 1)]).fingerprint()
        True
        """
        if self._cache.fingerprint is None:
            import hashlib

            weights = np.empty(0) if self.weights is None else self.weights
            arrays: list[NDArray[Any]] = [self.indptr, self.indices, weights]
            digest = hashlib.sha256(b"directed" if self.directed else b"")
            for array in arrays + self.labels.arrays():
                digest.update(array.nbytes.to_bytes(8, "little"))
                for start in range(0, len(array), _HASHED_AT_ONCE):
                    digest.update(array[start : start + _HASHED_AT_ONCE].data)
            self._cache.fingerprint = digest.hexdigest()
        return self._cache.fingerprint

    @staticmethod
    def from_scipy(
        matrix: Any,
        *,
        labels: Iterable[Label] | None = None,
        distance: bool = False,
        bipartite: bool = False,
        names: Any = None,
        exclude: Any = None,
        directed: bool = False,
        min_weight: float | None = None,
        unweighted: bool = False,
        duplicates: str = "max",
    ) -> Graph:
        """The graph of an adjacency matrix.

        Parameters
        ----------
        matrix : sparse or dense array, or data frame
            Entries (i, j) and (j, i) are one edge. If they differ, the graph gets a note.
        labels : iterable, optional
            A distinct label for each row. By default nodes are named by a data frame's headings, or
            from 0.
        distance : bool, default False
            The entries are distances, and the smaller one is, the stronger the edge.
        bipartite : bool, default False
            The rows and the columns are different nodes, named `L0`, `L1`, … and `R0`, `R1`, …, or
            by `labels`, which then names the rows and after them the columns.
        names : path, mapping or sequence, optional
            New labels for the nodes: a table of labels and names, or the names in node order.
        exclude : path or iterable, optional
            Nodes to leave out with their edges, as they are called after `names`.
        directed : bool, default False
            An edge leads from its first end to its second. Only `ppr` takes such a graph.
        min_weight : float, optional
            Drop the edges that are lighter once repeats are merged, and negative ones. Nodes stay.
        unweighted : bool, default False
            Give every edge weight 1, after `min_weight` has been applied.
        duplicates : {"max", "sum"}, default "max"
            The weight of an edge that is given more than once, in either direction.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If the matrix is not square, has no edges, or has a negative or infinite entry.
        ParameterError
            If the labels are too few or too many, or a keyword is out of range.

        Examples
        --------
        >>> Graph.from_scipy([[0, 2, 0], [2, 0, 1], [0, 1, 0]], labels="abc")
        <Graph of 3 nodes and 2 weighted edges>
        """
        from lclust.io.objects import from_matrix
        from lclust.io.options import Options

        options = Options.of(
            distance=bool(distance),
            bipartite=bipartite,
            names=names,
            exclude=exclude,
            directed=directed,
            min_weight=min_weight,
            unweighted=unweighted,
            duplicates=duplicates,
        )
        return from_matrix(matrix, labels, options.rules)

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        weight: str | None = "weight",
        distance: str | None = None,
        names: Any = None,
        exclude: Any = None,
        directed: bool = False,
        min_weight: float | None = None,
        unweighted: bool = False,
        duplicates: str = "max",
    ) -> Graph:
        """The graph of any NetworkX graph. Its nodes are the labels.

        Parameters
        ----------
        graph : networkx.Graph
            Without `directed`, a directed one is read as undirected, with a note.
        weight : str or None, default "weight"
            The edge attribute that holds the weight. An edge without it weighs 1. If no edge has
            an attribute that was named, there is a warning and a note.
        distance : str, optional
            In place of `weight`: it holds distances, and the smaller one is, the stronger the edge.
        names : path, mapping or sequence, optional
            New labels for the nodes: a table of labels and names, or the names in node order.
        exclude : path or iterable, optional
            Nodes to leave out with their edges, as they are called after `names`.
        directed : bool, default False
            An edge leads from its first end to its second. Only `ppr` takes such a graph.
        min_weight : float, optional
            Drop the edges that are lighter once repeats are merged, and negative ones. Nodes stay.
        unweighted : bool, default False
            Give every edge weight 1, after `min_weight` has been applied.
        duplicates : {"max", "sum"}, default "max"
            The weight of an edge that is given more than once, in either direction.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If there are no edges, or a weight is negative or no finite number.
        ParameterError
            If `graph` is no NetworkX graph, or a keyword is out of range.

        Examples
        --------
        >>> import networkx
        >>> Graph.from_networkx(networkx.karate_club_graph(), unweighted=True)
        <Graph of 34 nodes and 78 edges>
        """
        from lclust.io.objects import from_networkx
        from lclust.io.options import Options

        options = Options.of(
            distance=distance,
            names=names,
            exclude=exclude,
            directed=directed,
            min_weight=min_weight,
            unweighted=unweighted,
            duplicates=duplicates,
        )
        return from_networkx(graph, options.weight or weight, options.rules)

    @staticmethod
    def from_igraph(
        graph: Any,
        *,
        weight: str | None = "weight",
        distance: str | None = None,
        names: Any = None,
        exclude: Any = None,
        directed: bool = False,
        min_weight: float | None = None,
        unweighted: bool = False,
        duplicates: str = "max",
    ) -> Graph:
        """The graph of an igraph graph. Nodes are named by their `name`, or else from 0.

        Parameters
        ----------
        graph : igraph.Graph
            Without `directed`, a directed one is read as undirected, with a note.
        weight : str or None, default "weight"
            The edge attribute that holds the weight, as in `from_networkx`.
        distance : str, optional
            In place of `weight`: it holds distances, and the smaller one is, the stronger the edge.
        names : path, mapping or sequence, optional
            New labels for the nodes: a table of labels and names, or the names in node order.
        exclude : path or iterable, optional
            Nodes to leave out with their edges, as they are called after `names`.
        directed : bool, default False
            An edge leads from its first end to its second. Only `ppr` takes such a graph.
        min_weight : float, optional
            Drop the edges that are lighter once repeats are merged, and negative ones. Nodes stay.
        unweighted : bool, default False
            Give every edge weight 1, after `min_weight` has been applied.
        duplicates : {"max", "sum"}, default "max"
            The weight of an edge that is given more than once, in either direction.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If there are no edges, two nodes share a name, or a weight is negative or no finite
            number.
        ParameterError
            If `graph` is no igraph graph, or a keyword is out of range.

        Examples
        --------
        >>> import igraph
        >>> Graph.from_igraph(igraph.Graph.Ring(5))
        <Graph of 5 nodes and 5 edges>
        """
        from lclust.io.objects import from_igraph
        from lclust.io.options import Options

        options = Options.of(
            distance=distance,
            names=names,
            exclude=exclude,
            directed=directed,
            min_weight=min_weight,
            unweighted=unweighted,
            duplicates=duplicates,
        )
        return from_igraph(graph, options.weight or weight, options.rules)

    @staticmethod
    def from_edges(
        edges: Any,
        *,
        weights: Any = None,
        columns: str | Sequence[int | str] | None = None,
        weight: str | int | None = None,
        distance: str | int | None = None,
        skip_incomplete: bool = False,
        bipartite: bool = False,
        names: Any = None,
        exclude: Any = None,
        directed: bool = False,
        min_weight: float | None = None,
        unweighted: bool = False,
        duplicates: str = "max",
    ) -> Graph:
        """The graph of some edges. Labels keep their type, and may be any hashable objects.

        Parameters
        ----------
        edges : iterable, array, data frame or dict
            Pairs, or triples that end in a weight or a dict of attributes. A frame of pandas,
            Polars or Arrow, a dict of columns or a list of records, read as a file is. A dict from
            each node to its neighbours, or from each edge to its weight or attributes, as
            NetworkX's `G.adj` and `G.edges` are.
        weights : sequence of float, optional
            A weight for each edge, in place of any that `edges` has.
        columns : str or sequence, optional
            The two ends and perhaps the weight, by heading or by number from 1.
        weight : str or int, optional
            The column or attribute that holds the weight.
        distance : str or int, optional
            In place of `weight`: it holds distances, and the smaller one is, the stronger the edge.
            True says so of the values that would be the weights.
        skip_incomplete : bool, default False
            Leave out the rows that lack an end or their weight, and count them in a note.
        bipartite : bool, default False
            The two ends are different kinds of node, to be named `heading:id`, or with no headings
            `L…` and `R…`.
        names : path, mapping or sequence, optional
            New labels for the nodes: a table of labels and names, or the names in node order.
        exclude : path or iterable, optional
            Nodes to leave out with their edges, as they are called after `names`.
        directed : bool, default False
            An edge leads from its first end to its second. Only `ppr` takes such a graph.
        min_weight : float, optional
            Drop the edges that are lighter once repeats are merged, and negative ones. Nodes stay.
        unweighted : bool, default False
            Give every edge weight 1, after `min_weight` has been applied.
        duplicates : {"max", "sum"}, default "max"
            The weight of an edge that is given more than once, in either direction.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If there are no edges, an end is missing, or a weight is negative or no finite number.
        ParameterError
            If keywords conflict, or `edges` is a matrix or another library's graph.

        Examples
        --------
        >>> Graph.from_edges([("a", "b"), ("b", "c")]).nodes
        ['a', 'b', 'c']
        >>> Graph.from_edges({"a": ["b", "c"], "b": ["a"], "lone": []})
        <Graph of 4 nodes and 2 edges>
        """
        from lclust.io.options import Options
        from lclust.io.tables.from_edges import from_edges

        options = Options.of(
            columns=columns,
            weight=weight,
            distance=distance,
            skip_incomplete=skip_incomplete,
            bipartite=bipartite,
            names=names,
            exclude=exclude,
            directed=directed,
            min_weight=min_weight,
            unweighted=unweighted,
            duplicates=duplicates,
        )
        return from_edges(edges, weights, options)
