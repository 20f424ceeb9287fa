"""Lines that list nodes of a known graph. The graph's labels settle how a line is split."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lclust.core.errors import InputError
from lclust.core.labels import Labels
from lclust.io.text._fields import SHEET_ERROR
from lclust.io.text.fields import Dialect, split_line
from lclust.io.text.text import Chunk

_MARKS = "\t;,| "
_EMPTY_ROW = re.compile(r'[\s,;|"]*|"?sep=.["\s,;]*')
_PLAIN_LINE = re.compile(r"[\t -!$-'*-z|]*")
"""ASCII with no quote, comment or bracket, which needs no more than `str.split`."""
_REMARK = re.compile(r"\s#(\s.*)?$")


def numbered_lines(chunk: Chunk) -> Iterator[tuple[int, str]]:
    return enumerate(chunk.text.decode().split("\n")[:-1], chunk.line)


def content_lines(lines: Iterable[tuple[int, str]], labels: Labels) -> Iterator[tuple[int, str]]:
    """The lines that are not empty or comments. A line that starts with a label is no comment."""
    for number, raw in lines:
        line = raw.lstrip("\ufeff")
        if line[:1].isdigit() or labels.find(line.strip()) is not None:
            yield number, line
        elif line.lstrip().startswith(("#", "%", "//")):
            first = re.split(r"[\s,;|]", line.strip(), maxsplit=1)[0]
            if labels.find(first) is not None or SHEET_ERROR.match(f"{first}\n".encode()):
                yield number, line
        elif not _EMPTY_ROW.fullmatch(line):
            yield number, line


def cells_at(line: str, mark: str) -> list[str]:
    if _PLAIN_LINE.fullmatch(line):
        cells = line.split() if mark == " " else [cell.strip() for cell in line.split(mark)]
        if cells and cells[-1]:
            return cells
    try:
        return split_line(line, Dialect(mark))
    except InputError:
        return [line]


def marks_in(lines: Iterable[str]) -> list[str]:
    """The marks that might part these lines, likeliest first."""
    text = "".join(lines)
    return [mark for mark in _MARKS if mark in text or mark == " "]


def split_labels(line: str, labels: Labels) -> list[str]:
    """The labels in a line, split so that as many as can be are the graph's."""
    line = line.strip()
    if labels.find(line) is not None:
        return [line]
    best, best_share = [line], 0.0
    for cells in _splits(_REMARK.sub("", line)):
        share = known_share(cells, labels)
        if share == 1:
            return cells
        if share > best_share or (best == [line] and (len(cells) == 1 or "".join(cells).isdigit())):
            best, best_share = cells, share
    return best


def known_share(cells: Sequence[Any], labels: Labels) -> float:
    return sum(labels.find(cell) is not None for cell in cells) / max(len(cells), 1)


def _splits(line: str) -> Iterator[list[str]]:
    for mark in marks_in([line]):
        if '"' in line:
            yield [cell for cell in cells_at(line, mark) if cell]
        else:
            yield [cell for part in line.split(mark) if (cell := part.strip())]
    # Mixed marks, and a list as Python prints it.
    found = re.findall(r""""([^"]*)"|'([^']*)'|([^\s,;|\[\]{}]+)""", line)
    yield ["".join(groups) for groups in found]
