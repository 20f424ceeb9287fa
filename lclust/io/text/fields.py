"""Chunks of text to tables of fields, which every text format is read from."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import InputError, ParameterError
from lclust.core.wording import option
from lclust.io.text import _fields
from lclust.io.text.text import Chunk

_LONGEST_QUOTE = 1 << 20
_STAND_IN = b"\0"
"""Replaces a delimiter of several bytes. Text never holds it."""
_DELIMITER_NAMES = {" ": "space", "\t": "tab", ",": "comma", ";": "semicolon", "|": "pipe"}


@dataclass(frozen=True, slots=True)
class Dialect:
    delimiter: str = " "
    """A space stands for any run of spaces and tabs."""
    quote: str = '"'
    comments: bytes = b"#%/"
    marked_labels: bool = False
    """`#python` is a label, and only `# python` a comment."""
    keep_empty: bool = False

    @property
    def name(self) -> str:
        return _DELIMITER_NAMES.get(self.delimiter, self.delimiter)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, slots=True)
class Table:
    """Rows of fields, as spans of one text."""

    text: bytes
    spans: NDArray[np.int32]
    firsts: NDArray[np.int32]
    """Row r has fields `firsts[r]` to `firsts[r + 1]`."""
    lines: NDArray[np.int64]
    doubtful: Sequence[tuple[int, bytes]] = ()
    """Skipped lines such as `#a b`, which might have been data, with their numbers."""

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Table:
        cells = [cell.encode() for row in rows for cell in row.cells]
        ends = np.cumsum([0, *map(len, cells)], dtype=np.int32)
        firsts = np.cumsum([0, *(len(row.cells) for row in rows)], dtype=np.int32)
        lines = np.array([row.line for row in rows], dtype=np.int64)
        return cls(b"".join(cells), np.column_stack([ends[:-1], ends[1:]]), firsts, lines)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def widths(self) -> NDArray[np.int32]:
        return self.firsts[1:] - self.firsts[:-1]

    def pick(self, fields: NDArray[np.integer[Any]]) -> NDArray[np.int32]:
        """The spans of these fields."""
        return self.spans.take(fields, axis=0)

    def column(self, at: int) -> NDArray[np.int32]:
        """The spans of a column, empty where a row is too short."""
        fields = self.firsts[:-1] + at
        spans = self.spans.take(fields, axis=0, mode="clip")
        spans[fields >= self.firsts[1:]] = 0
        return spans

    def cell(self, span: NDArray[np.int32] | Sequence[int]) -> str:
        return self.text[span[0] : span[1]].decode(errors="replace")

    def row(self, at: int, most: int | None = None) -> Row:
        spans = self.spans[self.firsts[at] : self.firsts[at + 1]][:most]
        return Row(int(self.lines[at]), [self.cell(span) for span in spans.tolist()])

    def rows(self, count: int | None = None, most: int | None = None) -> list[Row]:
        return [self.row(at, most) for at in range(len(self))[:count]]

    def line_of(self, field: int) -> int:
        return int(self.lines[np.searchsorted(self.firsts, field, side="right") - 1])

    def keep(self, rows: NDArray[np.bool_]) -> Table:
        firsts = np.concatenate([[0], self.widths[rows].cumsum()]).astype(np.int32)
        spans = self.spans[rows.repeat(self.widths)]
        return replace(self, spans=spans, firsts=firsts, lines=self.lines[rows])


def tables(chunks: Iterable[Chunk], dialect: Dialect) -> Iterator[Table]:
    """Split each chunk. A row whose quotes hold a line break may span two."""
    delimiter = dialect.delimiter.encode()
    splitter = _fields.Splitter(
        ord(delimiter if len(delimiter) == 1 else _STAND_IN),
        ord(dialect.quote),
        dialect.comments,
        dialect.marked_labels,
        dialect.keep_empty,
    )
    rest = Chunk(b"", 0)

    def split(chunk: Chunk, final: bool) -> tuple[Table, Chunk]:
        try:
            text, spans, firsts, lines, doubtful, end, line = splitter.split(*chunk, final)
        except _fields.UnclosedQuote as error:
            raise InputError(f"line {error.args[0]}: a quote opens and never closes.") from None
        return Table(text, spans, firsts, lines, doubtful), Chunk(chunk.text[end:], line)

    for text, line in chunks:
        if len(delimiter) > 1:
            text = text.replace(delimiter, _STAND_IN)
        chunk = Chunk(rest.text + text, rest.line) if rest.text else Chunk(text, line)
        table, rest = split(chunk, len(rest.text) > _LONGEST_QUOTE)
        yield table
    if rest.text:
        yield split(rest, True)[0]


def first_table(text: bytes, dialect: Dialect, line: int = 1) -> Table:
    """The rows that are complete within some lines."""
    return next(tables([Chunk(text or b"\n", line)], dialect))


def split_line(line: str, dialect: Dialect) -> list[str]:
    """The fields of one line, whatever it starts with."""
    chunk = Chunk(line.encode() + b"\n", 1)
    found = tables([chunk], replace(dialect, comments=b"", marked_labels=True))
    return [cell for table in found for row in table.rows(1) for cell in row.cells]


def parse_delimiter(delimiter: str) -> str:
    """The delimiter that an option's text names."""
    spellings = {"\\t": "\t", "tabs": "\t", "spaces": " ", "whitespace": " ", "\\s+": " "}
    spellings.update({name: mark for mark, name in _DELIMITER_NAMES.items()})
    delimiter = spellings.get(delimiter.lower(), delimiter)
    if not re.fullmatch('[^"\r\n\0\ud800-\udfff]+', delimiter):
        raise ParameterError(
            f"{option('delimiter')} takes space, tab, comma, semicolon, pipe, or the characters "
            "themselves."
        )
    return delimiter
