"""An Excel workbook. One sheet is spelled as text, so that it means what its CSV export would."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import IO, Any

from lclust.core.errors import InputError
from lclust.core.wording import option, shown
from lclust.io.extras import parsing, require
from lclust.io.formats.tables import read_table
from lclust.io.options import Options, Reading
from lclust.io.tables.columns import listed, named_ends, words
from lclust.io.text.dialects import detect_dialect
from lclust.io.text.streams import Input
from lclust.io.text.text import MAX_LINE_BYTES, Text

_EDGE_WORDS = {"edge", "edges", "edgelist", "link", "links", "connections", "interactions", "ties"}
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]+)(\d+)[^<>]*(?<!/)>"""
)
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")
_FREE_CELLS = 10**7
_CELLS_A_VALUE = 10
_MOST_UNPACKED = 1 << 31


def read_xlsx(source: Input, options: Options) -> Reading:
    calamine, file = require("python_calamine", "a workbook"), source.seekable()
    notes: list[str] = []
    with parsing("a workbook"):
        _check_size(file)
        file.seek(0)
        book = calamine.CalamineWorkbook.from_filelike(file)
        sheet = _sheet(book, options.sheet, notes)
        # A sheet of one column may hold pasted lines of text.
        is_pasted = sheet.width == 1
        content = io.BytesIO()
        content.writelines(_lines(sheet, is_pasted))
    content.seek(0)
    with ExitStack() as stack:
        text = Text(Input(content, stack), "utf-8")
        sample = detect_dialect(text.head(), options.delimiter if is_pasted else "\t")
        _, reading = read_table(text, sample, options.sheet_format, replace(options, sheet=None))
    decisions = {"sheet": sheet.name, **reading.decisions}
    if not is_pasted:
        del decisions["delimiter"]
    return Reading(replace(reading.graph, notes=(*notes, *reading.graph.notes)), decisions)


def _sheet(book: Any, name: str | None, notes: list[str]) -> Any:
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
        is_called_so = not _EDGE_WORDS.isdisjoint(words(sheet.name))
        return (
            sheet.name in hidden,
            not is_called_so,
            not any(map(named_ends, top)),
            sheet.width < 2,
        )

    filled = {
        sheet.name: doubts(sheet) for sheet in map(book.get_sheet_by_name, names) if sheet.height
    }
    if not filled:
        raise InputError("There are no edges.")
    best = min(filled, key=filled.__getitem__)
    if len(filled) > 1:
        advice = f"{option('sheet')} picks another"
        notes.append(f"Read the sheet {shown(best)}, of {listed(filled)}; {advice}.")
    return book.get_sheet_by_name(best)


def _lines(sheet: Any, is_pasted: bool) -> Iterator[bytes]:
    """Rows and columns keep their numbers, so that messages and options can refer to them."""
    for row in sheet.to_python(skip_empty_area=False) if sheet.height else ():
        line = str(row[-1]) if is_pasted else "\t".join(map(_spelled, row))
        yield line.encode() + b"\n"


def _spelled(cell: Any) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    text = str(cell).strip()
    return '"{}"'.format(text.replace('"', '""')) if re.search('["\t\r\n]', text) else text


def _check_size(file: IO[bytes]) -> None:
    """calamine allocates the whole rectangle around a sheet's cells, and aborts if it cannot."""
    with zipfile.ZipFile(file) as archive:
        members = [own for own in archive.infolist() if own.filename.lower().endswith(".xml")]
        if sum(own.file_size for own in members) > _MOST_UNPACKED:
            raise InputError("The workbook unpacks to more than 2 GiB. Save the sheet as CSV.")
        for member in members:
            with archive.open(member) as part:
                _check_part(part, member.file_size)


def _check_part(part: IO[bytes], size: int) -> None:
    rest, cells, height, width = b"", 0, 0, 0
    while block := part.read(1 << 20):
        text, mark, rest = (rest + block).rpartition(b"<")
        rest = mark + rest
        if len(rest) > MAX_LINE_BYTES:
            raise InputError(f"A cell is longer than the limit of {MAX_LINE_BYTES >> 20} MiB.")
        if any(int(count) > size for count in _DECLARED_STRINGS.findall(text)):
            raise InputError("The workbook is damaged: it declares more strings than it holds.")
        if found := _FILLED_CELL.findall(text):
            cells += len(found)
            height = max(height, *(int(row[:20]) for _, row in found))
            width = max(width, *map(_column_number, {letters[:9] for letters, _ in found}))
    if height * width > _FREE_CELLS + _CELLS_A_VALUE * cells:
        raise InputError(
            f"A sheet spans {height:,} rows and {width:,} columns for only {cells:,} cells. "
            "Delete the stray cells, or save the edges as CSV."
        )


def _column_number(letters: bytes) -> int:
    return sum((byte - 64) * 26**power for power, byte in enumerate(reversed(letters.upper())))
