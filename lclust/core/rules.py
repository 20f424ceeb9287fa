"""What edges mean, whatever they are read from: the rules and the limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import InputError, ParameterError
from lclust.core.labels import Labels
from lclust.core.wording import counted, option, shown

MAX_NODES = 2**31 - 1
MAX_LABEL_BYTES = 2**16
_FREE_NODES = 10**7
_NODES_AN_ENTRY = 10


class Listing(Enum):
    """What a source says of its pairs of nodes. If directions are ignored, only notes differ."""

    EDGES = auto()
    """It says nothing of direction."""
    UNDIRECTED = auto()
    """It says that every edge leads both ways."""
    ARCS = auto()
    """It says that it is directed."""
    MATRIX = auto()
    """It is directed unless it is symmetric."""
    BOTH_ENDS = auto()
    """Each edge should stand once at each of its ends."""


class Relabelling(NamedTuple):
    labels: Labels
    rows: NDArray[np.int32]
    """The new row of each old one, or -1 for a node that is left out."""
    notes: list[str]


@dataclass(frozen=True, slots=True)
class Rules:
    unweighted: bool = False
    duplicates: str = "max"
    min_weight: float | None = None
    bipartite: bool = False
    directed: bool = False
    distance: bool = False
    """The values that come with the edges are distances, which building turns into weights."""
    skip_incomplete: bool = False
    relabel: Callable[[Labels], Relabelling] | None = None
    """Renames the nodes and leaves some out, before the edges are assembled."""

    def __post_init__(self) -> None:
        if self.duplicates not in ("max", "sum"):
            raise ParameterError(f"{option('duplicates')} is max or sum, not {self.duplicates!r}.")
        least: object = self.min_weight
        if least is not None and not (isinstance(least, Real) and 0 <= float(least) < math.inf):
            raise ParameterError(f"{option('min_weight')} is a number from 0 up, not {least!r}.")
        if self.distance and self.duplicates == "sum":
            raise ParameterError(
                f"{option('duplicates', 'sum')} cannot be used with {option('distance')}: "
                "a repeated edge keeps its shortest distance."
            )

    @property
    def needs_weights(self) -> bool:
        """A threshold needs them even if the edges that pass it will be unweighted."""
        return not self.unweighted or self.min_weight is not None

    @property
    def way_around_weights(self) -> str:
        """The end of a sentence of advice on weights that cannot be used."""
        if self.min_weight is not None or self.unweighted or self.distance:
            return "."
        return f", or ignore weights with {option('unweighted', True)}."

    def weight_error(self, place: str, value: object, fault: str) -> InputError:
        advice = "Mend it"
        if fault == "negative" and not self.distance:
            advice += f", drop such edges with {option('min_weight', 0)}"
        weight = "the distance" if self.distance else "the weight"
        weight += "" if value == "" else f" {shown(value)}"
        return InputError(f"{place}: {weight} is {fault}. {advice}{self.way_around_weights}")


def check_declared_size(nodes: int, entries: int) -> None:
    """Refuse a size that would fill the memory with nodes that nothing mentions."""
    if nodes > MAX_NODES:
        raise InputError(f"{nodes:,} nodes are declared, and the limit is {MAX_NODES:,}.")
    if nodes > _FREE_NODES + _NODES_AN_ENTRY * entries:
        raise InputError(
            f"{nodes:,} nodes are declared for only {counted(entries, 'entry', 'entries')}. "
            "Mend the size, or save the edges as an edge list."
        )
