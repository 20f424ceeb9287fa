"""Reads a command's graph, with a progress bar and the reader's notes."""

from __future__ import annotations

import shlex
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import click

from lclust.cli.console import note
from lclust.cli.progress import Meter
from lclust.core.csr import READ_AS_UNDIRECTED
from lclust.core.graph import Graph
from lclust.core.workspace import current_workspace
from lclust.io import read_graph

SLOW_LOAD_SECONDS = 1.0
_DEFAULTS = (read_graph.__kwdefaults__ or {}).items()


@dataclass(frozen=True)
class GraphFile:
    path: str
    options: dict[str, Any]
    """The keywords of `read_graph`."""

    @property
    def encoding(self) -> str | None:
        encoding: str | None = self.options["encoding"]
        return encoding

    @property
    def inputs(self) -> dict[str, str | None]:
        """The files that are read, by what they hold."""
        names, exclude = self.options["names"], self.options["exclude"]
        return {"the graph": self.path, "the names": names, "the nodes to exclude": exclude}

    def load(self, *, notes: bool = True, mention_convert: bool = True) -> Graph:
        started = time.monotonic()
        with metered() as meter:
            graph = read_graph(self.path, **self.options, progress=meter.update)
        seconds = time.monotonic() - started
        for text in graph.notes if notes else ():
            offer = " --directed ranks along the arrows." if _is_ppr() else ""
            note(text + offer if text.endswith(READ_AS_UNDIRECTED) else text)
        binary = graph.source.format == "lcg"
        if mention_convert and seconds > SLOW_LOAD_SECONDS and not binary:
            how = " with the same options" if self.options.items() - _DEFAULTS else ""
            note(
                f"Reading took {seconds:.1f} s. For a file that opens at once, run{how}: "
                f"lclust convert {shlex.quote(self.path)} graph.lcg"
            )
        return graph


@contextmanager
def metered() -> Iterator[Meter]:
    """Show the progress of each phase of reading, building or writing a graph."""
    meter = Meter("Reading", "bytes")
    with meter, replace(current_workspace(), report=meter.report).entered():
        yield meter


def _is_ppr() -> bool:
    context = click.get_current_context(silent=True)
    return context is not None and context.command.name == "ppr"
