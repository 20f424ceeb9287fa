"""Weighted seeds: a file with a label and its weight a line, or a JSON object."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Label, Labels
from lclust.core.wording import counted, shown
from lclust.io.detection import refuse_foreign_bytes
from lclust.io.tables.cell_kinds import is_number
from lclust.io.tables.columns import words
from lclust.io.text.members import cells_at, marks_in, numbered_lines
from lclust.io.text.streams import Readable, name_of, open_input
from lclust.io.text.text import Text, check_encoding

_MOST_TITLES = 5
_WEIGHT_WORDS = frozenset(["weight", "weights", "score", "scores", "value", "probability", "p"])
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def is_weight_heading(name: str) -> bool:
    return not _WEIGHT_WORDS.isdisjoint(words(name))


def json_weights(text: str) -> dict[Label, float]:
    """The weights of a JSON object. A ValueError says what keeps the text from being one."""
    try:
        weights: dict[Label, Any] = json.loads(text, object_pairs_hook=_distinct, parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        reason = getattr(error, "msg", "it is nested too deeply")
        raise ValueError(
            f'it is no JSON object like {{"ash": 0.7, "box": 0.3}}: {reason}'
        ) from None
    for label, weight in weights.items():
        if not isinstance(weight, float):
            raise ValueError(f"the weight of {shown(label)} is no number")
    return weights


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for label, weight in pairs:
        if label in found:
            raise ValueError(f"{shown(label)} is given two weights")
        found[label] = weight
    return found


def read_seed_weights(
    source: Readable, graph: Graph, *, encoding: str | None = None, note: Callable[[str], None]
) -> dict[Label, float]:
    """Each label's weight. `note` is told of a header or a guess."""
    with open_input(source) as opened:
        refuse_foreign_bytes(opened)
        text = Text(opened, check_encoding(encoding))
        lines = [pair for chunk in text.chunks() for pair in numbered_lines(chunk, graph.labels)]
    for remark in text.notes:
        note(remark)
    try:
        if not lines:
            raise ValueError("it is empty")
        if re.match(r'\s*\{\s*("|$)', lines[0][1]):
            return json_weights("\n".join(line for _, line in lines))
        return _table_weights(lines, graph.labels, note)
    except ValueError as error:
        raise InputError(f"Cannot read the seed weights in {name_of(source)}: {error}.") from None


def _table_weights(
    lines: list[tuple[int, str]], labels: Labels, note: Callable[[str], None]
) -> dict[Label, float]:
    marks = marks_in(line for _, line in lines)
    tables = {mark: [_Row(at, _cells(line, mark, labels)) for at, line in lines] for mark in marks}
    mark = max(marks, key=lambda mark: sum(_fit(row.cells, labels) for row in tables[mark]))
    rows = tables[mark]
    first = 0
    while first < min(_MOST_TITLES, len(rows) - 1) and _is_title(rows[first].cells, labels):
        first += 1
    header, rows = rows[first - 1].cells if first else [], rows[first:]
    if first:
        line, heading = lines[first - 1]
        note(f"The seed weights start below line {line}, their header: {shown(heading)}.")
    label_at, weight_at, width = _columns(header, rows[0])
    if len(header) == width > 2:
        note(f"Took the columns {shown(header[label_at])} and {shown(header[weight_at])}.")
    for row in rows:
        if not max(label_at, weight_at) < len(row.cells) <= width:
            cells = counted(len(row.cells), "cell")
            raise ValueError(f"line {row.line} has {cells}, not {width}. Give each label a weight")
    comma = _has_decimal_commas([row.cells[weight_at] for row in rows], mark)
    weights: dict[Label, float] = {}
    for line, values in rows:
        label, cell = values[label_at], values[weight_at]
        number = cell.replace("−", "-")
        if comma and _DECIMAL_COMMA.fullmatch(number):
            number = number.replace(".", "").replace(",", ".")
        if not _PLAIN_NUMBER.fullmatch(number):
            raise ValueError(f"line {line} has the weight {shown(cell)}. Write it like 1234.5")
        if label in weights:
            raise ValueError(f"line {line} gives {shown(label)} a second weight")
        weights[label] = float(number)
    return weights


def _cells(line: str, mark: str, labels: Labels) -> list[str]:
    cells = cells_at(line, mark)
    while cells and not cells[-1]:
        cells.pop()
    if mark == " " and len(cells) > 2 and not line.startswith('"'):
        label, weight = line.strip().rsplit(maxsplit=1)
        if labels.find(label) is not None or not any(map(is_number, cells[:-1])):
            return [label, weight]
    return cells


def _fit(cells: list[str], labels: Labels) -> int:
    """How much a row looks like a label and its weight."""
    if len(cells) < 2:
        return 0
    return any(map(is_number, cells[1:])) + any(labels.find(x) is not None for x in cells[:-1])


def _is_title(cells: list[str], labels: Labels) -> bool:
    """pandas heads a series with an empty cell and 0."""
    if not cells or not cells[0]:
        return True
    if labels.find(cells[0]) is not None:
        return len(cells) > 1 and is_weight_heading(cells[-1])
    return not any(map(is_number, cells))


def _columns(header: list[str], first: _Row) -> tuple[int, int, int]:
    """The label's column, the weight's, and their number."""
    width = len(first.cells)
    # R leaves out the heading of its row names.
    names = [""] * (len(header) == width - 1) + header
    named = [at for at, name in enumerate(names) if name] if len(names) == width else []
    weights = [at for at in named if is_weight_heading(names[at])]
    if len(weights) == 1 and len(named) > 1:
        return next(at for at in named if at not in weights), weights[0], width
    if len(named) == 2:
        return named[0], named[1], width
    if width <= 2:
        return 0, 1, 2
    raise ValueError(f"line {first.line} has {width} cells. Keep two: the label and its weight")


def _has_decimal_commas(cells: list[str], mark: str) -> bool:
    """1,234 alone may be either, except where semicolons part the cells."""
    return any("," in cell and (mark == ";" or not _THOUSANDS.fullmatch(cell)) for cell in cells)
