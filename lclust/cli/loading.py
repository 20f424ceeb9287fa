"""Reads a command's graph, with a progress bar and the reader's notes."""

from __future__ import annotations

import shlex
import time
from dataclasses import dataclass
from typing import Any

from lclust.cli.console import note
from lclust.cli.progress import Meter
from lclust.core.graph import Graph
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

    def load(self, *, notes: bool = True, mention_convert: bool = True) -> Graph:
        started = time.monotonic()
        with Meter("Reading", "bytes") as meter:
            graph = read_graph(self.path, **self.options, progress=meter.update)
        seconds = time.monotonic() - started
        for text in graph.notes if notes else ():
            note(text)
        binary = graph.source.format == "lcg"
        if mention_convert and seconds > SLOW_LOAD_SECONDS and not binary:
            how = " with the same options" if self.options.items() - _DEFAULTS else ""
            note(
                f"Reading took {seconds:.1f} s. For a file that opens at once, run{how}: "
                f"lclust convert {shlex.quote(self.path)} graph.lcg"
            )
        return graph
