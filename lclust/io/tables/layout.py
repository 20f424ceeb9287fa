"""Which columns of an edge list hold the ends and the weight, from its first rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise

from lclust.core.errors import InputError
from lclust.core.wording import option, shown
from lclust.io.options import Options
from lclust.io.tables.cell_kinds import (
    are_alike,
    are_dates,
    are_fractions,
    column,
    counts_up,
    is_attributes,
    is_integer,
    is_missing,
    is_number,
    numeric_share,
    overlap,
    usual_width,
)
from lclust.io.tables.columns import (
    Content,
    are_reversed,
    are_sure_ends,
    are_times,
    choose_columns,
    find_column,
    given_columns,
    is_distance,
    is_heading,
    listed,
    named_ends,
    taken_note,
    times_note,
    timestamps_note,
    unused_notes,
    weight_rank,
)
from lclust.io.tables.doubts import FalseEnd, doubt_ends, is_table_of_bits
from lclust.io.tables.headers import Preamble
from lclust.io.tables.weights import attributes_in
from lclust.io.text.fields import Dialect, Row

NO_WEIGHTS = "Ignored the column of weights, as it is empty: every edge weighs 1."
JOINED_ENDS = re.compile(r"(.+?) \([^()]*\) (.+)", re.DOTALL)
"""Cytoscape's edge table gives the ends only within each edge's name: `a (interacts with) b`."""
_ROUNDED_ID = re.compile(r"[1-9][.,]\d{1,5}E\+(1[1-9]|2\d)")
_RELATIONS = frozenset(["-", "--", "->", "<-", "<->", "-->", "=>", "→", "pp", "pd"])
_YEARS = range(1900, 2101)


class TableOfBits(InputError):
    """The table is a matrix of 0 and 1. Its text is unread, so another reader can take it."""


class WeightSource(Enum):
    """How a table's column came to be the weight."""

    ASKED = auto()
    HEADED = auto()
    GUESSED = auto()


@dataclass(slots=True)
class Layout:
    columns: list[int]
    """The two ends, then the weight if there is one."""
    least: int = 2
    most: int | None = None
    """The bounds on a row's width. A row outside them may have been split in the wrong places."""
    notes: list[str] = field(default_factory=list)
    attribute: str = "weight"
    """The weight's name, if its column has cells such as `{'weight': 2}`."""
    is_guess: bool = False
    """Whether other columns might be the ends."""
    false_end: FalseEnd | None = None
    weight_source: WeightSource = WeightSource.ASKED
    taken_note: str = ""
    """The note that announces a guessed weight."""

    @property
    def weight(self) -> int | None:
        return self.columns[2] if len(self.columns) > 2 else None

    @property
    def is_joined(self) -> bool:
        return self.columns[0] == self.columns[1]

    def give_up_weight(self, gaps: int, filled: int, first_gap: InputError) -> None:
        """Leave out a weight that no row has, or a guessed one that most lack. Otherwise refuse."""
        skipping = option("skip_incomplete", True)
        note = NO_WEIGHTS
        if self.weight_source is WeightSource.GUESSED and gaps > filled > 0:
            note = f"Ignored the weights, as only {filled:,} of {gaps + filled:,} rows have one; "
            note += f"{skipping} keeps just those rows."
        elif filled:
            raise InputError(f"{first_gap} {skipping} leaves such rows out.")
        elif self.weight_source is WeightSource.ASKED:
            raise first_gap
        del self.columns[2:]
        self.notes[:] = [*(own for own in self.notes if own != self.taken_note), note]


