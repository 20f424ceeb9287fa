"""Which form the argument of `Graph.from_edges` has: rows, a frame, or one of three dicts."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.rules import Listing, Rules
from lclust.core.wording import option, shown
from lclust.io.objects import attribute_weights
from lclust.io.options import Options
from lclust.io.tables.columns import (
    are_sure_ends,
    find_column,
    given_columns,
    listed,
    named_ends,
)
from lclust.io.tables.frames import Edges, Frame

_OTHER_FORMS = {"tocoo": "from_scipy", "adjacency": "from_networkx", "get_edgelist": "from_igraph"}
_DIRECTED_VIEWS = ("OutEdge", "InEdge", "OutMultiEdge", "InMultiEdge")


def from_edges(source: Any, weights: Any, options: Options) -> Graph:
    columns, weight, rules = options.columns, options.weight, options.rules
    for method, function in _OTHER_FORMS.items():
        if hasattr(type(source), method):
            raise ParameterError(f"For a {type(source).__name__}, use Graph.{function}.")
    if weights is not None and weight is not None:
        raise ParameterError(f"Give {option('weights')} or {option('weight')}, not both.")
    if hasattr(source, "iloc") and source.ndim == 1 and source.index.nlevels > 1:
        source = source.to_frame("weight" if source.name is None else source.name)
    if weights is not None:  # The table has to supply only the ends.
        options = replace(options, rules=Rules(unweighted=True))
    if isinstance(source, list) and source and all(isinstance(row, dict) for row in source):
        edges = Frame.of_records(source).edges(options)
    elif hasattr(source, "columns"):
        edges = Frame(source).edges(options)
    elif not isinstance(source, Mapping):
        edges = _from_rows(source, columns, weight, rules)
    elif _has_edges_as_keys(source):
        edges = _from_rows(
            ((*key[:2], value) for key, value in source.items()), None, weight, rules
        )
    elif columns is not None or _has_columns(source):
        lists = {key: [*v.values()] if isinstance(v, Mapping) else v for key, v in source.items()}
        edges = Frame(lists).edges(options)
        if columns is None and not _has_headings(source):
            edges.notes.append(
                f"Read the dict as columns named {listed(source)}. If it holds each node's "
                "neighbours, give them as sets."
            )
    else:
        edges = _from_rows(_neighbour_rows(source), None, weight, rules)
        edges.more_nodes = list(source)
    kind = type(source)
    if kind.__module__.startswith("networkx") and "Edge" in kind.__name__:
        is_directed = kind.__name__.startswith(_DIRECTED_VIEWS)
        edges.listing = Listing.ARCS if is_directed else Listing.UNDIRECTED
    if weights is not None:
        edges.weights = weights
    return edges.graph(rules)


def _is_collection(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str | bytes)


def _has_edges_as_keys(source: Mapping[Any, Any]) -> bool:
    """Whether it is like NetworkX's `G.edges`, or a Counter of pairs."""
    if type(source).__name__.endswith("EdgeView"):
        return True
    return all(
        isinstance(key, tuple)
        and len(key) == 2
        # Pairs are also the nodes of a grid, and then the inner keys are pairs too.
        and (
            all(type(name) is str for name in value)
            if isinstance(value, Mapping)
            else not _is_collection(value)
        )
        for key, value in source.items()
    )


def _has_headings(source: Mapping[Any, Any]) -> bool:
    names = [key if isinstance(key, str) else "" for key in source]
    pair = named_ends(names)
    return pair is not None and are_sure_ends(names[pair[0]], names[pair[1]])


def _has_columns(source: Mapping[Any, Any]) -> bool:
    """Whether a dict is a table. The keys of neighbour lists come up again as neighbours."""
    for key, values in source.items():
        if not _is_collection(values):
            raise InputError(
                f"The dict holds {shown(values)} under {shown(key)}, and no column or list of "
                "neighbours. If each item is an edge, give its `.items()`."
            )
    if any(isinstance(values, Set) for values in source.values()):
        return False
    if _has_headings(source):
        return True
    if len(source) < 2 or len(set(map(len, source.values()))) > 1:
        return False
    if any(isinstance(values, Mapping) for values in source.values()):
        return False
    lists = {key: list(values[:1000]) for key, values in source.items()}
    if list(source) in ([0, 1], [0, 1, 2]):  # pandas numbers the columns that have no names
        return not all(key in lists.get(other, ()) for key in lists for other in lists[key])
    cells = (cell for values in lists.values() for cell in values)
    recur = any(
        isinstance(cell, tuple) or (isinstance(cell, str) and cell in source) for cell in cells
    )
    return all(isinstance(key, str) for key in source) and not recur


def _neighbour_rows(source: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    """A neighbour may come with its weight or its attributes, as a dict's item or as a pair."""
    for node, neighbours in source.items():
        if isinstance(neighbours, Mapping):
            for other, value in neighbours.items():
                parallel = list(value.values()) if isinstance(value, Mapping) else []
                is_multi = parallel and all(isinstance(own, Mapping) for own in parallel)
                yield from ((node, other, own) for own in (parallel if is_multi else [value]))
            continue
        for other in neighbours:
            is_pair = isinstance(other, tuple) and len(other) == 2 and not isinstance(node, tuple)
            is_weighted = is_pair and isinstance(other[1], Number) and other not in source
            yield (node, *other) if is_weighted else (node, other)


def _from_rows(
    rows: Any, columns: str | Sequence[int | str] | None, weight: str | int | None, rules: Rules
) -> Edges:
    found, notes = _transposed(rows), list[str]()
    if getattr(rows, "keys", None) is True:  # NetworkX's keys of parallel edges are no weights.
        del found[2:3]
    if len(found) > 2 and len(found[-1]) and all(isinstance(own, Mapping) for own in found[-1]):
        values = attribute_weights(found[-1], weight or "weight", rules, notes)
        found[-1], weight = values, None
    place = None if weight is None else find_column("weight", weight, None, len(found))
    if columns is not None or place is not None:
        found = [found[at] for at in given_columns(columns or (1, 2), place, None, len(found))]
    if len(found) not in (2, 3):
        raise InputError(
            f"Each edge needs two ends and at most a weight, but has {len(found)} values. Choose "
            f"them with {option('columns')}, or transpose an array that has one row for each end."
        )
    return Edges(found[0], found[1], found[2] if len(found) > 2 else None, notes)


def _transposed(edges: Any) -> list[Any]:
    if hasattr(edges, "__array__"):
        array = np.asarray(edges)
        if array.dtype.names:
            return [array[name] for name in array.dtype.names]
        if array.ndim == 2:
            return list(array.T)
    try:
        rows = [(row,) if isinstance(row, str | bytes | dict) else tuple(row) for row in edges]
    except TypeError:
        raise InputError("Edges must be pairs, or (u, v, weight) triples.") from None
    for at, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"Edge {at + 1} has {len(row)} values, and edge 1 has {len(rows[0])}.")
    if rows and len(rows[0]) == 1 and isinstance(rows[0][0], dict):
        raise InputError("Each edge is a dict. Make a data frame of them, or give pairs.")
    return [list(column) for column in zip(*rows, strict=True)] or [[], []]
