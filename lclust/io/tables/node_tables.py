"""Tables that describe a known graph's nodes: seeds, their weights, communities and names."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from lclust.core.errors import InputError
from lclust.core.labels import Labels
from lclust.core.wording import shown
from lclust.io.detection import format_by_start, refuse_foreign_bytes
from lclust.io.tables.cell_kinds import column, counts_up, is_number, quoted_cell, usual_width
from lclust.io.tables.columns import heads_groups, heads_nodes, heads_seeds, weight_rank
from lclust.io.tables.frames import Frame
from lclust.io.tables.headers import find_preamble
from lclust.io.text.dialects import Sample
from lclust.io.text.fields import Dialect, Row
from lclust.io.text.members import (
    cells_at,
    content_lines,
    known_share,
    marks_in,
    numbered_lines,
)
from lclust.io.text.streams import Readable, name_of, named_error, open_input
from lclust.io.text.text import Text, check_encoding

_SAMPLE = 1000
_TOP = 400
_QUOTED_LINES = re.compile(r'(^|[\t,;|])"([^"\n]|"")*\n([^"]|"")*"([\t,;|]|$)')
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')


def is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) or hasattr(source, "read")


@dataclass(slots=True)
class Lines:
    """A table as lines of text, which cannot be split until the graph's labels are known."""

    name: str
    numbered: list[tuple[int, str]]
    notes: list[str] = field(default_factory=list)
    is_typed: bool = False
    """Whether it came as cells. Then tabs part them, and a point is a decimal mark."""
    header: bool | None = None

    @classmethod
    def of_rows(cls, name: str, rows: Iterable[Iterable[Any]], header: bool | None) -> Lines:
        lines = ["\t".join(map(quoted_cell, row)) for row in rows]
        return cls(name, list(enumerate(lines, 1)), [], True, header)

    @classmethod
    def of_frame(cls, name: str, frame: Frame) -> Lines:
        order = frame.index + [at for at in range(len(frame.names)) if at not in frame.index]
        columns = ([frame.names[at], *frame.values(at)] for at in order)
        return cls.of_rows(name, zip(*columns, strict=True), True)

    @classmethod
    def read(cls, source: Readable, encoding: str | None) -> Lines:
        """From text, JSON, a workbook's first sheet, or Parquet."""
        from lclust.io.formats import parquet, xlsx

        name, encoding = name_of(source), check_encoding(encoding)
        with open_input(source) as opened:
            kind, notes = format_by_start(opened), list[str]()
            if kind == "parquet":
                return cls.of_frame(name, parquet.read_frame(opened, notes, {}))
            if kind == "xlsx":
                sheet = xlsx.read_sheet(opened, None, notes, of_edges=False)
                return cls(name, list(enumerate(sheet.lines, 1)), notes, not sheet.is_pasted)
            refuse_foreign_bytes(opened)
            text = Text(opened, encoding)
            numbered = [pair for chunk in text.chunks() for pair in numbered_lines(chunk)]
            if _JSON.match("".join(line for _, line in numbered[:5])):
                with suppress(json.JSONDecodeError, RecursionError):
                    return cls._of_json(name, [line for _, line in numbered if line.strip()])
            return cls(name, _with_quotes_closed(numbered), text.notes)

    @classmethod
    def _of_json(cls, name: str, lines: list[str]) -> Lines:
        """Records, in a list or one a line; or one object, whose keys are the first column."""
        try:
            # Pairs stay pairs, so that a key which is given twice is seen twice.
            found = json.loads("\n".join(lines), object_pairs_hook=tuple)
        except json.JSONDecodeError:
            found = json.loads(f"[{','.join(lines)}]", object_pairs_hook=tuple)
        if isinstance(found, tuple):
            rows = ((k, v) for k, own in found for v in (own if isinstance(own, list) else [own]))
            return cls.of_rows(name, rows, False)
        if not all(isinstance(record, tuple) for record in found):
            raise InputError("A JSON list must hold only records.")
        return cls.of_frame(name, Frame.of_records(list(map(dict, found))))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this table in the errors of its content."""
        try:
            yield
        except InputError as error:
            raise named_error(self.name, error) from None


def _with_quotes_closed(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """A quoted cell may hold line breaks. A quote that stays open is left as it is."""
    odd = [at for at, (_, line) in enumerate(numbered) if line.count('"') % 2]
    for first, last in reversed(list(zip(odd[::2], odd[1::2], strict=False))):
        joined = "\n".join(line for _, line in numbered[first : last + 1])
        if _QUOTED_LINES.search(joined) and last - first < _TOP:
            numbered[first : last + 1] = [(numbered[first][0], joined)]
    return numbered


class NodeTable:
    """Rows split at the mark that gives the most labels of the graph, below their header."""

    def __init__(self, source: Lines, labels: Labels, values: int = 0) -> None:
        """`values` is the number of columns that are needed besides that of the nodes."""
        self.labels, self.notes, self.is_typed = labels, list(source.notes), source.is_typed
        lines = list(content_lines(source.numbered, labels))
        if not lines:
            raise InputError("It is empty, or holds only comments.")
        texts = [line for _, line in lines[:: len(lines) // _SAMPLE + 1]]
        marks = ["\t"] if source.is_typed else marks_in(texts)
        self.mark = max(marks, key=lambda mark: sum(self._fit(line, mark) for line in texts))
        rows = [Row(number, self.split(line, self.mark)) for number, line in lines]
        head = "\n".join(line for _, line in source.numbered[:_TOP]).encode(errors="replace")
        sample = Sample(Dialect(self.mark), rows[:_TOP], [])
        preamble = find_preamble(sample, head + b"\n", source.header, (), labels)
        start = len(sample.rows) - len(preamble.body)
        self.rows, self.lines = rows[start:], [line for _, line in lines[start:]]
        self.names = preamble.names or []
        self.header_line = preamble.header_line or None
        self.notes += preamble.title_notes
        if preamble.is_doubtful or (len(self.names) == 1 and not source.header):
            self.notes.append(
                f"Took line {self.header_line} as a header: {shown(' '.join(self.names))}."
            )
        self.sample = self.rows[:: len(self.rows) // _SAMPLE + 1]
        self.width = usual_width(self.sample)
        if self.names and len(self.names) == self.width - 1 and self.lines[0].startswith('"'):
            self.names = ["", *self.names]  # R leaves out the heading of its row names.
        elif self.mark == " " and self.rows and len(self.names) > max(self.width, 1):
            self.names = [" ".join(self.names)] if self.width == 1 else []
        width = max(len(self.names), self.width, 1 + values)
        is_numbered = self.names[:1] == [""] and width > 1 + values
        is_numbered = is_numbered and (width > 2 or counts_up(self.column(0)))
        free = range(is_numbered and self._is_no_label(0), width)
        self.node = self._node_column(free)
        self.others = [at for at in free if at != self.node]

    def split(self, line: str, mark: str) -> list[str]:
        """A line's cells. A label may hold the mark, if at most a value follows it."""
        if self.labels.find(line.strip()) is not None and (mark == " " or line[0] != mark):
            return [line.strip()]
        cells = cells_at(line, mark) or [line]
        if mark == " " and len(cells) > 2 and not line.startswith('"'):
            label, value = line.strip().rsplit(maxsplit=1)
            if self.labels.find(label) is not None:
                return [label, value]
        return cells

    def _fit(self, line: str, mark: str) -> int:
        cells = self.split(line, mark)
        if len(cells) < 2 or any(cell.count('"') == 1 for cell in cells):
            return 0
        return 2 * (known_share(cells[:3], self.labels) > 0) + is_number(cells[-1]) + (mark != " ")

    def column(self, at: int) -> list[str]:
        """One column's cells in the sample."""
        return column(self.sample, at)

    def other_cells(self) -> list[str]:
        """The sample's cells outside the column of nodes."""
        return [cell for row in self.sample for at, cell in enumerate(row.cells) if at != self.node]

    def name(self, at: int) -> str:
        return self.names[at] if at < len(self.names) else ""

    def called(self, at: int) -> str:
        return shown(self.name(at)) if self.name(at) else f"column {at + 1}"

    def _is_no_label(self, at: int) -> bool:
        """Whether an unnamed column is an index of row numbers, and not one of nodes."""
        cells = self.column(at)
        return all(map(str.isdigit, cells)) and (
            counts_up(cells) or any(map(heads_nodes, self.names))
        )

    def _node_column(self, free: Sequence[int]) -> int:
        """Of the columns that name many different nodes, one headed as nodes, or the first."""
        known = {
            at: int((self.labels.find_all(set(self.column(at))) >= 0).sum()) for at in free[:50]
        }
        most = max(known.values())

        def likelihood(at: int) -> tuple[bool, ...]:
            name = self.name(at)
            is_value = heads_groups(name) or weight_rank(name) is not None
            is_many = 2 * known[at] >= most
            is_headed = known[at] > 0 and heads_nodes(name)
            return heads_seeds(name), known[at] > 0, not is_value, is_many, is_headed

        return max(known, key=likelihood)
