"""From the labels and weights that a user gives to the seed distribution on the graph's rows."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Number
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import ParameterError, SeedError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label, Labels
from lclust.core.wording import counted, option, shown, spells_flags

Seeds: TypeAlias = Label | Iterable[Label] | Mapping[Any, float]
"""The seeds of one query: a label, several, or a mapping from label to weight."""

_MOST_NAMED = 10
_PLAIN = (int, str, np.integer)
_WEIGHT_NAME = re.compile(r"(.*[_ ])?(count|proportion|weight|score|probability)s?", re.I)


@dataclass(frozen=True)
class UnreadableSeeds:
    """A line of a seeds file that holds no query. It fails in its place in the batch."""

    line: str
    reason: str


class SeedSet(NamedTuple):
    """Distinct nodes that have edges, in the order given."""

    rows: list[int]
    labels: list[Label]
    """The seeds' labels, as the graph spells them."""
    weights: list[float] | None
    """The seeds' weights, which sum to 1. None if all are equal."""
    notes: list[str]

    @property
    def shares(self) -> dict[int, float] | None:
        """The weights by row."""
        return None if self.weights is None else dict(zip(self.rows, self.weights, strict=True))


def lone_row(graph: Graph, seeds: Seeds) -> int | None:
    """The row of a single seed that has edges, which is the usual case; otherwise None."""
    if isinstance(seeds, list) and len(seeds) == 1:
        seeds = seeds[0]
    if not (isinstance(seeds, _PLAIN) and isinstance(graph, Graph)):
        return None
    row = graph.labels.find(seeds)
    return row if row is not None and (graph.directed or graph.degrees.item(row)) else None


def resolve_seeds(
    graph: Graph, seeds: Seeds, skip_unknown: bool = False, *, allow_directed: bool = False
) -> SeedSet:
    """With `skip_unknown`, seeds that are no nodes or have no edges are left out with a note."""
    check_graph(graph, allow_directed=allow_directed)
    if (row := lone_row(graph, seeds)) is not None:
        return SeedSet([row], [graph.labels.at(row)], None, [])
    if isinstance(seeds, UnreadableSeeds):
        raise SeedError(seeds.reason)
    seeds = plain_seeds(graph, seeds)
    weighted = _positive_weights(seeds)
    found: dict[int, Label] = {}
    unknown, isolated = [], []
    given = list(as_labels(graph, seeds) if weighted is None else weighted)
    for label, row in zip(given, graph.labels.find_all(given).tolist(), strict=True):
        if row < 0:
            unknown.append(label)
        elif not (graph.directed or graph.degrees.item(row)):
            isolated.append(label)
        elif found.setdefault(row, label) is not label and weighted:
            raise SeedError(f"Seed {_shown(label)} is given two weights. Give it one.")
    notes = []
    if unknown or isolated:
        if not (skip_unknown and found):
            raise SeedError(_unusable(graph, unknown, isolated, bool(found)))
        for labels, why in ((unknown, "that the graph lacks"), (isolated, "with no edges")):
            if labels:
                named = ", ".join(map(_shown, labels))
                notes.append(f"Left out {counted(len(labels), 'seed')} {why}: {named}.")
    if not found:
        raise SeedError("No seed was given: name at least one node.")
    rows = list(found)
    weights = _scaled([weighted[label] for label in found.values()]) if weighted else None
    return SeedSet(rows, graph.labels.take(np.array(rows)), weights, notes)


def lone_rows(graph: Graph, items: Sequence[Any] | NDArray[Any]) -> NDArray[np.int32]:
    """The row of each item that is one label, and -1 for each other item, which is checked."""
    rows = graph.labels.find_all(items)
    for at in np.flatnonzero(rows < 0).tolist():
        resolve_seeds(graph, items[at], allow_directed=True)
    return rows


def plain_seeds(graph: Graph, seeds: Any, in_batch: bool = False) -> Any:
    """Seeds from pandas, Polars, Arrow or NumPy as a label, a list or a dict. Others stay."""
    plain = plain_nodes(graph.labels, seeds)
    if not isinstance(plain, Mapping):
        refuse_restart_vector(graph, seeds, in_batch)
    return plain


def member_labels(labels: Labels, nodes: Any) -> list[Label]:
    """The labels of a set of nodes. Of a mapping, the keys whose value is not 0 or False."""
    nodes = plain_nodes(labels, nodes)
    if isinstance(nodes, Mapping):
        return [node for node, value in nodes.items() if not isinstance(value, Number) or value]
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise ParameterError(f"The set must be a collection of labels, not {shown(nodes)}.")
    members = list(nodes)
    if members and all(isinstance(member, bool | np.bool) for member in members):
        raise ParameterError("The set must be a collection of labels, not a mask.")
    return members


