"""An Excel workbook. One sheet is spelled as text, so that it means what its CSV export would."""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np

from lclust.core.errors import InputError
from lclust.core.wording import option, shown
from lclust.io.extras import parsing, require
from lclust.io.options import Options, Reading
from lclust.io.reading import read_table
from lclust.io.tables.cell_kinds import quoted_cell, spelled
from lclust.io.tables.columns import heading_words, listed, named_ends
from lclust.io.tables.layout import NO_WEIGHTS
from lclust.io.text.dialects import detect_dialect
from lclust.io.text.streams import Input
from lclust.io.text.text import MAX_LINE_BYTES, Text

_EDGE_WORDS = {"edge", "edges", "edgelist", "link", "links", "connections", "interactions", "ties"}
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*)?(?<!/)>(?!\s*</)")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)""")
_ROW = re.compile(rb"""<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*["'](\d{1,20}))?""")
_BARE_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s/>])(?![^<>]*\sr\s*=)")
_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[\s/>]")
_STRING_USE = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d{1,9})""")
_UNCACHED_FORMULA = re.compile(rb"f>\s*(<(\w+:)?v\s*/>|<(\w+:)?v></(\w+:)?v>)?</(\w+:)?c>")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")
_FREE_CELLS = 10**7
_CELLS_A_VALUE = 10
_MOST_UNPACKED = 1 << 31
_FREE_TEXT = 1 << 27
_BYTES_A_CELL, _COPIES_OF_TEXT = 100, 3


class Sheet(NamedTuple):
    name: str
    lines: list[str]
    """Rows and columns keep their numbers, so that messages and options can refer to them."""
    is_pasted: bool
    """Whether it has one column, which may hold lines of text. Otherwise tabs part the cells."""
    typed_columns: frozenset[int]
    has_uncached_formulas: bool


def read_xlsx(source: Input, options: Options) -> Reading:
    notes: list[str] = []
    sheet = read_sheet(source, options.sheet, notes, of_edges=True)
    content = io.BytesIO("\n".join(sheet.lines).encode())
    sheet.lines.clear()
    with ExitStack() as stack:
        text = Text(Input(content, stack), "utf-8")
        sample = detect_dialect(text.head(), options.delimiter if sheet.is_pasted else "\t")
        options = replace(options, sheet=None, typed_columns=sheet.typed_columns)
        _, reading = read_table(text, sample, options.sheet_format, options)
    if sheet.has_uncached_formulas:
        fault = "The workbook has formulas with no stored value"
        advice = "Open it in a spreadsheet program and save it"
        if NO_WEIGHTS in reading.graph.notes:
            raise InputError(
                f"{fault}, so every weight is missing. {advice}{options.rules.way_around_weights}"
            )
        notes.append(f"{fault}, which were read as empty. {advice}.")
    decisions = {"sheet": sheet.name, **reading.decisions}
    if not sheet.is_pasted:
        del decisions["delimiter"]
    return Reading(replace(reading.graph, notes=(*notes, *reading.graph.notes)), decisions)


def read_sheet(source: Input, name: str | None, notes: list[str], *, of_edges: bool) -> Sheet:
    calamine, file = require("python_calamine", "a workbook"), source.seekable()
    with parsing("a workbook"):
        has_uncached_formulas = _check_size(file)
        file.seek(0)
        sheet = _sheet(calamine.CalamineWorkbook.from_filelike(file), name, notes, of_edges)
        is_pasted, lines, typed = sheet.width == 1, [], set[int]()
        for row in sheet.to_python(skip_empty_area=False) if sheet.height else ():
            lines.append(spelled(row[-1]) if is_pasted else "\t".join(map(quoted_cell, row)))
            typed.update(at for at, cell in enumerate(row) if type(cell) is float and cell % 1)
    return Sheet(sheet.name, lines, is_pasted, frozenset(typed), has_uncached_formulas)


def _sheet(book: Any, name: str | None, notes: list[str], of_edges: bool) -> Any:
    """The one that is named, or else the first of those that are most like a table of edges."""
    names = book.sheet_names
    if name is not None:
        matches = [own for own in names if own.casefold() == str(name).casefold()]
        if not matches:
            raise InputError(f"It has no sheet {shown(name)}. Its sheets are {listed(names)}.")
        return book.get_sheet_by_name(matches[0])
    hidden = {own.name for own in book.sheets_metadata if "Hidden" in str(own.visible)}

    def doubts(sheet: Any) -> tuple[bool, ...]:
        top = ([str(cell) for cell in row] for row in sheet.to_python(nrows=5))
        is_called_so = not _EDGE_WORDS.isdisjoint(heading_words(sheet.name))
        unlike_edges = (not is_called_so, not any(map(named_ends, top)), sheet.width < 2)
        return (sheet.name in hidden, *(unlike_edges if of_edges else ()))

    filled = {
        sheet.name: doubts(sheet) for sheet in map(book.get_sheet_by_name, names) if sheet.height
    }
    if not filled:
        raise InputError("The workbook is empty.")
    best = min(filled, key=filled.__getitem__)
    if len(filled) > 1:
        advice = f"; {option('sheet')} picks another" if of_edges else ""
        notes.append(f"Read the sheet {shown(best)}, of {listed(filled)}{advice}.")
    return book.get_sheet_by_name(best)


def _check_size(file: IO[bytes]) -> bool:
    """Refuse what calamine would abort on. Returns whether a formula lacks its value.

    It allocates the whole rectangle around a sheet's cells, and copies a shared string into
    every cell that uses it.
    """
    with zipfile.ZipFile(file) as archive:
        members = [own for own in archive.infolist() if own.filename.lower().endswith(".xml")]
        if (unpacked := sum(own.file_size for own in members)) > _MOST_UNPACKED:
            raise InputError("The workbook unpacks to more than 2 GiB. Save the sheet as CSV.")
        parts = [_Part(archive, member) for member in members]
    sizes = dict(enumerate(np.diff(max((part.string_starts for part in parts), key=len)).tolist()))
    text = max(sum(sizes.get(at, 0) * uses for at, uses in part.uses.items()) for part in parts)
    if text > _FREE_TEXT + _CELLS_A_VALUE * unpacked:
        raise InputError(
            f"A sheet repeats long texts, to {text >> 20:,} MiB in all. Delete their column, or "
            "save the edges as CSV."
        )
    # Ask for the memory first: Python can report a lack of it, and calamine cannot.
    cells = max(part.height * part.width for part in parts)
    np.empty(_BYTES_A_CELL * cells + _COPIES_OF_TEXT * text + unpacked, dtype=np.uint8)
    return any(part.has_uncached_formulas for part in parts)


class _Part:
    """Bounds on what one XML file of a workbook holds, found without parsing it."""

    def __init__(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
        self.string_starts: list[int] = []
        self.uses: Counter[int] = Counter()
        self.cells = self.height = self.width = 0
        self.has_uncached_formulas = False
        self._row = self._columns = 0
        with archive.open(member) as part:
            done = 0
            for text in _whole_rows(part):
                if any(int(count) > member.file_size for count in _DECLARED_STRINGS.findall(text)):
                    raise InputError(
                        "The workbook is damaged: it declares more strings than it holds."
                    )
                self.string_starts += (done + own.start() for own in _SHARED_STRING.finditer(text))
                self._measure(text)
                done += len(text)
        self.string_starts.append(done)
        if self.height * self.width > _FREE_CELLS + _CELLS_A_VALUE * self.cells:
            raise InputError(
                f"A sheet spans {self.height:,} rows and {self.width:,} columns for only "
                f"{self.cells:,} cells. Delete the stray cells, or save the edges as CSV."
            )

    def _measure(self, text: bytes) -> None:
        self.uses.update(map(int, _STRING_USE.findall(text)))
        self.has_uncached_formulas |= b"f>" in text and bool(_UNCACHED_FORMULA.search(text))
        filled = _FILLED_CELL.findall(text)
        self.cells += len(filled)
        if found := _ADDRESS.findall(b"".join(filled)):
            self.height = max(self.height, *(int(row[:20]) for _, row in found))
            self._columns = max(self._columns, *map(_column_number, {own[:9] for own, _ in found}))
        self.width = max(self.width, self._columns)
        # A row or a cell with no address follows the one before it.
        pieces = _ROW.split(text)
        for number, cells in zip(pieces[1::2], pieces[2::2], strict=True):
            self._row = int(number or self._row + 1)
            if len(found) < len(filled) and _FILLED_CELL.search(cells):
                self.height = max(self.height, self._row)
                self.width = max(self.width, self._columns + len(_BARE_CELL.findall(cells)))


def _whole_rows(part: IO[bytes]) -> Iterator[bytes]:
    """The text in pieces that end with a row, or where there are no rows before some tag."""
    rest = b""
    while block := part.read(1 << 20):
        text = rest + block
        cut = text.rfind(b"row>") if _ROW.search(text) else len(text)
        cut = max(text.rfind(b"<", 0, max(cut, 0)), 0)
        yield text[:cut]
        if len(rest := text[cut:]) > MAX_LINE_BYTES:
            raise InputError(f"A row is longer than the limit of {MAX_LINE_BYTES >> 20} MiB.")
    yield rest


def _column_number(letters: bytes) -> int:
    return sum((byte - 64) * 26**power for power, byte in enumerate(reversed(letters.upper())))
