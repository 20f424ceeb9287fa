"""The edges in a data frame of pandas, Polars or Arrow, or in a dict of columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from numbers import Number
from typing import Any

import numpy as np

from lclust.core.errors import InputError
from lclust.core.wording import option
from lclust.io.tables.columns import (
    Content,
    are_sure_ends,
    are_times,
    choose_columns,
    direction_columns,
    find_column,
    given_columns,
    named_ends,
    names_nodes,
    weight_rank,
)
from lclust.io.tables.doubts import is_table_of_bits
from lclust.io.tables.edges import Edges, are_whole

_SAMPLE = 400


class Frame:
    """Named columns, fetched when they are needed. Those of a pandas index come last."""

    def __init__(self, frame: Any) -> None:
        keys = list(getattr(frame, "column_names", getattr(frame, "columns", frame)))
        self.names = [str(key) for key in keys]
        self.index: list[int] = []
        self._fetch: list[Callable[[], Any]]
        if hasattr(frame, "iloc"):
            self._fetch = [
                partial(frame.iloc.__getitem__, (slice(None), at)) for at in range(len(keys))
            ]
            levels = frame.index.names
            for level, name in enumerate(levels):
                if name is not None or (len(levels) > 1 and len(keys) < 2):
                    self.index.append(len(self.names))
                    self.names.append(f"level_{level}" if name is None else str(name))
                    self._fetch.append(partial(frame.index.get_level_values, level))
        else:
            places = range(len(keys)) if hasattr(frame, "column_names") else keys
            self._fetch = [partial(frame.__getitem__, place) for place in places]
        self.column = cache(self._column)

    def _column(self, at: int) -> Any:
        values = self._fetch[at]()
        # Arrow hands NumPy a null in a dictionary column as one of the categories.
        if hasattr(values, "to_pylist") and values.null_count:
            return values.to_pylist()
        return values if isinstance(values, list) else np.asarray(values)

    def edges(
        self, columns: str | Sequence[int | str] | None, weight: str | int | None, weighted: bool
    ) -> Edges:
        names, notes = self.names, list[str]()
        if len(names) < 2:
            raise InputError("A table of edges needs two columns for their ends.")
        place = None if weight is None else find_column("weight", weight, names, len(names))
        if columns is not None:
            chosen = given_columns(columns, place, names, len(names))
        else:
            chosen = self._guess(place, weighted, notes)
        headings = [names[at] for at in chosen[:2]]
        is_guess = columns is None and not are_sure_ends(*headings)
        if is_guess and is_table_of_bits(list(map(self._sample, range(len(names)))), chosen[:2]):
            raise InputError(
                "It is a table of 0 and 1, with no columns of ends. List its edges one to a row, "
                f"or name the ends with {option('columns')}."
            )
        directed = any(
            not set(cells).isdisjoint(map(str, self.column(at)))
            for at, cells in direction_columns(names).items()
            if at not in chosen
        )
        edges = Edges(
            self.column(chosen[0]), self.column(chosen[1]), notes=notes, directed=directed
        )
        edges.headings = () if "".join(headings).isdigit() else headings
        edges.guessed_among = len(names) if is_guess else 0
        if len(chosen) > 2:
            edges.weights, edges.weight_name = self.column(chosen[2]), names[chosen[2]]
        return edges

    def _guess(self, weight: int | None, weighted: bool, notes: list[str]) -> list[int]:
        order = [at for at in range(len(self.names)) if at not in self.index]
        if self._index_holds_ends(order):
            order = self.index + order
        else:
            order += [at for at in self.index if at == weight or weight_rank(self.names[at]) == 0]
        chosen = choose_columns(
            [self.names[at] for at in order],
            lambda at: self._content(order[at]),
            notes,
            None if weight is None else order.index(weight),
            guess_weight=weighted,
        )
        return [order[at] for at in chosen]

    def _index_holds_ends(self, others: list[int]) -> bool:
        """It does after `groupby` or `set_index`, but not if it only names the rows."""
        if not self.index or named_ends([self.names[at] for at in others]):
            return False
        plain = [at for at in others if weight_rank(self.names[at]) is None]
        if len(self.index) > 1 or len(plain) < 2 or named_ends(self.names):
            return True
        keys, first, second = (set(map(str, self.column(at))) for at in self.index + plain[:2])
        if len(keys) == len(self.column(self.index[0])):
            return not keys.isdisjoint(first) and first.isdisjoint(second)
        return names_nodes(self.names[self.index[0]]) or len(keys & first) > len(first & second)

    def _sample(self, at: int) -> set[str]:
        return set(map(str, self.column(at)[:_SAMPLE]))

    def _content(self, at: int) -> Content:
        values = self.column(at)
        if isinstance(values, list):
            filled = [value for value in values if value is not None]
            if not filled or hasattr(filled[0], "isoformat"):
                return Content.NO_LABELS
            if type(filled[0]) is bool or not all(isinstance(own, Number) for own in filled[:100]):
                return Content.TEXT
            values = np.asarray([np.nan if value is None else value for value in values])
        if values.dtype.kind == "O" and all(isinstance(value, Number) for value in values[:100]):
            return Content.NUMBERS
        if values.dtype.kind not in "iuf" or not len(values):
            return Content.NO_LABELS if values.dtype.kind in "Mm" else Content.TEXT
        if len(values) > 2 and values[0] in (0, 1) and np.all(np.diff(values) == 1):
            return Content.ROW_NUMBERS
        numbers = Content.NUMBERS if are_whole(values) else Content.FRACTIONS
        sample = values[:: len(values) // _SAMPLE + 1].tolist()
        return numbers | Content.TIMES if are_times(sample) else numbers
