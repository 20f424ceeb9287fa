"""CDPR, of Martínez-Rubio, Wirth and Pokutta (COLT 2023): conjugate directions, a node at a time.

It ends at the minimizer, in time |S|³ + |S|·vol(S) and memory |S|² for a support S.
"""

from __future__ import annotations

import math

import numpy as np

from lclust.core.errors import QueryError
from lclust.core.wording import option
from lclust.diffusion import active_set
from lclust.diffusion._certificate import measure
from lclust.diffusion._region import Region
from lclust.diffusion.baselines._cdpr import Directions
from lclust.diffusion.goal import Goal
from lclust.diffusion.ledger import Ledger
from lclust.diffusion.state import State

MEMORY_LIMIT = 2**30
"""Bytes for the directions: 4k(k + 1) for k nodes."""
# Reaching the limit takes minutes. So at this many nodes, a second's work at most, the default
# method finds out how large the support will be.
_FORECAST_AT = 2048
# A step of iterative refinement gains almost all digits, so more than a few gain nothing.
_REFINEMENTS = 3


def advance(state: State, goal: Goal) -> None:
    region = state.region
    region.assign(np.zeros(0))
    band = goal.band(measure(region).rounding)
    directions = Directions(region)
    most = (math.isqrt(1 + MEMORY_LIMIT) - 1) // 2
    room = min(_FORECAST_AT, most)
    while not directions.grow(band.aim, band.ceiling, room):
        size = max(room + 1, _final_size(region, goal))
        if size > most:
            raise _too_large(size, most)
        room = min(2 * size, most)
    state.ledger.note_round("cdpr", directions.count)
    for _ in range(_REFINEMENTS):
        found = measure(region)
        if goal.band(found.rounding).miss(found) <= 0:
            return
        directions.refine(band.aim)
        state.ledger.note_round("cdpr-finish", 1)


def _final_size(region: Region, goal: Goal) -> int:
    """The final support's size, found by the default method. The vector is put back."""
    values = region.values()
    active_set.advance(State(region, Ledger(region, None), "auto"), goal)
    size, _ = region.support_figures()
    region.assign(values)
    measure(region)
    return size


def _too_large(size: int, most: int) -> QueryError:
    return QueryError(
        f"{option('method', 'cdpr')} keeps a dense direction for each node of the support, and "
        f"may take {MEMORY_LIMIT / 2**30:g} GiB for them, which holds {most:,} nodes. This support "
        f"has about {size:,}. Use a larger {option('rho')}, or the default method."
    )
