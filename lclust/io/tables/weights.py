"""A column of text to weights, with decimal commas, thousands marks and NetworkX's attributes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import check_weights
from lclust.core.errors import InputError
from lclust.core.rules import Rules
from lclust.core.wording import counted, shown
from lclust.io.objects import missing_weights_note
from lclust.io.tables.cell_kinds import is_attributes, is_missing, is_number
from lclust.io.text import _numbers
from lclust.io.text.fields import Row, Table

_NO_SPANS = np.empty((0, 2), dtype=np.int32)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""1,234 and 1.234: a fraction, or over a thousand."""
_ATTRIBUTE = r"""[{,]\s*(['"])(%s)\1:\s*(?:np\.\w+\()?['"]?([^,}'")]*)"""


def attributes_in(cells: Iterable[str]) -> dict[str, str]:
    """The names in cells such as `{'weight': 2}`, each with one of its values."""
    pattern = re.compile(_ATTRIBUTE % "[^'\"]{1,200}")
    return {found[2]: found[3].strip() for cell in cells for found in pattern.finditer(cell)}


def _grouped(mark: str) -> re.Pattern[str]:
    group = "," if mark == "." else "."
    return re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group}'’\s])\d{{3}}(\1\d{{3}})*(\{mark}\d+)?")


_GROUPED = {mark: _grouped(mark) for mark in ".,"}
"""Numbers with their thousands marked, for each decimal mark."""


def skipped_rows_note(count: int, first: str) -> str:
    return f"Skipped {counted(count, 'incomplete row')}, with no end or no weight, from {first}."


def numbers_in(
    rows: Sequence[Row], at: int, delimiter: str, is_typed: bool, notes: list[str]
) -> list[float]:
    """One column of a small table, read as the weights of edges are. Its signs are not checked."""
    table = Table.of(rows)
    reader = WeightReader(Rules(unweighted=True), delimiter, is_typed=is_typed)
    values: list[float] = reader.read(table, at).tolist()
    if reader.first_gap:
        raise reader.first_gap
    notes += reader.notes
    return values


