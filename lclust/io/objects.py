"""Graphs from SciPy, NetworkX and igraph."""

from __future__ import annotations

import contextlib
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import build_graph, check_weights, in_blocks
from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.labels import (
    EXACT_INTEGERS,
    Label,
    Labels,
    ObjectLabels,
    RangeLabels,
    TextLabels,
    integer_labels,
)
from lclust.core.rules import Listing, Rules, check_declared_size
from lclust.core.wording import counted, option, shown
from lclust.io.tables.columns import is_distance, listed, unused_notes, weight_rank
from lclust.io.tables.sides import split_sides

Numbered: TypeAlias = tuple[Labels, NDArray[np.int32]]
"""Labels, and the row of each node in the order that it was given."""


def number_objects(objects: Sequence[Label]) -> Numbered:
    """Labels in canonical order, and the row of each object. Labels keep their type."""
    items: list[Any] = [item.item() if isinstance(item, np.generic) else item for item in objects]
    if len(set(items)) < len(items):
        twice = Counter(items).most_common(1)[0][0]
        raise InputError(f"Two nodes are both named {shown(twice)}. Give each its own name.")
    order = list(range(len(items)))
    with contextlib.suppress(TypeError):  # Labels without an order stay as they came.
        order = sorted(order, key=items.__getitem__)
    items = [items[at] for at in order]
    rows = np.empty(len(items), dtype=np.int32)
    rows[order] = np.arange(len(items))
    if all(type(item) is int and abs(item) < EXACT_INTEGERS for item in items):
        return integer_labels(np.array(items, dtype=np.int64)), rows
    if all(type(item) is str for item in items):
        return TextLabels.from_sorted(items), rows
    return ObjectLabels(items), rows


def as_weights(values: Any, place: Callable[[int], str], rules: Rules) -> NDArray[np.float64]:
    """Checked weights from any sequence of numbers."""
    if np.iscomplexobj(values if isinstance(values, np.ndarray) else 0):
        raise InputError(f"The weights are complex. Make them real{rules.way_around_weights}")
    try:
        weights = np.array(values, dtype=np.float64).reshape(len(values))
    except (TypeError, ValueError, OverflowError):
        for at, value in enumerate(values):
            try:
                float(value)
            except (TypeError, ValueError, OverflowError):
                raise rules.weight_error(place(at), value, "not a number") from None
        raise InputError("The weights must be one number for each edge.") from None
    check_weights(weights, place, rules)
    return weights


def not_square(rows: int, columns: int) -> str:
    return (
        f"matrix is {rows:,} × {columns:,}, and an adjacency matrix is square. "
        f"{option('bipartite', True)} reads its rows and its columns as two kinds of node."
    )


def from_matrix(matrix: Any, names: Iterable[Label] | None, rules: Rules, first: int = 0) -> Graph:
    """Without `names`, the nodes are numbered from `first`."""
    from scipy.sparse import coo_array, issparse

    sides = None
    if hasattr(matrix, "iloc") and matrix.ndim == 2 and names is None:
        matrix, names, sides = _labelled(matrix, rules)
    if not issparse(matrix):
        matrix = np.asarray(matrix)
        if matrix.dtype.kind not in "biufc":
            raise InputError("An adjacency matrix must be a SciPy or NumPy array of numbers.")
        matrix = matrix.astype(np.result_type(matrix, np.float64), copy=False)
    if matrix.ndim != 2:
        raise InputError(f"An adjacency matrix is square, and this has shape {matrix.shape}.")
    height, width = matrix.shape
    if height != width and not rules.bipartite:
        raise InputError(f"The {not_square(height, width)}")
    count = height + width if rules.bipartite else height
    check_declared_size(count, matrix.nnz if issparse(matrix) else matrix.size)
    # SciPy adds up the entries that share a place, so they are no repeats of an edge.
    entries = coo_array(matrix).tocsr().tocoo()
    if not rules.distance:  # A stored distance of 0 joins the closest pair of all.
        entries.eliminate_zeros()
    ends = np.column_stack([entries.row, entries.col]).astype(np.int32, copy=False)
    weights = None
    if rules.needs_weights:
        weights = as_weights(entries.data, lambda at: f"Entry {tuple(ends[at].tolist())}", rules)
    labels: Labels = RangeLabels(max(height, width), first)
    if names is not None:
        labels, rows = number_objects(list(names))
        if len(labels) != count:
            lines = "rows and columns" if rules.bipartite else "rows"
            raise ParameterError(f"The matrix has {count:,} {lines}, but {len(labels):,} labels.")
        ends[:, 1] += count - width
        ends = rows[ends]
    blocks = in_blocks(ends, weights)
    if sides:
        labels = number_objects(list(dict.fromkeys(sides)))[0]
        rows = labels.find_all(sides)
        for block in blocks:
            block.ends[:] = rows[block.ends + np.array([0, height])]
        labels = split_sides(blocks, labels, members=list(map(np.sort, np.split(rows, [height]))))
    elif rules.bipartite and names is None:
        labels = split_sides(blocks, labels, members=[np.arange(height), np.arange(width)])
    listing = Listing.EDGES if rules.bipartite else Listing.MATRIX
    return build_graph(blocks, labels, rules, listing=listing)


