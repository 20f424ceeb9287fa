"""A column of text to weights, with decimal commas, thousands marks and NetworkX's attributes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import check_weights
from lclust.core.errors import InputError
from lclust.core.rules import Rules
from lclust.core.wording import shown
from lclust.io.objects import missing_weights_note
from lclust.io.tables.cell_kinds import is_attributes, is_missing, is_number
from lclust.io.text import _numbers
from lclust.io.text.fields import Table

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


class WeightReader:
    """Reads one column, chunk by chunk. The first value with a comma settles what commas mean."""

    def __init__(
        self,
        rules: Rules,
        delimiter: str = " ",
        *,
        default: float | None = None,
        attribute: str = "weight",
    ) -> None:
        """`default` is the weight of an empty cell, in a format that gives it one."""
        self._rules, self._default, self._name = rules, default, attribute
        self._attribute = re.compile(_ATTRIBUTE % re.escape(attribute), re.IGNORECASE)
        self.mark = "."
        self._delimiter = delimiter
        self._settled = self._started = self._had_fractions = self._had_values = False
        self._first_empty: str | None = None
        self._defaults = 0
        self._notes: list[str] = []

    @property
    def notes(self) -> list[str]:
        mixed = self._defaults and self._had_values
        return self._notes + ([missing_weights_note(self._defaults)] if mixed else [])

    def read(
        self,
        table: Table,
        spans: NDArray[np.int32],
        line_of: Callable[[int], int] | None = None,
    ) -> NDArray[np.float64]:
        """The weights in these spans, which are one for each row unless `line_of` is given."""

        def place(at: int) -> str:
            return f"line {line_of(at) if line_of else table.lines[at]}"

        values = _numbers.floats(table.text, spans, ord(self.mark))
        if self._name != "weight":
            values[:] = np.nan  # The kernel knows only that attribute.
        unparsed = np.isnan(values)
        if self._default is not None:
            empty = spans[:, 0] == spans[:, 1]
            values[empty], unparsed[empty] = self._default, False
        if not self._settled and self._name == "weight":
            if (
                unparsed.any()
                and b"," in table.text
                and self._settle(table, spans, unparsed, place)
            ):
                values = _numbers.floats(table.text, spans, ord(self.mark))
                unparsed = np.isnan(values)
            elif not self._started and self._delimiter == ";":
                self._doubt_points([table.cell(span) for span in spans[:1000].tolist()])
            self._started = True
            self._had_fractions = self._had_fractions or bool((values > np.floor(values)).any())
        self._had_values = self._had_values or not unparsed.all()
        if unparsed.any():
            self._read_unparsed(table, spans, values, unparsed, place)
        if self._first_empty and self._had_values:
            raise self._rules.weight_error(self._first_empty, "", "missing")
        check_weights(values, place, self._rules)
        return values

    def read_cells(
        self, table: Table, spans: NDArray[np.int32], line_of: Callable[[int], int]
    ) -> NDArray[np.float64]:
        """A dense matrix's values. They say where the edges are, so no option can ignore them."""
        rules, self._rules = self._rules, replace(self._rules, unweighted=True)
        values = self.read(table, spans, line_of)
        self._rules = rules
        check_weights(values, lambda at: f"line {line_of(at)}", rules)
        return values

    def _read_unparsed(
        self,
        table: Table,
        spans: NDArray[np.int32],
        values: NDArray[np.float64],
        unparsed: NDArray[np.bool_],
        place: Callable[[int], str],
    ) -> None:
        bare, empty = (
            _numbers.equal(table.text, spans, b"{}"),
            unparsed & (spans[:, 0] == spans[:, 1]),
        )
        values[bare | empty] = 1
        self._defaults += int(bare.sum())
        if empty.any():
            self._first_empty = self._first_empty or place(int(empty.argmax()))
        for at in np.flatnonzero(unparsed & ~bare & ~empty).tolist():
            cell = table.cell(spans[at])
            if is_attributes(cell):
                found = self._attribute.search(cell)
                if not found:
                    values[at] = 1
                    self._defaults += 1
                    continue
                cell = found[3].strip()
            values[at] = self._number(cell)
            self._had_values = True
            if math.isnan(values[at]):
                raise self._rules.weight_error(
                    place(at), cell, "missing" if is_missing(cell) else "not a number"
                )

    def _number(self, cell: str) -> float:
        cell = cell.replace("−", "-")
        if grouped := _GROUPED[self.mark].fullmatch(cell):
            cell = cell.replace(grouped[1], "")
        elif self.mark == "." and "," in cell:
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
                    f"a thousands mark. Save the numbers plainly{self._rules.way_around_weights}"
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
