"""Chunks of text to tables of fields, which every text format is read from."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import InputError, ParameterError
from lclust.core.parallel import ordered_map
from lclust.core.wording import option
from lclust.io.text import _fields, _numbers
from lclust.io.text.text import Chunk

_Result = TypeVar("_Result")
_Call: TypeAlias = tuple[Callable[..., Any], tuple[Hashable, ...]]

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
    _wanted: dict[_Call, None] = field(default_factory=dict, init=False)
    """What was `computed` from this table."""
    _ready: dict[_Call, Any] = field(default_factory=dict, init=False)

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

    def floats(self, column: int, mark: str) -> NDArray[np.float64]:
        """A column's numbers with this decimal mark, and NaN for its other cells."""
        return self.computed(_column_floats, column, mark)

    def computed(self, function: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """`function(self, *arguments)`, which must change nothing.

        Once a reader has asked this of one table, the threads that split the later ones call it
        in advance. So a reader stays one plain loop, while most of its work runs beside it.
        """
        self._wanted[function, arguments] = None
        result: _Result | None = self._ready.pop((function, arguments), None)
        return function(self, *arguments) if result is None else result

    def cell(self, span: NDArray[np.int32] | Sequence[int]) -> str:
        return self.text[span[0] : span[1]].decode(errors="replace")

    def row(self, at: int, most: int | None = None) -> Row:
        spans = self.spans[self.firsts[at] : self.firsts[at + 1]][:most]
        return Row(int(self.lines[at]), [self.cell(span) for span in spans.tolist()])

    def rows(self, count: int | None = None, most: int | None = None) -> list[Row]:
        return [self.row(at, most) for at in range(len(self))[:count]]

    def line_of(self, at: int) -> int:
        return int(self.lines[np.searchsorted(self.firsts, at, side="right") - 1])

    def keep(self, rows: NDArray[np.bool_]) -> Table:
        firsts = np.concatenate([[0], self.widths[rows].cumsum()]).astype(np.int32)
        spans = self.spans[rows.repeat(self.widths)]
        return replace(self, spans=spans, firsts=firsts, lines=self.lines[rows])


def _column_floats(table: Table, column: int, mark: str) -> NDArray[np.float64]:
    return _numbers.floats(table.text, table.column(column), ord(mark))


def tables(chunks: Iterable[Chunk], dialect: Dialect, *, ahead: bool = False) -> Iterator[Table]:
    """Split each chunk. A row whose quotes hold a line break may span two.

    With `ahead`, a few chunks are taken before their turn, and split on other threads.
    """
    delimiter = dialect.delimiter.encode()
    mark = delimiter if len(delimiter) == 1 else _STAND_IN
    settings = (dialect.comments, dialect.marked_labels, dialect.keep_empty)

    def split(chunk: Chunk, final: bool = False) -> tuple[Table, Chunk]:
        """The whole rows, and the start of an unfinished one."""
        text = chunk.text.replace(delimiter, mark) if len(delimiter) > 1 else chunk.text
        splitter = _fields.Splitter(ord(mark), ord(dialect.quote), *settings)
        try:
            unquoted, spans, firsts, lines, doubtful, end, line = splitter.split(
                text, chunk.line, final
            )
        except _fields.UnclosedQuote as error:
            raise InputError(f"line {error.args[0]}: a quote opens and never closes.") from None
        return Table(unquoted, spans, firsts, lines, doubtful), Chunk(text[end:], line)

    def attempt(chunk: Chunk) -> tuple[Chunk, tuple[Table, Chunk] | None]:
        """Split as if the chunk began with a row, which only the chunk before it can tell."""
        found = None
        with suppress(InputError, IndexError):  # The reader will meet the fault in its turn.
            table, _ = found = split(chunk)
            for function, arguments in list(wanted):
                table._ready[function, arguments] = function(table, *arguments)
        return chunk, found

    rest, wanted = Chunk(b"", 0), dict[_Call, None]()
    for chunk, found in ordered_map(attempt, chunks) if ahead else zip(chunks, repeat(None)):
        if rest.text:
            found = split(Chunk(rest.text + chunk.text, rest.line), len(rest.text) > _LONGEST_QUOTE)
        table, rest = found or split(chunk)
        yield table
        wanted = table._wanted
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