class WeightReader:
    """Reads one column, chunk by chunk. The first value with a comma settles what commas mean."""

    def __init__(
        self,
        rules: Rules,
        delimiter: str = " ",
        *,
        default: float | None = None,
        attribute: str = "weight",
        is_matrix: bool = False,
        is_typed: bool = False,
        allows_gaps: bool = False,
    ) -> None:
        """`default` is the weight of an empty cell, in a format that gives it one.

        The cells of a matrix say where its edges are, so no option can ignore them. In a typed
        column a point is always a decimal mark. With `allows_gaps`, a missing weight reads as NaN.
        """
        self._rules, self._name = rules, attribute
        self._default = None if rules.distance else default
        self._parsing_rules = replace(rules, unweighted=True) if is_matrix else rules
        self._attribute = re.compile(_ATTRIBUTE % re.escape(attribute), re.IGNORECASE)
        self._delimiter, self._is_typed, self._allows_gaps = delimiter, is_typed, allows_gaps
        self.mark = "."
        self._settled, self._started, self._had_fractions = is_typed, False, False
        self.filled = self.gaps = self._defaults = 0
        """The numbers of cells with a weight, with none, and with attributes that lack it."""
        self.first_gap: InputError | None = None
        self._notes: list[str] = []

    @property
    def notes(self) -> list[str]:
        mixed = self._defaults and self.filled
        return self._notes + ([missing_weights_note(self._defaults)] if mixed else [])

    def read(
        self,
        table: Table,
        cells: int | NDArray[np.int32],
        line_of: Callable[[int], int] | None = None,
    ) -> NDArray[np.float64]:
        """The weights in a column, or in spans: one for each row unless `line_of` is given."""

        def place(at: int) -> str:
            return f"line {line_of(at) if line_of else table.lines[at]}"

        values = self._plain_numbers(table, cells)
        is_plain = self._started and not np.isnan(values).any()
        spans = _NO_SPANS if is_plain else table.column(cells) if isinstance(cells, int) else cells
        if not self._settled and self._name == "weight":
            unparsed = np.isnan(values)
            has_commas = unparsed.any() and b"," in table.text
            if has_commas and self._settle(table, spans, unparsed, place):
                values = self._plain_numbers(table, cells)
            elif not self._started and self._delimiter == ";":
                self._doubt_points([table.cell(span) for span in spans[:1000].tolist()])
            self._had_fractions = self._had_fractions or bool((values > np.floor(values)).any())
        self._started = True
        self.filled += len(values)
        gaps = None if is_plain else self._read_unparsed(table, spans, values, place)
        # A column with no weight at all is taken as absent.
        if self.first_gap and (self.filled or self._rules.distance) and not self._allows_gaps:
            raise self.first_gap
        check_weights(values, place, self._rules)
        if self._allows_gaps and gaps is not None:
            values[gaps] = np.nan
        return values

    def _plain_numbers(self, table: Table, cells: int | NDArray[np.int32]) -> NDArray[np.float64]:
        if isinstance(cells, int):
            values = table.floats(cells, self.mark)
        else:
            values = _numbers.floats(table.text, cells, ord(self.mark))
        if self._name != "weight":
            values[:] = np.nan  # The kernel knows only that attribute.
        if self._default is not None:
            spans = table.column(cells) if isinstance(cells, int) else cells
            values[spans[:, 0] == spans[:, 1]] = self._default
        return values

    def _read_unparsed(
        self,
        table: Table,
        spans: NDArray[np.int32],
        values: NDArray[np.float64],
        place: Callable[[int], str],
    ) -> NDArray[np.bool_]:
        """Fill in the values that the kernel left as NaN. Returns the gaps, which get 1."""
        rules, unparsed = self._parsing_rules, np.isnan(values)
        bare = _numbers.equal(table.text, spans, b"{}")
        gaps: NDArray[np.bool_] = unparsed & (spans[:, 0] == spans[:, 1])
        for at in np.flatnonzero(unparsed & ~bare & ~gaps).tolist():
            cell = table.cell(spans[at])
            if is_attributes(cell):
                found = self._attribute.search(cell)
                if not found:
                    bare[at] = True
                    continue
                cell = found[3].strip()
            if self._allows_gaps and is_missing(cell):
                gaps[at] = True
                continue
            values[at] = self._number(cell)
            if math.isnan(values[at]):
                fault = "missing" if is_missing(cell) else "not a number"
                raise rules.weight_error(place(at), cell, fault)
        gaps, bare = (gaps | bare, gaps & False) if rules.distance else (gaps, bare)
        if gaps.any() and not self.first_gap:
            at = int(gaps.argmax())
            self.first_gap = rules.weight_error(place(at), table.cell(spans[at]), "missing")
        values[bare | gaps] = 1
        self.gaps += int(gaps.sum())
        self._defaults += int(bare.sum())
        self.filled -= int((bare | gaps).sum())
        return gaps

    def _number(self, cell: str) -> float:
        cell = cell.replace("−", "-")
        mark = (self._is_typed and _decimal_mark(cell)) or self.mark
        if grouped := _GROUPED[mark].fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        elif mark == "." and "," in cell:
            return math.nan
        try:
            # Fortran writes a double's exponent with a D.
            return float(re.sub("[dD]", "e", cell.replace(",", ".").replace("_", "?")))
        except ValueError:
            return math.nan

    def _settle(
        self,
        table: Table,
        spans: NDArray[np.int32],
        unparsed: NDArray[np.bool_],
        place: Callable[[int], str],
    ) -> bool:
        """Decide the decimal mark, if some value has a comma. Returns whether it changed."""
        unparsed = (
            unparsed & (spans[:, 1] - spans[:, 0] > 1) & ~_numbers.equal(table.text, spans, b"{}")
        )
        suspects = ((at, table.cell(spans[at])) for at in np.flatnonzero(unparsed).tolist())
        first = next(((at, c) for at, c in suspects if "," in c and is_number(c)), None)
        if first is None:
            return False
        self._settled = True
        cells = [cell for span in spans.tolist() if is_number(cell := table.cell(span))]
        votes = {_decimal_mark(cell) for cell in cells} - {None}
        if self._had_fractions or "." in votes:
            return False
        if not votes:
            # Only semicolons between the cells make a decimal comma the likelier meaning.
            if self._delimiter != ";":
                raise InputError(
                    f"{place(first[0])}: the weight {shown(first[1])} may have a decimal comma or "
                    f"a thousands mark. Save the numbers plainly"
                    f"{self._parsing_rules.way_around_weights}"
                )
            self._notes.append(_mark_note("comma", first[1]))
        self.mark = ","
        return True

    def _doubt_points(self, cells: list[str]) -> None:
        """Where semicolons part the cells, a point often marks thousands."""
        pointed = [cell for cell in cells if "." in cell]
        if any(_decimal_mark(cell) == "," for cell in pointed):
            return
        if 0 < len(pointed) < len(cells) and all(map(_EITHER_WAY.fullmatch, pointed)):
            self._notes.append(_mark_note("point", pointed[0]))


def _mark_note(mark: str, example: str) -> str:
    return (
        f"Read the {mark} in weights such as {example} as a decimal mark. If it marks thousands, "
        "save the numbers without it."
    )


def _decimal_mark(number: str) -> str | None:
    """The decimal mark that a number's spelling proves, if any."""
    marks = re.findall("[.,]", number)
    if not marks or _EITHER_WAY.fullmatch(number):
        return None
    if marks.count(marks[-1]) > 1:
        return "," if marks[-1] == "." else "."
    return str(marks[-1])