def find_layout(
    preamble: Preamble,
    dialect: Dialect | None,
    head: bytes,
    options: Options,
    order: list[int] | None = None,
) -> Layout:
    """Choose the columns from the sample, and check the choice.

    Typed cells have no `dialect`, and their `order` lists the columns that a guess may take.
    """
    rows, notes = preamble.body, list[str]()
    width = usual_width(rows)
    if preamble.names and len(preamble.names) < width:
        preamble.names = _widened(preamble.names, rows, head, notes)
    widest = max(len(preamble.names or ()), *(len(row.cells) for row in rows))
    if (
        dialect
        and dialect.delimiter != " "
        and 2 * head.count(f"{dialect.delimiter}\n".encode()) > head.count(b"\n")
    ):
        width = widest  # The last column is mostly empty.
    weight = _asked_weight(options, preamble, widest)
    weighted = options.rules.needs_weights
    if options.columns is not None:
        chosen = given_columns(options.columns, weight, preamble.names, widest)[: 2 + weighted]
        layout = Layout(chosen, max(chosen[:2]) + 1)
    else:
        if preamble.names:
            layout = _by_names(preamble, head, weight, weighted, notes, order)
        else:
            layout = _by_content(rows, width, head, weight, weighted, notes)
        _check_guess(layout, preamble, dialect, weight is None)
        headings = [preamble.names[at] for at in layout.columns[:2]] if preamble.names else None
        if options.rules.directed and headings and are_reversed(*headings):
            layout.columns[:2] = layout.columns[1::-1]
            notes.append(
                f"Edges lead from {shown(headings[1])} to {shown(headings[0])}; {_changes()}"
            )
    if layout.weight is not None:
        _choose_attribute(layout, rows, options.weight)
    elif options.rules.distance:
        raise InputError(f"It has no column of distances. Name one with {option('distance')}.")
    if options.rules.distance:
        layout.weight_source = WeightSource.ASKED
    return layout


def _asked_weight(options: Options, preamble: Preamble, width: int) -> int | None:
    """The column that the user named, or else that of NetworkX's attributes."""
    weight, cells = options.weight, preamble.body[0].cells
    if weight is None:
        is_open = options.rules.distance and len(options.columns or ()) < 3
        names = (preamble.names or ()) if is_open else ()
        return next((at for at, name in enumerate(names) if is_distance(name)), None)
    if is_attributes(cells[-1]) and not str(weight).isdigit():
        return len(cells) - 1
    return find_column(options.weight_keyword, weight, preamble.names, width)


def _choose_attribute(layout: Layout, rows: list[Row], asked: str | int | None) -> None:
    cells = column(rows, layout.columns[2])
    examples = attributes_in(filter(is_attributes, cells))
    if asked is not None and not str(asked).isdigit() and is_attributes(cells[0]):
        if str(asked).casefold() not in map(str.casefold, examples):
            raise InputError(
                f"The first edges have no attribute {shown(asked)}. Theirs are: {listed(examples)}."
            )
        layout.attribute = str(asked)
    elif "weight" not in map(str.lower, examples):
        ranked = [(weight_rank(name), name) for name in examples if is_number(examples[name])]
        if usable := [(rank, name) for rank, name in ranked if rank is not None]:
            layout.attribute = min(usable)[1]
            layout.notes.append(taken_note(layout.attribute))
        else:
            layout.notes += unused_notes(name for name in examples if is_number(examples[name]))


def _check_guess(
    layout: Layout, preamble: Preamble, dialect: Dialect | None, is_weight_guessed: bool
) -> None:
    rows, names, ends = preamble.body, preamble.names, layout.columns[:2]
    width = usual_width(rows)
    layout.is_guess = not (names and are_sure_ends(*(names[at] for at in ends)))
    if layout.is_guess and width > 2:
        widest = max(max(ends) + 1, *(len(row.cells) for row in rows))
        columns = [column(rows, at) for at in range(widest)]
        cells = list(map(set, columns))
        if is_table_of_bits(cells, ends):
            raise TableOfBits(
                "It is a table of 0 and 1, with no columns of ends. "
                f"{option('bipartite', True)} reads its rows and its columns as nodes."
            )
        headings = [*(names or ()), *[""] * len(columns)]
        is_told = any(option("columns", "2,3") in note for note in layout.notes)
        if not (is_told or layout.is_joined or named_ends([headings[at] for at in ends])):
            layout.false_end = doubt_ends(columns, headings, ends, layout.notes)
        is_named = dialect and len(cells[0]) == len(rows) > 2 and numeric_share(cells[0]) == 0
        if is_named and width > 3 and all(numeric_share(own) == 1 for own in cells[1:]):
            layout.notes.append(
                "If the numbers are a matrix's weights and no nodes, give "
                f"{option('input_format', 'matrix')} with {option('bipartite', True)}."
            )
    first, second = (column(rows, at) for at in ends)
    if dialect:
        _check_ends(first, second, rows[0].line, layout.notes)
    if dialect and dialect.delimiter == " ":
        if min(numeric_share(first), numeric_share(second)) < 0.9:
            layout.least = max(layout.least, width)  # A label may have held a space.
        elif any(not is_number(cell) for row in rows for cell in row.cells[2:]):
            layout.most = None  # Free text may follow numbers.
    if (weight := layout.weight) is not None and is_weight_guessed:
        name = names[weight] if names else ""
        layout.taken_note = taken_note(name)
        layout.weight_source = (
            WeightSource.HEADED if weight_rank(name) == 0 else WeightSource.GUESSED
        )
        if not is_heading(name) and _may_be_times(column(rows, weight)):
            layout.notes.append(timestamps_note(f"Column {weight + 1}"))


