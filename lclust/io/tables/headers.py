"""Where a table's data begins: after its titles, and after its header if it has one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from lclust.core.errors import InputError
from lclust.core.labels import Labels
from lclust.core.wording import counted, option, shown
from lclust.io.tables.cell_kinds import (
    are_dates,
    column,
    is_attributes,
    is_integer,
    is_missing,
    is_number,
    usual_width,
)
from lclust.io.tables.columns import (
    are_sure_ends,
    heads_groups,
    heads_nodes,
    is_heading,
    named_ends,
    names_nodes,
)
from lclust.io.text.dialects import Sample
from lclust.io.text.fields import Row, split_line
from lclust.io.text.members import known_share, split_labels

_MOST_TITLES = 30
_UNNAMED_COLUMNS = (["", "0"], ["", "0", "1"], ["", "x"])
"""As pandas and R head the columns that have no names."""


@dataclass(slots=True)
class Preamble:
    """What stands above the data."""

    body: list[Row]
    """The sample's rows of data."""
    first_line: int = 1
    names: list[str] | None = None
    is_commented: bool = False
    """Whether the names stand in a comment."""
    counts: list[Row] = field(default_factory=list)
    """Lone numbers, which must turn out to count the nodes or the edges."""
    title_notes: list[str] = field(default_factory=list)
    is_doubtful: bool = False
    """Whether the header could be data."""
    header_line: int = 0

    @property
    def notes(self) -> list[str]:
        took = (
            f"Took line {self.header_line} as a header: {shown(' '.join(self.names or ()))}; "
            f"{option('header', False)} reads it as data."
        )
        return self.title_notes + [took] * self.is_doubtful