def _labelled(frame: Any, rules: Rules) -> tuple[Any, list[Label] | None, list[Label] | None]:
    """A data frame as a matrix, with its nodes' labels, or else those of its rows and columns."""
    down, across = list(frame.index), list(frame.columns)
    if len(set(down)) < len(down) or len(set(across)) < len(across):
        raise InputError("Two rows or two columns of the frame have the same name.")
    if rules.bipartite:
        return frame, None, down + across
    # After `read_csv` the headings are text, and the rows may be only numbered.
    place = {str(name): at for at, name in enumerate(across)}
    if set(map(str, down)) == set(place):
        return frame.iloc[:, [place[str(name)] for name in down]], down, None
    for names, others in ((across, down), (down, across)):
        if others == list(range(len(others))) or len(down) != len(across):
            return frame, names, None
    raise InputError(
        "The frame's rows are not named as its columns are. "
        f"{option('bipartite', True)} reads them as two kinds of node."
    )


def from_networkx(graph: Any, weight: str | int | None, rules: Rules) -> Graph:
    if not hasattr(graph, "adjacency"):
        raise ParameterError(f"from_networkx needs a NetworkX graph, not a {type(graph).__name__}.")
    places = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    pairs = [(places[u], places[v]) for u, v, _ in edges]
    notes: list[str] = []
    values = attribute_weights([edge[2] for edge in edges], weight, rules, notes)
    return _from_parts(list(places), pairs, values, rules, notes, graph.is_directed())


def from_igraph(graph: Any, weight: str | int | None, rules: Rules) -> Graph:
    if not hasattr(graph, "get_edgelist"):
        raise ParameterError(f"from_igraph needs an igraph graph, not a {type(graph).__name__}.")
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    notes: list[str] = []
    values = None
    if weight is not None and rules.needs_weights:
        values = _filled(
            graph.es[weight] if weight in graph.es.attributes() else [None], rules, notes
        )
        if values is None:
            notes += _absent_weight_notes(weight, (edge.attributes() for edge in graph.es[:100]))
    return _from_parts(names, graph.get_edgelist(), values, rules, notes, graph.is_directed())


def attribute_weights(
    attributes: Sequence[Mapping[Any, Any]],
    weight: str | int | None,
    rules: Rules,
    notes: list[str],
) -> list[Any] | None:
    """Each edge's attribute `weight`, or None if no edge has it or it is not wanted."""
    if weight is None or not rules.needs_weights:
        return None
    values = _filled([own.get(weight) for own in attributes], rules, notes)
    if values is None and attributes:
        notes += _absent_weight_notes(weight, attributes)
    return values


def _filled(values: list[Any], rules: Rules, notes: list[str]) -> list[Any] | None:
    missing = sum(value is None for value in values)
    if rules.skip_incomplete and missing < len(values):
        return values
    if missing and rules.distance:
        raise rules.weight_error(f"Edge {values.index(None) + 1}", "", "missing")
    if missing == len(values):
        return None
    notes += [missing_weights_note(missing)] if missing else []
    return [1 if value is None else value for value in values]


def _absent_weight_notes(weight: str | int, attributes: Iterable[Mapping[Any, Any]]) -> list[str]:
    examples = {name: value for own in attributes for name, value in own.items()}
    if weight == "weight":
        numeric = [str(name) for name, value in examples.items() if isinstance(value, Real)]
        return unused_notes(x for x in numeric if weight_rank(x) is not None or is_distance(x))
    note = (
        f"No edge has the attribute {shown(weight)}, so every edge weighs 1. "
        f"Their attributes are: {listed(examples)}."
    )
    # The caller asked for these weights, and may never look at the notes.
    warnings.warn(note, stacklevel=2)
    return [note]


def _from_parts(
    nodes: Sequence[Label],
    pairs: list[tuple[int, int]],
    values: list[Any] | None,
    rules: Rules,
    notes: list[str],
    directed: bool,
) -> Graph:
    labels, rows = number_objects(nodes)
    ends = rows[np.array(pairs, dtype=np.int64).reshape(-1, 2)]

    def place(at: int) -> str:
        return "Edge " + " - ".join(map(shown, labels.take(ends[at])))

    weights = None if values is None else as_weights(values, place, rules)
    listing = Listing.ARCS if directed else Listing.UNDIRECTED
    return build_graph(in_blocks(ends, weights), labels, rules, notes, listing)


def missing_weights_note(count: int) -> str:
    everywhere = option("unweighted", True)
    return f"Gave weight 1 to {counted(count, 'edge')} with none; {everywhere} gives it to all."