def _check_ends(first: list[str], second: list[str], line: int, notes: list[str]) -> None:
    """Refuse punctuation that clings to one end, which would split each node in two."""
    if all(cell[:1] in ("(", "[") and cell[-1] not in ")]" for cell in first):
        raise InputError(f"line {line}: the rows are in brackets. Save them without.")
    for cells, others in ((first, second), (second, first)):
        for mark in ";,:":
            if all(cell.endswith(mark) for cell in cells) and mark not in "".join(others):
                advice = "Remove that mark"
                if mark == ":" and cells is first:
                    advice += (
                        f", or if neighbours follow it give {option('input_format', 'adjlist')}"
                    )
                raise InputError(
                    f"line {line}: {shown(cells[0])} and the labels below it end in '{mark}'. "
                    f"{advice}."
                )
    if rounded := next(filter(_ROUNDED_ID.fullmatch, first + second), None):
        notes.append(f"A spreadsheet seems to have rounded labels such as {rounded}.")


def _widened(names: list[str], rows: list[Row], head: bytes, notes: list[str]) -> list[str]:
    """Complete a short header: R omits the row names' heading, and people the weight's."""
    first = column(rows, 0)
    distinct = len(set(first)) == len(first)
    quoted = re.search(rb'^"%s"' % re.escape(first[0].encode()), head, re.MULTILINE)
    if len(names) == usual_width(rows) - 1 and distinct and (quoted or counts_up(first)):
        notes.append(f"Took column 1, which has no heading, as row names; {_changes()}")
        return ["", *names]
    if len(names) == 2 and numeric_share(column(rows, 2)) >= 0.5:
        return [*names, "" if rows[0].cells[2:3] == ["0"] else "column 3"]
    return names


def _by_names(
    preamble: Preamble,
    head: bytes,
    weight: int | None,
    weighted: bool,
    notes: list[str],
    order: list[int] | None,
) -> Layout:
    names, rows = preamble.names or [], preamble.body
    if len(names) < 2:
        raise InputError("The header has one column, and an edge needs two ends.")
    extras: set[int] = set()
    if preamble.is_commented and len(names) > 2 and not named_ends(names):
        # A comment may be no header after all, so the cells still have their say.
        extras = {0, 1, 2}.difference(_without_extras([*range(len(names))], rows, head, []))

    def content(at: int) -> Content:
        cells = column(rows, at)
        if at in extras:
            return Content.NO_LABELS
        if counts_up(cells) and len(cells) > 2:
            return Content.ROW_NUMBERS
        if numeric_share(cells) >= 0.5:
            numbers = Content.FRACTIONS if are_fractions(cells) else Content.NUMBERS
            return numbers | Content.TIMES if _are_times(cells) else numbers
        return Content.NO_LABELS if are_dates(cells) or not any(cells) else Content.TEXT

    joined = [
        at
        for at, name in enumerate(names)
        if order is None
        and name.lower() in ("name", "shared name")
        and all(JOINED_ENDS.fullmatch(cell[:1000]) for cell in column(rows, at))
    ]
    if joined:
        named = ["source", "target", *names]
        place = None if weight is None else weight + 2
        chosen = choose_columns(
            named, lambda at: content(max(at - 2, 0)), notes, place, guess_weight=weighted
        )
        chosen = [joined[0]] * 2 + [at - 2 for at in chosen[2:]]
    else:
        places = list(range(len(names))) if order is None else order
        places += [] if weight is None or weight in places else [weight]
        chosen = choose_columns(
            [names[at] if at < len(names) else "" for at in places],
            lambda at: content(places[at]),
            notes,
            None if weight is None else places.index(weight),
            guess_weight=weighted,
        )
        chosen = [places[at] for at in chosen]
    return Layout(chosen, max(chosen[:2]) + 1, len(names), notes)