def plain_nodes(labels: Labels, nodes: Any) -> Any:
    """A frame, Series or Arrow array as a list or dict, since iterating would misread it."""
    if hasattr(nodes, "columns"):
        return _from_frame(labels, nodes)
    if hasattr(nodes, "iloc"):
        return _from_series(labels, nodes)
    if hasattr(nodes, "to_pylist"):
        return nodes.to_pylist()
    if getattr(nodes, "ndim", None) == 0:
        return nodes.item()
    return nodes


def has_own_index(value: Any) -> bool:
    """Whether this is a pandas Series whose index is not the default 0, 1, 2, ..."""
    index = value.index if hasattr(value, "iloc") else range(0)
    return (
        getattr(index, "start", None),
        getattr(index, "step", None),
        getattr(index, "name", None),
    ) != (0, 1, None)


def as_list(values: Iterable[Any]) -> list[Any]:
    """The values as Python objects. Iterating over an Arrow array gives Arrow's scalars."""
    return list(values.to_pylist() if hasattr(values, "to_pylist") else values)


def _from_frame(labels: Labels, frame: Any) -> Any:
    names = list(getattr(frame, "column_names", frame.columns))
    if len(names) == 1:
        return plain_nodes(labels, frame[names[0]])
    if len(names) == 2:
        columns = [np.asarray(frame[name]) for name in names]
        kinds = [column.dtype.kind for column in columns]
        for at in (1, 0):
            is_headed = _WEIGHT_NAME.fullmatch(str(names[at]))
            is_plainly = kinds[1 - at] in "OU" or (kinds[at] == "f" != kinds[1 - at])
            if kinds[at] in "iuf" and (is_headed or is_plainly):
                return _weights_of(columns[1 - at].tolist(), columns[at].tolist())
    raise SeedError(
        f"It is not clear which of the columns {', '.join(map(shown, names[:_MOST_NAMED]))} hold "
        "the nodes. Pass frame[nodes].tolist(), or dict(zip(frame[nodes], frame[weights]))."
    )


def _from_series(labels: Labels, series: Any) -> Any:
    """A Series as a list of labels or a dict of weights, or an error if it could be either."""
    index, values, kind = series.index, series.tolist(), series.dtype.kind
    is_mixed_numbers = kind == "O" and all(isinstance(value, Number) for value in values)
    if not values or (kind not in "biuf" and not is_mixed_numbers):
        return values
    is_weight = bool(_WEIGHT_NAME.fullmatch(str(series.name)))
    rows = labels.find_all(values)
    if has_own_index(series):
        may_be_labels = (rows >= 0).mean() >= 0.5 and not (
            is_weight or (kind == "f" and series.name is None)
        )
        is_meant = index.name is not None or index.dtype.kind not in "iu"
        is_ambiguous = may_be_labels and not (is_meant and (labels.find_all(index) >= 0).any())
    elif not (is_ambiguous := is_weight or (kind == "f" and ((series % 1 > 0) & (rows < 0)).any())):
        return values
    if is_ambiguous:
        raise SeedError(
            "This Series could be a list of labels, or a mapping from label to weight. "
            "Pass series.tolist() for its values as labels, or series.to_dict() for weights."
        )
    return _weights_of(index.tolist(), values)


def _weights_of(nodes: list[Label], weights: list[Any]) -> dict[Label, Any]:
    if len(set(nodes)) < len(nodes):
        twice = Counter(nodes).most_common(1)[0][0]
        raise SeedError(f"Seed {_shown(twice)} is given two weights. Give it one.")
    return dict(zip(nodes, weights, strict=True))


def as_labels(graph: Graph, seeds: Seeds) -> Iterable[Label]:
    if isinstance(seeds, list):
        return seeds
    if isinstance(seeds, UnreadableSeeds):
        return [seeds.line]
    with suppress(SeedError):
        seeds = plain_nodes(graph.labels, seeds)
    if isinstance(seeds, (int, str, bytes)) or not isinstance(seeds, Iterable):
        return [seeds]
    # NetworkX allows these as labels.
    if isinstance(seeds, (tuple, frozenset)) and graph.labels.find(seeds) is not None:
        return [seeds]
    return seeds


def refuse_restart_vector(graph: Graph, seeds: object, in_batch: bool = False) -> None:
    """Refuse a weight for every node, as igraph takes, which would read as labels 0 and 1.

    A batch may ask for a node many times, so there integers are labels unless all are 0 or 1.
    """
    shape = getattr(seeds, "shape", None)
    if shape is None:
        shape = (len(seeds),) if isinstance(seeds, list | tuple) else ()
    if math.prod(shape) == graph.node_count == max(shape, default=0) and _are_weights(
        graph, seeds, in_batch
    ):
        way = "series.to_dict()" if hasattr(seeds, "to_dict") else "dict(zip(graph.nodes, vector))"
        raise SeedError(
            "These seeds look like a restart vector, with a weight for each node, but a list or "
            f"array holds labels. Pass a mapping from label to weight: {way}."
        )


