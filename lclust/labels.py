"""The names of a graph's nodes, and the way from a name to its row."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Label: TypeAlias = Hashable


class Labels(ABC):
    """Labels come out as ints when all are plain integers below 2^53, and otherwise as given."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        """The labels of these rows."""

    @abstractmethod
    def find(self, label: Label) -> int | None:
        """The row of a label, or None. `5` and `"5"` name the same node."""

    @abstractmethod
    def near(self, label: Label) -> list[Label]:
        """A few labels that resemble one which `find` does not know."""


class RangeLabels(Labels):
    """Consecutive integers."""

    def __init__(self, count: int, first: int = 0) -> None:
        self.count = count
        self.first = first

    def __len__(self) -> int:
        return self.count

    def take(self, rows: NDArray[np.integer[Any]]) -> list[Label]:
        return list((rows.astype(np.int64) + self.first).tolist())

    def find(self, label: Label) -> int | None:
        text = str(label)
        if not text.isdecimal():
            return None
        row = int(text) - self.first
        return row if 0 <= row < self.count else None

    def near(self, label: Label) -> list[Label]:
        return [self.first, self.first + self.count - 1]
