"""The methods that the active-set method is compared with."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from lclust.diffusion.baselines._ista import ista
from lclust.diffusion.baselines._push import push
from lclust.diffusion.goal import Goal
from lclust.diffusion.state import State


def advance_by_push(state: State, goal: Goal) -> None:
    """The push method of Andersen, Chung and Lang, in time 1/(αε).

    Each push leaves λd at its node, so the vector stays a subsolution and keeps the volume bound.
    """
    band = goal.band()
    state.ledger.note_round("push", push(state.region, band.floor, band.ceiling))


def advance_by_ista(state: State, goal: Goal) -> None:
    """The proximal gradient method for l1-regularized PageRank, in time about 1/(αρ)."""
    band = goal.band()
    state.ledger.note_round("ista", ista(state.region, band.floor, band.ceiling))


def on_demand(name: str) -> Callable[[State, Goal], None]:
    """The `advance` of a module of this package, which only its own queries import."""
    module = f"{__name__}.{name}"

    def advance(state: State, goal: Goal) -> None:
        state.ledger.load(module)
        import_module(module).advance(state, goal)

    return advance