class _RowClassifier:
    """Tells a header from a title from data, by how a row differs from those below it."""

    is_of_nodes = False

    def __init__(self, sample: Sample) -> None:
        self.rows = sample.rows
        self.spaced = sample.dialect.delimiter == " "
        titles = next((at for at, row in enumerate(self.rows) if len(row.cells) > 1), 0)
        self.lower = self.rows[min((titles + len(self.rows)) // 2, _MOST_TITLES) :]
        self.width = usual_width(self.lower)
        self.columns = [
            [cell for cell in column(self.lower, at) if not is_missing(cell)]
            for at in range(min(self.width, 20))
        ]
        self.numeric = [
            bool(cells) and _mostly(list(map(is_number, cells))) for cells in self.columns
        ]
        self.typed = [
            numeric or (bool(cells) and are_dates(cells))
            for numeric, cells in zip(self.numeric, self.columns, strict=True)
        ]
        distinct = {tuple(row.cells) for row in self.rows if self.fits(row)}
        self.seen = Counter(cell for cells in distinct for cell in set(cells))

    def fits(self, row: Row) -> bool:
        filled = sum(map(bool, row.cells))
        return filled > 1 and (not self.spaced or filled == self.width)

    def recurs(self, row: Row) -> bool:
        """Whether a word of this row is a label in another."""
        fits = self.fits(row)
        cells = row.cells[:2] if fits else row.cells
        named = (cell for cell in cells if cell and (fits or re.search(r"\w", cell)))
        return any(not is_number(cell) and self.seen[cell] > fits for cell in named)

    def is_data(self, row: Row) -> bool:
        cells = [cell for cell in row.cells if cell][:2]
        return (len(cells) == 2 and all(map(is_number, cells))) or self.recurs(row)

    def rules_out_header(self, row: Row) -> bool:
        """Whether no header can follow this row."""
        return self.fits(row) and self.is_data(row)

    def is_set_off(self, at: int) -> bool:
        """Whether a gap follows this row, and gaps are not the rule."""
        gaps = [b.line - a.line > 1 for a, b in zip(self.rows, self.rows[1:], strict=False)]
        return at < len(gaps) and gaps[at] and not any(gaps[at + 2 : at + 8])

    def is_caption(self, at: int) -> bool:
        """Whether a row that could be an edge stands apart, and is of another kind than they."""
        kinds = list(map(is_number, self.rows[at].cells[:2]))
        return self.is_set_off(at) and kinds != self.numeric[:2]

    def header_doubt(self, row: Row) -> int | None:
        """0 for a certain header, 1 for a likely one, None for a row that is none."""
        cells = row.cells
        if sum(map(bool, cells)) < 2 or (self.spaced and len(cells) > self.width):
            return None
        has_number = any(is_number(cell) or is_attributes(cell) for cell in cells)
        if _has_sure_ends(cells):
            return None if has_number and self.recurs(row) else int(self.recurs(row))
        if not cells[0] and all(column(self.lower, 0)):
            return 0  # pandas and R leave the row numbers' column unnamed.
        # pandas numbers the columns that have no names.
        if cells == ["0", "1", "2"][: len(cells)] and not self.spaced:
            is_alone = not any(self.numeric[:2]) and self.seen["0"] == 1 == self.seen["1"]
            over_floats = len(cells) == 3 and all("." in w for w in column(self.rows[1:], 2))
            return 1 if is_alone or over_floats else None
        if has_number or len(cells) < self.width - 1:
            return None
        typed = zip(cells, self.typed[max(self.width - len(cells), 0) :], strict=False)
        over_values = [cell for cell, is_typed in typed if is_typed and not is_missing(cell)]
        if self.recurs(row):
            return 0 if any(map(is_heading, over_values)) else None
        if over_values and (named_ends(cells) or len(cells) >= self.width or self.is_of_nodes):
            return 0 if named_ends(cells) or any(map(is_heading, cells)) else 1
        return self._doubt_by_wording(row)

    def _doubt_by_wording(self, row: Row) -> int | None:
        """Over columns of text, only its words can show that a row is a header."""
        cells = row.cells
        shapes = {_shape(cell) for cells in self.columns[:3] for cell in cells}
        if any(_shape(cell) in shapes for cell in cells[:2] if re.search(r"\d|^.$", cell)):
            return None  # gene1 and gene2 among gene3 and gene4, or a and b among c and d
        if pair := named_ends(cells):
            return 0 if names_nodes(cells[pair[0]]) else 1
        if all(map(is_heading, cells[:2])):
            return 1
        coded = all(re.search(r"\d", cell) for cells in self.columns[:2] for cell in cells)
        return 1 if coded and self.fits(row) and not re.search(r"\d", "".join(cells)) else None


class _NodeRowClassifier(_RowClassifier):
    """For a table of a known graph's nodes, whose labels show which rows are data."""

    is_of_nodes = True

    def __init__(self, sample: Sample, labels: Labels) -> None:
        super().__init__(sample)
        self.labels = labels

    def fits(self, row: Row) -> bool:
        # In a single column, only a header shows that a title stands above it.
        return self.width == 1 or super().fits(row)

    def recurs(self, row: Row) -> bool:
        return known_share([cell for cell in row.cells if not is_number(cell)], self.labels) > 0

    def is_data(self, row: Row) -> bool:
        cells = split_labels("\t".join(row.cells), self.labels)
        return self.labels.find(cells[0]) is not None or known_share(cells, self.labels) >= 0.5

    def rules_out_header(self, row: Row) -> bool:
        """A single word above a list of nodes is more often an unknown node than a title."""
        return self.is_data(row) or self.width == 1 == len(" ".join(row.cells).split())

    def header_doubt(self, row: Row) -> int | None:
        cells = row.cells
        if cells in _UNNAMED_COLUMNS:
            return 0
        names = cells[0].split() if len(cells) == 1 and not self.spaced else cells
        headings = [heads_nodes(name) or is_heading(name) or heads_groups(name) for name in names]
        is_prose = self.spaced and len(names) > max(self.width, 2) and not all(headings)
        has_data = known_share(cells, self.labels) > 0 or any(map(is_number, names))
        return 0 if any(headings) and not (is_prose or has_data) else super().header_doubt(row)


def _has_sure_ends(cells: list[str]) -> bool:
    pair = named_ends(cells)
    return pair is not None and are_sure_ends(cells[pair[0]], cells[pair[1]])


def _mostly(found: list[bool]) -> bool:
    return sum(found) >= 0.8 * len(found)


def _shape(cell: str) -> str:
    return "a" if len(cell) == 1 and cell.isalpha() else re.sub(r"\d+", "0", cell)


def find_preamble(
    sample: Sample,
    head: bytes,
    header: bool | None,
    wanted: Sequence[str],
    labels: Labels | None = None,
) -> Preamble:
    """`header` is the user's word on whether there is one, and `wanted` the headings they named.

    `labels` are those of the graph whose nodes the table describes, if it is no table of edges.
    """
    rows = sample.rows
    classifier = _RowClassifier(sample) if labels is None else _NodeRowClassifier(sample, labels)
    if not rows:
        raise InputError("There are no edges.")
    found = None if header is False else _find_header(classifier)
    start = found[0] if found else _count_titles(classifier, header)
    commented = None
    if not found and header is not False:
        commented = _commented_header(sample, head, classifier, start, bool(header), wanted)
    if header and not found and not commented:
        found = (start, 0)
    preamble = Preamble(rows[start + bool(found) :])
    if re.match(rb'"?sep=', head, re.IGNORECASE) and rows[0].line > 1:
        preamble.first_line = 2
    preamble.counts = [row for row in rows[:start] if _is_count(row) and not found]
    if titles := [row for row in rows[:start] if row not in preamble.counts]:
        preamble.title_notes.append(
            f"Skipped {counted(len(titles), 'line')} above the data as a title, "
            f"from line {titles[0].line}: {shown(' '.join(titles[0].cells))}."
        )
    if found:
        preamble.header_line, preamble.names = rows[start]
        preamble.is_doubtful = bool(found[1]) and not header
        if preamble.body and re.fullmatch(r"[-=:+]{3,}", "".join(preamble.body[0].cells)):
            preamble.body.pop(0)  # the rule that Markdown and SQL shells draw under a header
    elif commented:
        preamble.names, preamble.is_commented = commented, True
    if len(preamble.body) < len(rows):
        last = rows[len(rows) - len(preamble.body) - 1]
        preamble.first_line = last.line + 1 + sum(cell.count("\n") for cell in last.cells)
    return preamble


def _is_count(row: Row) -> bool:
    return len(row.cells) == 1 and is_integer(row.cells[0])


def _find_header(classifier: _RowClassifier) -> tuple[int, int] | None:
    """The header's place and its doubt. Of several rows that could be it, the surest and last."""
    found = None
    passed_data, is_of_nodes = False, classifier.is_of_nodes
    for at, row in enumerate(classifier.rows[:_MOST_TITLES]):
        doubt = classifier.header_doubt(row)
        heads_node_rows = is_of_nodes and not classifier.is_set_off(at)
        if doubt == 0 and (heads_node_rows or _has_sure_ends(row.cells)):
            return at, 0
        if doubt is not None and at < len(classifier.rows) - 1:
            # A row of column groups may stand above the headings.
            is_below_groups = doubt == 0 and found and found[0] == at - 1 and named_ends(row.cells)
            contrasts = is_of_nodes or all(classifier.numeric[:2]) or classifier.is_set_off(at - 1)
            is_surest = not found or doubt <= found[1]
            if is_surest and (contrasts or is_below_groups or not passed_data):
                found = (at, doubt)
        elif classifier.rules_out_header(row) or (found and is_of_nodes):
            break
        passed_data = passed_data or classifier.fits(row)
    return found


def _count_titles(classifier: _RowClassifier, header: bool | None) -> int:
    for at, row in enumerate(classifier.rows[: min(_MOST_TITLES, len(classifier.rows) - 1)]):
        if _is_count(row) and header is None and not classifier.is_of_nodes:
            continue
        has_words = any(char.isalpha() for cell in row.cells for char in cell)
        apart = not classifier.fits(row) or (header is None and classifier.is_caption(at))
        if classifier.is_data(row) or not has_words or not apart:
            return at
    return max(len(classifier.rows) - 1, 0) if len(classifier.rows) <= _MOST_TITLES else 0


def _may_be_header(row: Row, classifier: _RowClassifier) -> bool:
    """Whether a first row that was not seen to be a header could be one, or a row of counts."""
    if not all(map(is_integer, row.cells)):
        return not classifier.is_data(row)
    is_pandas = row.cells == ["0", "1", "2"][: len(row.cells)]
    return is_pandas or int(row.cells[-1]) >= len(classifier.rows) - 1


def _commented_header(
    sample: Sample,
    head: bytes,
    classifier: _RowClassifier,
    start: int,
    is_promised: bool,
    wanted: Sequence[str],
) -> list[str] | None:
    """The names in a comment such as `# FromNodeId ToNodeId` or `#Drug,Gene`, above row `start`.

    It is the last comment, unless an earlier one has the headings that the user named.
    """
    body, delimiter = sample.rows[start:], sample.dialect.delimiter
    if not body or body[0].line > 1000:
        return None
    above = [line for line in head.split(b"\n", body[0].line - 1)[:-1] if line.strip(b"#% \t")]
    for age, line in enumerate(reversed(above)):
        comment = line.decode().strip() if len(line) < 10_000 else ""
        for text in (comment.lstrip("#% \t"), comment) if comment[:1] in ("#", "%") else ():
            try:
                names = split_line(text, sample.dialect)
            except InputError:
                continue
            if wanted and {*map(str.casefold, wanted)} <= {*map(str.casefold, names)}:
                return names
            if age or any(map(is_number, names)):
                continue
            widths = (usual_width(body), max(len(row.cells) for row in body))
            may_be_longer = delimiter == "\t" or (is_promised and delimiter != " ")
            if len(names) < 2 or not (
                len(names) in widths or (may_be_longer and len(names) > widths[1])
            ):
                continue
            pair = named_ends(names)
            if all(map(is_heading, names)) or pair == (0, 1) or (pair and delimiter != " "):
                return names
            # Anything else may be prose, or an edge that was commented out.
            if delimiter == " ":
                is_prose = not is_promised or (
                    " " in comment[:2] and _may_be_header(body[0], classifier)
                )
            else:
                is_prose = not is_promised and f"{delimiter} " in text
            if not is_prose and not any(classifier.seen[name] for name in names if name):
                return names
    return None
