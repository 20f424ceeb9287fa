"""What the user said about a graph's source, and what a format's reader hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.rules import Rules
from lclust.core.wording import option
from lclust.io.tables.columns import parse_columns
from lclust.io.text.fields import parse_delimiter
from lclust.io.text.text import check_encoding


@dataclass(frozen=True, slots=True)
class Options:
    rules: Rules
    input_format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: str | Sequence[int | str] | None = None
    weight: str | int | None = None
    """The column or attribute of the edges' values: weights, or with `rules.distance` distances."""
    node_attribute: str | None = None
    sheet: str | None = None
    sheet_format: str | None = None
    """The format of a workbook's sheet, if the user named that of a table."""
    typed_columns: frozenset[int] = frozenset()
    """The columns of a workbook that hold fractions as numbers, which are spelled with a point."""

    @staticmethod
    def of(
        *,
        input_format: str | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        header: bool | None = None,
        columns: str | Sequence[int | str] | None = None,
        weight: str | int | None = None,
        distance: str | int | None = None,
        node_attribute: str | None = None,
        sheet: str | None = None,
        names: Any = None,
        exclude: Any = None,
        **flags: Any,
    ) -> Options:
        """The checked keywords of `read_graph` or `Graph.from_…`. `flags` go to `Rules`."""
        encoding = check_encoding(encoding)
        is_distance = distance is not None and distance is not False
        relabel = None
        if names is not None or exclude is not None:
            from lclust.io.tables.names import Relabel  # It reads files, whose readers need this.

            relabel = Relabel(names, exclude, node_attribute, encoding, flags.get("bipartite"))
        rules = Rules(distance=is_distance, relabel=relabel, **flags)
        columns = None if columns is None else parse_columns(columns)
        ways = {
            "weight": weight is not None,
            "distance": is_distance,
            "unweighted": not rules.needs_weights,
        }
        if len(given := [option(way) for way, is_given in ways.items() if is_given]) > 1:
            raise ParameterError(f"Give {given[0]} or {given[1]}, not both.")
        weight = distance if is_distance and distance is not True else weight
        if weight is not None and len(columns or ()) == 3:
            raise ParameterError(
                f"{given[0]} and {option('columns')} both name the weight. Name it once."
            )
        delimiter = None if delimiter is None else parse_delimiter(delimiter)
        node_attribute = node_attribute if names is None else None
        return Options(
            rules, input_format, encoding, delimiter, header, columns, weight, node_attribute, sheet
        )

    @property
    def given(self) -> dict[str, object]:
        """Those that were given, of the options that only some formats have."""
        names = ("delimiter", "header", "columns", "node_attribute", "sheet")
        rules = self.rules
        values = {name: getattr(self, name) for name in names} | {
            "weight": None if rules.distance else self.weight,
            "distance": rules.distance or None,
            "bipartite": rules.bipartite or None,
            "min_weight": rules.min_weight,
            "duplicates": "sum" if rules.duplicates == "sum" else None,
            "skip_incomplete": rules.skip_incomplete or None,
        }
        return {name: value for name, value in values.items() if value is not None}

    @property
    def weight_keyword(self) -> str:
        return "distance" if self.rules.distance else "weight"

    @property
    def is_for_table(self) -> bool:
        return not {"delimiter", "header", "columns", "weight", "bipartite"}.isdisjoint(self.given)


@dataclass(frozen=True, slots=True)
class Reading:
    graph: Graph
    decisions: dict[str, str] = field(default_factory=dict)
