"""Seed files: one query a line."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from lclust.core.graph import Graph
from lclust.core.labels import Label, Labels
from lclust.core.seeds import Seeds, UnreadableSeeds
from lclust.core.wording import option, shown
from lclust.io.detection import refuse_foreign_bytes
from lclust.io.formats.seed_weights import is_weight_heading, json_weights
from lclust.io.tables.cell_kinds import is_number
from lclust.io.text.members import (
    cells_at,
    known_share,
    marks_in,
    node_columns,
    numbered_lines,
    split_labels,
)
from lclust.io.text.streams import Readable, open_input
from lclust.io.text.text import Text, check_encoding

_MOST_TITLES = 5
_KEY = re.compile(r'\s*\{\s*"[^"]*"\s*:')


class _Header(NamedTuple):
    line: int
    mark: str
    columns: list[int] | None
    """The columns that hold seeds, or None if all do."""
    weighted: bool = False


def read_seeds(
    source: Readable,
    graph: Graph,
    *,
    encoding: str | None = None,
    note: Callable[[str], None] | None = None,
) -> Iterator[Seeds]:
    """Each line's seeds, as soon as the line arrives. An unknown label comes as its text.

    A line that is not itself a label is a seed set, or a JSON object from label to weight.
    `note` is told of a header, a guess, or weights that are not used.
    """
    return _queries(source, graph.labels, check_encoding(encoding), note or (lambda text: None))


def _queries(
    source: Readable, labels: Labels, encoding: str | None, note: Callable[[str], None]
) -> Iterator[Seeds]:
    with open_input(source, eager=True) as opened:
        refuse_foreign_bytes(opened)
        text = Text(opened, encoding, eager=True)
        header, started, unused = None, False, False
        for chunk in text.chunks():
            while text.notes:
                note(text.notes.pop())
            lines = numbered_lines(chunk, labels)
            if not started and (top := list(islice(lines, _MOST_TITLES))):
                started, header = True, _find_header(top, labels)
                if header:
                    heading = shown(dict(top)[header.line])
                    note(f"The seeds start below line {header.line}, their header: {heading}.")
                lines = chain((pair for pair in top if not header or pair[0] > header.line), lines)
            plain = not (header and header.columns)
            for number, line in lines:
                if plain and (row := labels.find(line)) is not None:
                    yield [labels.at(row)]
                elif _is_object(line, labels):
                    yield _weighted(number, line)
                elif seeds := _seeds(line, header, labels):
                    if not unused and (unused := _has_weight(line, seeds, header, labels)):
                        note(
                            f"Line {number} of the seeds file seems to hold a weight, which is "
                            "not used: each line is a query of its own. For one query with "
                            f"weighted seeds, give the file as {option('seed_weights')}."
                        )
                    yield seeds


def _is_object(line: str, labels: Labels) -> bool:
    """Braces also stand around a set as Python prints it, and may be part of a label."""
    return (
        ":" in line
        and line.lstrip().startswith("{")
        and (bool(_KEY.match(line)) or known_share(split_labels(line, labels), labels) < 1)
        and labels.find(line.strip()) is None
    )


def _weighted(number: int, line: str) -> Seeds:
    try:
        return json_weights(line)
    except ValueError as error:
        return UnreadableSeeds(line.strip(), f"Cannot read line {number} of the seeds: {error}.")


def _has_weight(line: str, seeds: list[Label], header: _Header | None, labels: Labels) -> bool:
    if header and header.columns:
        others = cells_at(line, header.mark)[header.columns[-1] + 1 :]
        return header.weighted or (header.columns[-1] >= 0 and any(map(is_number, others)))
    if len(seeds) == 1:
        last = re.split(r"[\s,;|]", str(seeds[0]))[-1]
        return last != str(seeds[0]) and is_number(last) and labels.find(seeds[0]) is None
    return len(seeds) == 2 and is_number(str(seeds[1])) and labels.find(seeds[1]) is None


def _seeds(line: str, header: _Header | None, labels: Labels) -> list[Label]:
    if header and header.columns:
        cells = cells_at(line, header.mark)
        cells = [cells[at] for at in header.columns if max(at, 0) < len(cells) and cells[at]] or [
            line
        ]
        names = [name for cell in cells for name in split_labels(cell, labels)]
    else:
        names = split_labels(line, labels)
    rows = [labels.find(name) for name in names]
    known = iter(labels.take(np.array([row for row in rows if row is not None], dtype=np.int64)))
    return [name if row is None else next(known) for name, row in zip(names, rows, strict=True)]


def _find_header(top: list[tuple[int, str]], labels: Labels) -> _Header | None:
    """A line of headings before the first query. Lines of prose above it are its title."""
    for number, line in top:
        if _is_object(line, labels):
            return None
        mark = marks_in([line])[0]
        names = cells_at(line, mark)
        if len(names) == 2 and not names[0] and names[1] in ("0", "x"):
            return _Header(number, mark, [1])  # a bare column, as pandas and R write it
        if line.strip() == '"x"' and labels.find("x") is None:
            return _Header(number, " ", [-1])  # R's write.table, perhaps with row names
        cells = split_labels(line, labels)
        if labels.find(cells[0]) is not None:
            return None
        weights = [at for at, name in enumerate(names) if is_weight_heading(name)]
        columns = [at for at in node_columns(names) if at not in weights or len(names) == 1]
        is_prose = mark == " " and len(names) > 2 and len(columns) < len(names)
        if columns and not is_prose and all(labels.find(cell) is None for cell in cells):
            if (mark == " " and len(columns) == len(names)) or len(names) == 1:
                return _Header(number, mark, None)
            are_seeds = "seed" in names[columns[0]].lower()
            return _Header(number, mark, columns if are_seeds else columns[:1], bool(weights))
        if " " not in line.strip():
            return None
    return None
