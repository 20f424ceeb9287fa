"""`names` and `exclude`: other labels for the nodes, and nodes to leave out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lclust.core.errors import ParameterError
from lclust.core.labels import Labels
from lclust.core.rules import Relabelling


def relabelling(
    names: Any, exclude: Any, column: str | None, encoding: str | None
) -> Callable[[Labels], Relabelling] | None:
    if names is None and exclude is None:
        return None
    raise ParameterError("Nodes cannot be renamed or left out yet.")