def _are_weights(graph: Graph, seeds: Any, in_batch: bool) -> bool:
    if hasattr(seeds, "toarray"):
        return True
    if isinstance(next(iter(seeds)), tuple):  # Labels, as of NetworkX's grids.
        return False
    try:
        values = np.asarray(seeds).ravel()
    except ValueError:
        return False
    if values.dtype.kind not in "biuf":
        return False
    distinct, counts = np.unique(values, return_counts=True)
    if values.dtype.kind in "bf" and any(graph.labels.find(x) is None for x in distinct.tolist()):
        return True
    if in_batch and values.dtype.kind in "iu":
        return distinct.tolist() == [0, 1] and len(values) > 2
    # Labels seldom repeat much, even when they are drawn with replacement.
    repeats = 2 * counts.max() > len(values) or 3 * len(distinct) <= len(values)
    return bool(repeats or (values.dtype.kind == "f" and values.sum() == 1))


def _positive_weights(seeds: Seeds) -> dict[Label, float] | None:
    """None if the seeds have no weights, as with `dict.fromkeys` or a view of NetworkX's nodes."""
    if isinstance(seeds, list) or not isinstance(seeds, Mapping):
        return None
    if all(value is None or isinstance(value, Mapping) for value in seeds.values()):
        return None
    weights = {}
    for label, value in seeds.items():
        try:
            weight = math.nan if isinstance(value, str | bytes) else float(value)
        except (TypeError, ValueError, OverflowError):
            weight = math.nan
        if not 0 <= weight < math.inf:
            raise SeedError(
                f"Seed {_shown(label)} has the weight {shown(value)}. "
                "A weight must be a finite number that is not negative."
            )
        if weight:
            weights[label] = weight
    if not weights:
        raise SeedError("Every seed's weight is zero. Give at least one a positive weight.")
    return weights


def _scaled(weights: list[float]) -> list[float] | None:
    greatest = max(weights)
    if min(weights) == greatest:
        return None
    # By a power of two first, which is exact and keeps the sum finite.
    weights = [math.ldexp(weight, -math.frexp(greatest)[1]) for weight in weights]
    total = math.fsum(weights)
    return [weight / total for weight in weights]


def _unusable(graph: Graph, unknown: list[Label], isolated: list[Label], others: bool) -> str:
    sentences = []
    if unknown:
        sentences.append(_listed(unknown, "is not a node", "are not nodes") + " of the graph.")
        near = [match for label in unknown[:_MOST_NAMED] for match in graph.labels.near(label)]
        parts = [part for part in re.split(r"[\s,;|]+", str(unknown[0])) if part]
        if len(parts) > 1 and (graph.labels.find_all(parts) >= 0).mean() > 0.5:
            sentences.append(_way_to_give_several(parts))
        elif near:
            sentences.append(f"Did you mean {', '.join(map(_shown, dict.fromkeys(near)))}?")
        else:
            first, last = (_shown(graph.labels.at(row)) for row in (0, graph.node_count - 1))
            sentences.append(f"Its first node is {first} and its last {last}.")
            sentences += [_way_to_give_several(parts)] if str(unknown[0]).count(",") > 1 else []
    if isolated:
        sentences.append(_listed(isolated, "has", "have") + " no edges.")
    if others:
        sentences.append(f"To go on with the other seeds, give {option('skip_unknown', True)}.")
    elif not unknown:
        sentences.append("Choose another seed.")
    return " ".join(sentences)


def _way_to_give_several(parts: list[str]) -> str:
    if not spells_flags():
        return f"For several seeds, pass a list such as {parts[:3]}."
    repeated = " ".join(option("seed", part) for part in parts[:3])
    return (
        f"For several seeds, repeat the option, as in {repeated}, or list them in a file for "
        f"{option('seed_set')}."
    )


def _listed(labels: list[Label], one: str, many: str) -> str:
    named = ", ".join(map(_shown, labels[:_MOST_NAMED]))
    if len(labels) == 1:
        return f"Seed {named} {one}"
    if len(labels) > _MOST_NAMED:
        named += f" and {len(labels) - _MOST_NAMED:,} more"
    return f"{len(labels):,} seeds ({named}) {many}"


def _shown(label: Label) -> str:
    return repr(str(label)) if isinstance(label, str) and not label.isdecimal() else str(label)
