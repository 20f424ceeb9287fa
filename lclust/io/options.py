"""What the user said about a file, and what a format's reader hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from lclust.building.rules import Rules
from lclust.graph import Graph


@dataclass(frozen=True, slots=True)
class Options:
    rules: Rules
    delimiter: str | None = None
    header: bool | None = None
    columns: str | Sequence[int | str] | None = None

    @property
    def for_tables(self) -> list[str]:
        """Those of the options given that only a table has."""
        given = {"--delimiter": self.delimiter, "--header": self.header, "--columns": self.columns}
        return [name for name, value in given.items() if value is not None]


@dataclass(frozen=True, slots=True)
class Reading:
    graph: Graph
    decisions: dict[str, str] = field(default_factory=dict)
