"""The delimiter, quote and comment style of a text, from its first lines."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from lclust.core.errors import InputError
from lclust.core.wording import option
from lclust.io.tables.cell_kinds import is_attributes, is_number, overlap, usual_width
from lclust.io.tables.columns import named_ends
from lclust.io.text.fields import Dialect, Row, first_table

_CANDIDATES = "\t;|, "
"""In order of trust: a label holds a space more often than a comma, and seldom a tab."""
_SAMPLE_ROWS = 400
_SAMPLE_CELLS = 300
_EXCEL_HINT = re.compile(rb'"?sep=([^\w\n])"?[,;\t]*\n', re.IGNORECASE)
_NO_TAG = re.compile(r"[#%]+|#N/A|#[A-Z/0]+[!?]")
_SINGLE_QUOTED = re.compile(rb"^[^'\n]*(?<![^\s,;|])'[^'\n]*'[ \t,;|]+'[^\n]*'", re.MULTILINE)


class Sample(NamedTuple):
    dialect: Dialect
    rows: list[Row]
    notes: list[str]


class _Evidence(NamedTuple):
    """The signs that a split is right, strongest first."""

    has_header: bool
    numeric_ends: float
    shared_labels: bool
    regular: bool


def detect_dialect(head: bytes, delimiter: str | None) -> Sample:
    if hint := _EXCEL_HINT.match(head):
        delimiter, head = delimiter or hint[1].decode("latin-1"), head[hint.end() - 1 :]
    start = head[:20_000]
    quoted = len(_SINGLE_QUOTED.findall(start)) > start.count(b"\n") // 2
    base = Dialect(quote="'" if quoted else '"')
    sample = _choose(head, base, delimiter)
    if re.search(rb"^[ \t]*(#+[^# \n]|%+[^% \n])", head, re.MULTILINE):
        marked = _choose(head, replace(base, marked_labels=True), delimiter)
        if _has_marked_labels(sample.rows, marked.rows):
            note = "Read lines that start with # or % as data, unless a space follows the mark."
            return marked._replace(notes=[*marked.notes, note])
    return sample


def _has_marked_labels(plain: list[Row], marked: list[Row]) -> bool:
    """Whether lines such as `#python #rust` are edges between hashtags."""
    marks = {row.cells[0][:1] for row in marked} & {"#", "%"}
    width = usual_width(marked)
    targets = [row.cells[1] for row in marked if len(row.cells) == width > 1]
    if any(target[:1] in marks and not _NO_TAG.fullmatch(target) for target in targets):
        return True
    if len(plain) > 1 or (plain and not named_ends(plain[0].cells)):
        return False
    return len(targets) >= max(len(marked), len(plain) + 2) and not all(map(is_number, targets))


def _choose(head: bytes, base: Dialect, delimiter: str | None) -> Sample:
    def split(mark: str) -> list[Row]:
        return first_table(head, replace(base, delimiter=mark)).rows(_SAMPLE_ROWS, _SAMPLE_CELLS)

    if delimiter:
        return Sample(replace(base, delimiter=delimiter), split(delimiter), [])
    splits = {" ": split(" ")}
    unclosed = None
    for mark in _CANDIDATES[:-1]:
        if mark.encode() in head and not _is_within_values(mark, splits[" "]):
            try:
                splits[mark] = split(mark)
            except InputError as error:
                unclosed = unclosed or error
    viable = [mark for mark in _CANDIDATES if mark in splits and _parts_most(splits[mark])]
    if " " in viable and any(_pads(mark, splits[" "]) for mark in viable):
        viable.remove(" ")
    if unclosed and not any(_evidence(splits[mark], False).shared_labels for mark in viable):
        raise unclosed
    if len(viable) < 2:
        # With one cell a row, keep the likeliest mark, so that the error shows the right row.
        best = max(viable or splits, key=lambda mark: sum(len(r.cells) > 1 for r in splits[mark]))
        return Sample(replace(base, delimiter=best), splits[best], [])
    evidence = {mark: _evidence(splits[mark], mark == viable[0]) for mark in viable}
    best = max(viable, key=evidence.__getitem__)
    dialect, notes = replace(base, delimiter=best), []
    rivals = [mark for mark in viable if splits[mark] != splits[best] and evidence[mark].regular]
    if rivals and not any(evidence[best][:3]) and best != "\t":
        notes.append(
            f"Split the rows at each {dialect.name}; {option('delimiter')} picks another mark."
        )
    return Sample(dialect, splits[best], notes)


def _is_within_values(mark: str, spaced: list[Row]) -> bool:
    """Whether the mark stands only inside values, as in `a b 0,5` or `(0, 1) (0, 2) {}`."""
    return (
        mark != "\t"
        and all(
            mark not in cell
            or (at >= 2 and (is_number(cell) or is_attributes(cell)))
            or (len(row.cells) > 1 and cell[0] + cell[-1] == "()")
            for row in spaced
            for at, cell in enumerate(row.cells)
        )
        and not any('"' in cell for row in spaced for cell in row.cells[:2])
    )


def _pads(mark: str, spaced: list[Row]) -> bool:
    """Whether the spaces only follow the mark, as in `a, b`."""
    return 2 * sum(row.cells[0].endswith(mark) or row.cells[1:2] == [mark] for row in spaced) > len(
        spaced
    )


def _parts_most(rows: list[Row]) -> bool:
    first = next((at for at, row in enumerate(rows) if len(row.cells) > 1), len(rows))
    parted = sum(len(row.cells) > 1 for row in rows)
    return 2 * parted > len(rows) - min(first, parted)


def _evidence(rows: list[Row], trusted: bool) -> _Evidence:
    width = usual_width(rows)
    header = any(
        abs(len(row.cells) - width) <= 1
        and named_ends(row.cells)
        and not any(char.isdigit() for cell in row.cells for char in cell)
        for row in rows[:5]
    )
    first = next((at for at, row in enumerate(rows) if len(row.cells) == width), 0)
    body = rows[min(first, len(rows) // 2) :]
    used = [at for at in range(width) if any(row.cells[at : at + 1] > [""] for row in body)][:3]
    if len(used) < 2:
        return _Evidence(header, 0, False, False)
    ends = [[row.cells[at] for at in used[:2] if at < len(row.cells)] for row in body]
    numeric = sum(len(pair) == 2 and all(map(is_number, pair)) for pair in ends) / len(rows)
    regular = all(
        len(row.cells) == width and all(pair) for row, pair in zip(body, ends, strict=True)
    )
    shared = any(overlap(body, *pair) for pair in pairwise(used[: 3 if trusted else 2]))
    return _Evidence(header, numeric * (numeric > 0.5), shared and (trusted or regular), regular)
