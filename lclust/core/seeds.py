"""From the labels and weights that a user gives to the seed distribution on the graph's rows."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import SeedError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import IntegerLabels, Label, RangeLabels
from lclust.core.wording import counted, option, shown

Seeds: TypeAlias = Label | Iterable[Label] | Mapping[Any, float]
"""The seeds of one query: a label, several, or a mapping from label to weight."""

_MOST_NAMED = 10
_PLAIN = (int, str, np.integer)


@dataclass(frozen=True)
class UnreadableSeeds:
    """A line of a seeds file that holds no query. It fails in its place in the batch."""

    line: str
    reason: str


class SeedSet(NamedTuple):
    """Distinct nodes that have edges, in the order given."""

    rows: list[int]
    labels: list[Label]
    """As the graph spells them."""
    weights: list[float] | None
    """They sum to 1. None if they are equal."""
    notes: list[str]

    @property
    def shares(self) -> dict[int, float] | None:
        """The weights by row."""
        return None if self.weights is None else dict(zip(self.rows, self.weights, strict=True))


def lone_row(graph: Graph, seeds: Seeds) -> int | None:
    """The usual case, quickly: the row of one number or name that has edges."""
    if isinstance(seeds, list) and len(seeds) == 1:
        seeds = seeds[0]
    if not (isinstance(seeds, _PLAIN) and isinstance(graph, Graph)):
        return None
    row = graph.labels.find(seeds)
    return row if row is not None and graph.degrees.item(row) else None


def resolve_seeds(graph: Graph, seeds: Seeds, skip_unknown: bool = False) -> SeedSet:
    """With `skip_unknown`, seeds that are no nodes or have no edges are left out with a note."""
    check_graph(graph)
    if (row := lone_row(graph, seeds)) is not None:
        return SeedSet([row], [graph.labels.at(row)], None, [])
    if isinstance(seeds, UnreadableSeeds):
        raise SeedError(seeds.reason)
    refuse_restart_vector(graph, seeds)
    weighted = _positive_weights(seeds)
    found: dict[int, Label] = {}
    unknown, isolated = [], []
    for label in as_labels(graph, seeds) if weighted is None else weighted:
        row = graph.labels.find(label)
        if row is None:
            unknown.append(label)
        elif not graph.degrees.item(row):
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


def lone_rows(graph: Graph, items: Sequence[Seeds] | NDArray[Any]) -> NDArray[np.int32]:
    """The row of each item that is one label, and -1 for each other item, which is checked."""
    rows = _integer_rows(graph, items)
    for at in np.flatnonzero(rows < 0).tolist():
        item = items[at]
        row = graph.labels.find(item) if isinstance(item, Hashable) else None
        if row is None:
            resolve_seeds(graph, item)
        else:
            rows[at] = row
    return rows


def _integer_rows(graph: Graph, items: Sequence[Seeds] | NDArray[Any]) -> NDArray[np.int32]:
    """Looks integers up all at once, since one by one costs as much as a short query."""
    labels, rows = graph.labels, np.full(len(items), -1, np.int32)
    is_array = isinstance(items, np.ndarray)
    if not (is_array or set(map(type, items)) <= {int}):
        return rows
    numbers = np.asarray(items)
    if numbers.ndim > 1 or numbers.dtype.kind != "i":
        return rows
    if isinstance(labels, RangeLabels):
        found = numbers.astype(np.int64) - labels.first
        known = (found >= 0) & (found < len(labels))
    elif isinstance(labels, IntegerLabels):
        found = labels.values.searchsorted(numbers).clip(max=len(labels) - 1)
        known = labels.values[found] == numbers
    else:
        return rows
    rows[known] = found[known]
    return rows


def as_labels(graph: Graph, seeds: Seeds) -> Iterable[Label]:
    if isinstance(seeds, list):
        return seeds
    if isinstance(seeds, UnreadableSeeds):
        return [seeds.line]
    if isinstance(seeds, (int, str, bytes)) or not isinstance(seeds, Iterable):
        return [seeds]
    # NetworkX allows these as labels.
    if isinstance(seeds, (tuple, frozenset)) and graph.labels.find(seeds) is not None:
        return [seeds]
    return seeds


def refuse_restart_vector(graph: Graph, seeds: object, in_batch: bool = False) -> None:
    """igraph and SciPy users pass a weight for every node, which would read as labels 0 and 1.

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
        if near:
            sentences.append(f"Did you mean {', '.join(map(_shown, dict.fromkeys(near)))}?")
        else:
            first, last = (_shown(graph.labels.at(row)) for row in (0, graph.node_count - 1))
            sentences.append(f"Its first node is {first} and its last {last}.")
    if isolated:
        sentences.append(_listed(isolated, "has", "have") + " no edges.")
    if others:
        sentences.append(f"To go on with the other seeds, give {option('skip_unknown', True)}.")
    elif not unknown:
        sentences.append("Choose another seed.")
    return " ".join(sentences)


def _listed(labels: list[Label], one: str, many: str) -> str:
    named = ", ".join(map(_shown, labels[:_MOST_NAMED]))
    if len(labels) == 1:
        return f"Seed {named} {one}"
    if len(labels) > _MOST_NAMED:
        named += f" and {len(labels) - _MOST_NAMED:,} more"
    return f"{len(labels):,} seeds ({named}) {many}"


def _shown(label: Label) -> str:
    return repr(str(label)) if isinstance(label, str) and not label.isdecimal() else str(label)
