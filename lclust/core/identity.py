"""The check that an argument is a graph of the right kind, and a quick key to tell graphs apart."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.wording import command, option

_BLOCKS = 32
_BLOCK = 512
_CONVERTERS = {
    "networkx": "from_networkx",
    "igraph": "from_igraph",
    "scipy": "from_scipy",
    "pandas": "from_edges",
}


def check_graph(graph: object, *, allow_directed: bool = False, needed_by: str = "") -> None:
    """Refuse anything but a `Graph`, and a directed one unless the caller needs no symmetry.

    Converting here would cost every query time of the order of the graph's size.
    """
    if not isinstance(graph, Graph):
        raise _not_a_graph(graph)
    if graph.directed and not allow_directed:
        who = f"{needed_by} cannot" if needed_by else f"only {command('ppr')} can"
        raise ParameterError(
            f"This graph is directed, and {who} follow directions. To get an undirected graph, "
            f"read the original edges without {option('directed', True)}."
        )


def _not_a_graph(graph: object) -> ParameterError:
    packages = [kind.__module__.partition(".")[0] for kind in type(graph).__mro__]
    converter = next((_CONVERTERS[name] for name in packages if name in _CONVERTERS), "from_edges")
    if isinstance(graph, np.ndarray) and graph.ndim == 2 and graph.shape[0] == graph.shape[1] > 3:
        converter = "from_scipy"
    is_file = isinstance(graph, str | bytes) or hasattr(graph, "__fspath__")
    way = "read_graph(path)" if is_file else f"Graph.{converter}(...)"
    kind = f"{packages[0]}.{type(graph).__name__}"
    return ParameterError(
        f"The graph must be an lclust.Graph, not {kind.removeprefix('builtins.')}. "
        f"Make one with lclust.{way}, and keep it for all queries."
    )


def graph_key(graph: Graph) -> int:
    """A checksum of the volume, and of evenly spaced blocks of the edges and weights.

    Unlike the fingerprint, it takes the same short time on a graph of any size.
    """
    key = graph._cache.key
    if key is None:
        key = zlib.crc32(f"{graph.node_count} {graph.edge_count} {graph.volume:.12g}".encode())
        arrays: list[NDArray[Any] | None] = [graph.indices, graph.weights]
        for array in (array for array in arrays if array is not None):
            for start in range(0, len(array), max(_BLOCK, len(array) // _BLOCKS)):
                key = zlib.crc32(array[start : start + _BLOCK].data, key)
        graph._cache.key = key
    return key
