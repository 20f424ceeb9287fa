"""Seed files: one query a line."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from lclust.graph import Graph
from lclust.labels import Label


def read_seeds(source: Any, graph: Graph, *, encoding: str | None = None) -> Iterator[list[Label]]:
    if source == "-":
        source = sys.stdin.buffer
    with source if hasattr(source, "read") else open(source, "rb") as file:
        for line in file:
            words = line.decode(encoding or "utf-8").split()
            rows = [graph.labels.find(word) for word in words]
            if words:
                yield [
                    word if row is None else graph.labels.take(np.array([row]))[0]
                    for word, row in zip(words, rows, strict=True)
                ]