def _by_content(
    rows: list[Row], width: int, head: bytes, weight: int | None, weighted: bool, notes: list[str]
) -> Layout:
    used = [at for at in range(width) if at != weight and any(column(rows, at))]
    if len(used) < 2 and weight is not None:
        raise InputError("A table of edges needs two columns for their ends, besides the weight.")
    if len(used) < 2:
        return Layout([0, 1], 2, 2)
    if len(rows) in (2, 3) and len(used) > 6 and numeric_share(rows[0].cells) == 1:
        raise InputError("It seems to hold one edge a column. Transpose it.")
    if len(used) > 2:
        used = _without_extras(used, rows, head, notes)
    chosen = used[:2]
    fractional = [are_fractions(column(rows, at)) for at in used[:3]]
    if len(used) > 2 and fractional[0] != fractional[1] and not fractional[2]:
        raise InputError(
            f"Column {used[fractional.index(True)] + 1} holds fractions, so it may be the weight. "
            f"If so, give {option('weight', used[fractional.index(True)] + 1)}."
        )
    if weight is not None:
        return Layout([*chosen, weight], chosen[1] + 1, max(width, weight + 1), notes)
    weighed = len(used) > 2 and numeric_share(column(rows, used[2])) >= 0.5
    if weighed and weighted and _are_times(column(rows, used[2])):
        notes.append(times_note(used[2] + 1))
    elif weighed and weighted:
        chosen.append(used[2])
    if ignored := used[2 + weighed :]:
        example = next(cell for cell in column(rows, ignored[0]) if cell)
        which = "column" if len(ignored) == 1 else "the columns from"
        notes.append(f"Ignored {which} {ignored[0] + 1} ({shown(example)}); {_changes()}")
    return Layout(chosen, chosen[1] + 1, width if weighted else max(width, 3), notes)


def _changes() -> str:
    return f"{option('columns')} changes that."


def _without_extras(used: list[int], rows: list[Row], head: bytes, notes: list[str]) -> list[int]:
    """Leave out row numbers or dates before the ends, or a relation between them."""
    first, second, third = (column(rows, at) for at in used[:3])
    # Long ids can look like timestamps too, but then the other two columns are not alike.
    alike = all(map(is_integer, third)) or numeric_share(third) < 0.5
    alike = alike and not overlap(rows, used[0], used[1]) and are_alike(second, third)
    if (are_dates(first) and not are_dates(second)) or (
        alike and (_are_times(first) or _are_years(first))
    ):
        notes.append(f"Ignored column {used[0] + 1}, which holds times; {_changes()}")
        return used[1:]
    third_is_text = numeric_share(third) < 0.5
    # Numbers in column 3 are the weight, unless they look far more like column 1 than 2 does.
    outer_match = third_is_text or (
        all(map(is_integer, first + third)) and len(set(second)) < min(len(set(third)) / 2, 5)
    )
    if not overlap(rows, used[0], used[1]) and (
        _RELATIONS.issuperset(second)
        or (outer_match and numeric_share(second) == 0 and overlap(rows, used[0], used[2]))
    ):
        notes.append(f"Took column {used[1] + 1} as each edge's kind; {_changes()}")
        return [used[0], *used[2:]]
    if len(rows) > 2 and counts_up(first) and overlap(rows, used[1], used[2]):
        names_quoted = re.search(rb'^"1"[ \t,;]+\d', head, re.MULTILINE)
        weight_follows = len(used) > 3 and are_fractions(column(rows, used[3]))
        if third_is_text or numeric_share(second) < 0.5 or names_quoted or weight_follows:
            notes.append(f"Took column {used[0] + 1} as row numbers; {_changes()}")
            return used[1:]
        if len(rows) > 4 and len(set(third)) > 2 and second[:-1] != first[1:]:
            notes.append(
                f"Column 1 counts the rows. If it is no end, give {option('columns', '2,3')}."
            )
    return used


def _are_times(cells: list[str]) -> bool:
    try:
        return are_times([0 if is_missing(cell) else float(cell) for cell in cells])
    except ValueError:
        return False


def _are_years(cells: list[str]) -> bool:
    return all(is_integer(cell) and int(cell) in _YEARS for cell in cells)


def _may_be_times(cells: list[str]) -> bool:
    """Whether these are years, or rising seconds. Sorted weights look like the latter."""
    if _are_years(cells):
        return True
    values = [int(cell) for cell in cells] if all(map(is_integer, cells)) else []
    return len(set(values)) >= 20 and all(a <= b for a, b in pairwise(values))
