"""What to say when ε or ρ is too coarse for the graph: they are absolute, and degrees are not."""

from __future__ import annotations

from lclust.core.graph import Graph
from lclust.core.wording import option
from lclust.diffusion.goal import Goal

# With a mean weight this large, a level acts as one that is most of an order coarser.
_HEAVY = 5


def mean_weight(graph: Graph) -> float:
    return graph.volume / len(graph.indices)


def spreading_level(zero_level: float) -> float:
    """An ε or ρ at which mass spreads a little, given the greatest s/d."""
    return float(f"{zero_level / 10:.1g}")


def zero_vector_advice(zero_level: float, goal: Goal) -> str:
    name, given = ("eps", goal.eps) if goal.xi is None else ("rho", goal.level)
    return (
        f"The vector is zero: at {option(name, given)} no seed holds enough mass for its degree. "
        f"Use {option(name, spreading_level(zero_level))} or less."
    )


def heavy_weights_advice(graph: Graph, rho: float, zero_level: float) -> list[str]:
    """A note if `rho`, which suits weights near 1, is coarse for this graph's."""
    unit = mean_weight(graph)
    if unit < _HEAVY:
        return []
    suited = min(float(f"{rho / unit:.0e}"), spreading_level(zero_level))
    return [
        f"The mean edge weight is {unit:.3g}, so the default rho {rho:g} acts as {rho * unit:.2g} "
        f"does without weights. {option('rho', suited)} suits these weights."
    ]
