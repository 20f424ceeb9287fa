"""From the labels that a user gives to rows of the graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from lclust.errors import SeedError
from lclust.graph import Graph
from lclust.labels import Label

Seeds: TypeAlias = Label | Iterable[Label]


def resolve_seeds(graph: Graph, seeds: Seeds) -> tuple[list[int], list[Label]]:
    """The distinct rows in the order given, and their labels as the graph spells them."""
    rows = list(dict.fromkeys([_row(graph, label) for label in as_labels(graph, seeds)]))
    if not rows:
        raise SeedError("No seed was given: name at least one node.")
    return rows, graph.labels.take(np.array(rows))


def as_labels(graph: Graph, seeds: Seeds) -> Iterable[Label]:
    if isinstance(seeds, list):
        return seeds
    if isinstance(seeds, (int, str, bytes)) or not isinstance(seeds, Iterable):
        return [seeds]
    # NetworkX allows these as labels.
    if isinstance(seeds, (tuple, frozenset)) and graph.labels.find(seeds) is not None:
        return [seeds]
    return seeds


def _row(graph: Graph, label: Label) -> int:
    row = graph.labels.find(label)
    if row is None:
        near = ", ".join(map(_shown, graph.labels.near(label)))
        hint = f"Did you mean {near}?" if near else "Give a label as the graph's file spells it."
        raise SeedError(f"Seed {_shown(label)} is not a node of the graph. {hint}")
    if graph.degrees[row] == 0:
        raise SeedError(
            f"Seed {_shown(label)} has no edges, so nothing lies around it. Choose another seed."
        )
    return row


def _shown(label: Label) -> str:
    return repr(label) if isinstance(label, str) and not label.isdecimal() else str(label)
