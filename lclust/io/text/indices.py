"""Node numbers and declared sizes, for the formats that count their nodes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.text import _numbers
from lclust.io.text.fields import Dialect, Row, Table, first_table


def read_rows(
    table: Table, spans: NDArray[np.int32], nodes: range, line_of: Callable[[int], int]
) -> NDArray[np.int32]:
    """The rows of the nodes whose numbers stand in these spans."""
    values = _numbers.floats(table.text, spans, ord("."))
    valid = (values >= nodes.start) & (values < nodes.stop) & (values == np.floor(values))
    if not valid.all():
        at = int(valid.argmin())
        raise InputError(
            f"line {line_of(at)}: {shown(table.cell(spans[at]))} is not a node's number, "
            f"from {nodes.start} to {nodes.stop - 1} as the header declares."
        )
    return (values - nodes.start).astype(np.int32)


def size_row(head: bytes, dialect: Dialect) -> Row:
    """The first row, which declares the sizes."""
    rows = first_table(head, dialect).rows(1, 5)
    if not rows:
        raise InputError("There are no edges.")
    return rows[0]


def read_sizes(row: Row, counts: tuple[int, ...], meaning: str) -> list[int]:
    """The whole numbers of a header line, which must be one of `counts` many."""
    plain = all(cell.isascii() and cell.isdigit() and len(cell) < 100 for cell in row.cells)
    if len(row.cells) not in counts or not plain:
        raise InputError(f"line {row.line}: {shown(' '.join(row.cells))} should be {meaning}.")
    return [int(cell) for cell in row.cells]
