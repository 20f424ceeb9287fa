"""What the user said about a file, and what a format's reader hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from lclust.core.graph import Graph
from lclust.core.rules import Rules


@dataclass(frozen=True, slots=True)
class Options:
    rules: Rules
    delimiter: str | None = None
    header: bool | None = None
    columns: str | Sequence[int | str] | None = None
    weight: str | int | None = None
    node_attribute: str | None = None
    sheet: str | None = None
    sheet_format: str | None = None
    """The format of a workbook's sheet, if the user named that of a table."""

    @property
    def given(self) -> dict[str, object]:
        """Those that were given, of the options that only some formats have."""
        names = ("delimiter", "header", "columns", "weight", "node_attribute", "sheet")
        values = {name: getattr(self, name) for name in names} | {
            "bipartite": self.rules.bipartite or None,
            "min_weight": self.rules.min_weight,
            "duplicates": "sum" if self.rules.duplicates == "sum" else None,
        }
        return {name: value for name, value in values.items() if value is not None}

    @property
    def is_for_table(self) -> bool:
        return not {"delimiter", "header", "columns", "weight", "bipartite"}.isdisjoint(self.given)


@dataclass(frozen=True, slots=True)
class Reading:
    graph: Graph
    decisions: dict[str, str] = field(default_factory=dict)
