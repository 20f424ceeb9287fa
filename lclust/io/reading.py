"""A file to a Graph."""

from __future__ import annotations

import gzip
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from lclust.building.rules import Rules
from lclust.errors import InputError
from lclust.graph import Graph, Source
from lclust.io import lcg

INPUT_FORMATS = ("edgelist", "metis", "smat", "lcg")


def read_graph(
    source: Any,
    *,
    input_format: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[int | str] | None = None,
    encoding: str | None = None,
    unweighted: bool = False,
    duplicates: str = "max",
    progress: Callable[[int, int | None], None] | None = None,
) -> Graph:
    """Read a tidy edge list, a METIS file or a binary graph."""
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "-"
    path = None if name == "-" else os.path.abspath(name)
    try:
        with open(name, "rb") if path else sys.stdin.buffer if source == "-" else source as file:
            if name.endswith(".lcg"):
                return lcg.open_graph(file, path, Rules(unweighted, duplicates))
            raw = file.read()
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    text = (gzip.decompress(raw) if raw[:2] == b"\x1f\x8b" else raw).decode()
    rows = [line.split() for line in text.split("\n") if line[:1] not in ("#", "%")]
    if ".graph" in name:
        rows = [[str(i), v] for i in range(1, int(rows[0][0]) + 1) for v in rows[i] or [str(i)]]
    elif name.endswith(".smat") or (rows[0] and rows[0][0].lower() == "source"):
        rows = rows[1:]
    rows = [row for row in rows if row]
    kind = int if all(row[0].isdigit() and row[1].isdigit() for row in rows) else str
    edges = [(kind(row[0]), kind(row[1]), float(row[2]) if row[2:] else 1) for row in rows]
    graph = Graph.from_edges(edges, unweighted=unweighted, duplicates=duplicates)
    return replace(graph, source=Source(path, "edgelist", (("delimiter", "spaces"),)))
