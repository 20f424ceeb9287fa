"""What the cells of a sample look like."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from lclust.io.text.fields import Row

_NUMBER = re.compile(
    r"[-+−]?((\d[\d.,'’\s]{0,60}|[.,]\d{1,60})([ed][-+]?\d{1,9})?|inf|infinity|nan)",
    re.IGNORECASE,
)
_DATE = re.compile(r"(\d{4}|\d\d?)([-/.])\d\d?\2(\d{4}|\d\d?)(T|\s|$)")
_FRACTION = re.compile(r"-?\d{1,20}[.,]0{0,20}[1-9]\d*")
_MISSING = frozenset(["", "na", "n/a", "#n/a", "<na>", "null", "none", "nan", "-", "?", "\\n"])


class Word(str):
    """A cell that its source types as text, however much it looks like a number."""

    __slots__ = ()


def spelled(value: Any) -> str:
    """A typed value as a cell of text. A null is empty, and a whole number has no point."""
    if isinstance(value, str | dict):
        return Word(value)
    if is_null(value):
        return ""
    if isinstance(value, bytes):
        return Word(value.decode(errors="backslashreplace"))
    is_whole = isinstance(value, float | Decimal) and abs(float(value)) < 2**53 and not value % 1
    return str(int(value) if is_whole else value)


def quoted_cell(value: Any) -> str:
    """A typed value as a cell between tabs."""
    if type(value) is float and abs(value) < 2**53:  # Most cells of a workbook.
        return repr(value).removesuffix(".0") if value else "0"
    text = spelled(value).strip()
    return '"{}"'.format(text.replace('"', '""')) if re.search('["\t\r\n]', text) else text


def is_null(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value.
        return True
    except ValueError:  # an array
        return False


def is_number(cell: str) -> bool:
    if type(cell) is Word:
        return False
    if cell.isdigit():
        return True
    if not _NUMBER.fullmatch(cell) or cell.endswith(","):
        return False
    # Marks that repeat must group thousands, which those of a date or an address do not.
    groups = re.split(r"[.,'’\s]", cell)
    return all(len(group) == 3 for group in groups[1 : None if " " in cell[-4:] else -1])


def is_integer(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 19


def is_attributes(cell: str) -> bool:
    is_dict = cell == "{}" or (cell[:2] in ("{'", '{"') and cell.endswith("}"))
    return is_dict and type(cell) is not Word


def are_dates(cells: Iterable[str]) -> bool:
    return all(map(_DATE.match, cells))


def are_fractions(cells: Sequence[str]) -> bool:
    found = [_FRACTION.fullmatch(cell) for cell in cells]
    return all(map(is_number, cells)) and 2 * sum(map(bool, found)) > len(cells)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def column(rows: Iterable[Row], at: int) -> list[str]:
    return [row.cells[at] if at < len(row.cells) else "" for row in rows]


def numeric_share(cells: Iterable[str]) -> float:
    """The share of numbers among the cells that are filled."""
    found = [is_number(cell) or is_attributes(cell) for cell in cells if not _is_blank(cell)]
    return sum(found) / len(found) if found else 0.0


def _is_blank(cell: str) -> bool:
    return is_missing(cell) and not is_number(cell)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells; of equally common ones, the earliest that can be an edge."""
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (width > 1, counts[width]), default=0)


def counts_up(cells: Sequence[str]) -> bool:
    """Whether these are row numbers, from 0 or from 1."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, first)) for first in (0, 1))


def are_alike(first: list[str], second: list[str]) -> bool:
    """Whether two columns share many of their values."""
    return len(set(first) & set(second)) > max(2, len({*first, *second}) // 4)


def overlap(rows: Sequence[Row], first: int, second: int) -> bool:
    """Whether two columns share a value, as the two ends of edges nearly always do."""
    return bool(set(column(rows, first)).intersection(column(rows, second)) - {""})
