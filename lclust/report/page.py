"""A page for people: headings, tables and paragraphs, in which text is never markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from lclust.report.cells import figure, visible

_GAP = "  "
_CODES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33", "cyan": "36"}


@dataclass(frozen=True)
class Screen:
    """What the output's destination can show."""

    terminal: bool = False
    colour: bool = False
    width: int = 80
    encoding: str = "utf-8"

    @property
    def unicode(self) -> bool:
        return self.encoding.lower().startswith("utf")

    def paint(self, text: str, style: str | None) -> str:
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self.colour and style else text


@dataclass(frozen=True)
class Columns:
    """A table laid out a row at a time. A cell wider than its column pushes the others along.

    rich's tables need all their rows at once, and take about a millisecond for each.
    """

    header: Sequence[str]
    widths: Sequence[int]
    left: Sequence[bool]
    screen: Screen

    def head(self) -> str:
        rule = ("─" if self.screen.unicode else "-") * cell_len(self._join(self.header))
        return f"{self.screen.paint(self._join(self.header).rstrip(), 'bold')}\n{rule}\n"

    def row(self, cells: Sequence[str]) -> str:
        return self._join(cells).rstrip() + "\n"

    def _join(self, cells: Sequence[str]) -> str:
        padded = []
        for text, width, left in zip(cells, self.widths, self.left, strict=False):
            padding = " " * (width - cell_len(text))
            padded.append(text + padding if left else padding + text)
        return _GAP.join(padded)


class Page:
    """Collects blocks, with an empty line between them. Nothing is cut short or split by width."""

    def __init__(self, screen: Screen) -> None:
        self.screen = screen
        self._blocks: list[str] = []
        self._heading = ""

    def __str__(self) -> str:
        return "\n".join(self._blocks)

    def heading(self, text: str) -> None:
        """The title of the next block."""
        self._heading = "".join(self.screen.paint(line, "bold") + "\n" for line in self._wrap(text))

    def block(self, text: str) -> None:
        """Add a block of lines that are already laid out and escaped."""
        self._blocks.append(self._heading + text)
        self._heading = ""

    def paragraph(self, *sentences: str, style: str | None = None) -> None:
        """Add a block of wrapped text, in which each argument starts a line."""
        lines = [line for text in sentences for line in self._wrap(text)]
        self.block("".join(self.screen.paint(line, style) + "\n" for line in lines))

    def fill(self, words: Iterable[str], most_lines: int | None = None) -> int:
        """Add lines filled with these words, splitting none. Returns how many words fitted."""
        lines = self._lines(words, most_lines)
        self.block("".join(" ".join(line) + "\n" for line in lines))
        return sum(map(len, lines))

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """Add a table. Numbers are rounded by `figure` and right-aligned, strings left-aligned."""
        cells = [[figure(value) for value in row] for row in rows]
        header = [visible(name) for name in header]
        left = [any(isinstance(row[i], str) for row in rows) for i in range(len(header))]
        widths = [max(map(cell_len, column)) for column in zip(header, *cells, strict=True)]
        columns = Columns(header, widths, left, self.screen)
        self.block(columns.head() + "".join(map(columns.row, cells)))

    def facts(self, facts: Sequence[tuple[str, object]]) -> None:
        """Add a block with a name and its value on each line."""
        width = max(len(name) for name, _ in facts)
        lines = (
            self.screen.paint(name.ljust(width), "bold") + _GAP + figure(value) + "\n"
            for name, value in facts
        )
        self.block("".join(lines))

    def _wrap(self, text: str) -> list[str]:
        return [" ".join(line) for line in self._lines(text.split(" "))]

    def _lines(self, words: Iterable[str], most: int | None = None) -> list[list[str]]:
        lines: list[list[str]] = [[]]
        used = -1
        for word in map(visible, words):
            length = 1 + (len(word) if word.isascii() else cell_len(word))
            if lines[-1] and used + length > self.screen.width:
                if len(lines) == most:
                    break
                lines.append([])
                used = -1
            lines[-1].append(word)
            used += length
        return lines
