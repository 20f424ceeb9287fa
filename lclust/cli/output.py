"""Where a command's result goes, and in what form."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

from lclust.cli.console import screen_of
from lclust.cli.paths import is_regular, is_stdout
from lclust.core.errors import OutputError
from lclust.io.atomic import atomic_write
from lclust.io.writing import STDOUT, write_all, writing
from lclust.report.cells import DELIMITERS, delimited, visible_lines
from lclust.report.page import Page, Screen
from lclust.report.records import json_line


@dataclass(frozen=True)
class Output:
    format: str
    path: str | None
    """As given."""
    target: str | None
    """The path, or None for standard output by any of its names."""
    screen: Screen

    @classmethod
    def of(cls, format: str, output: str | None) -> Output:
        if output is None or is_stdout(output):
            return cls(format, output, None, screen_of(sys.stdout))
        return cls(format, output, output, Screen())

    def show(
        self,
        *,
        record: dict[str, Any],
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        draw: Callable[[Page], None],
    ) -> None:
        """Write the chosen format: `record` as JSON, `rows` as TSV or CSV, or a page."""
        if self.format == "json":
            self.write(json_line(record))
        elif self.format == "table":
            self.draw(draw)
        else:
            self.write(delimited([header, *rows], DELIMITERS[self.format]))

    def draw(self, draw: Callable[[Page], None]) -> None:
        page = Page(self.screen)
        draw(page)
        self.write(str(page))

    def write(self, text: str) -> None:
        """Write the whole result. A file is replaced in one step, or not at all."""
        if self.target and is_regular(self.target):
            with writing(self.target), atomic_write(self.target) as file:
                file.write(self.encode(text))
        else:
            with self.stream() as write:
                write(self.encode(text))

    def encode(self, text: str) -> bytes:
        """Exact UTF-8 for programs. On a terminal, control characters are escaped."""
        if self.format == "table":
            return text.encode(self.screen.encoding, "backslashreplace")
        if self.screen.terminal:
            return visible_lines(text).encode(self.screen.encoding, "backslashreplace")
        return text.encode("utf-8", "backslashreplace")

    @contextmanager
    def stream(self) -> Iterator[Callable[[bytes], None]]:
        """A function that writes to standard output, a pipe or a device, and flushes."""
        name = self.target
        if name is None:
            if sys.stdout is None:
                raise OutputError("Standard output is closed. Name a file with --output.")
            yield lambda data: write_all(sys.stdout.buffer, data, STDOUT)
            return
        with writing(name):
            file: BinaryIO = open(name, "ab", buffering=0)  # noqa: SIM115
        with file:
            yield lambda data: write_all(file, data, name)
