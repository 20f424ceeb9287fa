"""No search over scales: the sweep of the one vector that the user names by its ε or ρ."""

from __future__ import annotations

from dataclasses import dataclass

from lclust.clustering.alternatives import local_dips
from lclust.clustering.flows import Flow
from lclust.clustering.searches.base import Problem, Search, SearchResult
from lclust.clustering.searches.nibble import acl_alpha
from lclust.clustering.searches.target import Target
from lclust.clustering.sweep import prefix, sweep_vector, too_small
from lclust.core.errors import QueryError
from lclust.core.parameters import DEFAULT_ALPHA
from lclust.core.wording import command, option
from lclust.diffusion import Goal
from lclust.diffusion.goal import zero_vector_advice


@dataclass(frozen=True)
class OneVector(Search):
    eps: float | None
    rho: float | None
    phi: float | None
    flow: Flow | None = None

    def run(self, problem: Problem) -> SearchResult:
        bounds, phi, sources = problem.bounds, self.phi, problem.seeds.rows
        alpha = DEFAULT_ALPHA if phi is None else acl_alpha(phi, problem.graph.edge_count)
        with problem.diffusion(sources, alpha) as diffusion:
            goal = Goal.l1(diffusion.alpha, self.rho) if self.rho else Goal.ppr(self.eps or 0)
            if diffusion.zero_level <= goal.level + goal.gap:
                raise QueryError(zero_vector_advice(diffusion.zero_level, goal))
            sweep = sweep_vector(diffusion, goal, bounds)
            if sweep.scale.sweep is None:
                raise too_small(diffusion, sweep, bounds)
            found = prefix(sweep, sweep.scale.sweep)
            if phi is not None:
                found = Target(phi).best_prefix(diffusion, sweep, bounds)
            found = problem.refine(found, self.flow)
            others = [problem.refine(x, self.flow) for x in local_dips(diffusion, found, bounds)]
        notes = []
        if phi is not None and found.cut.conductance > phi:
            notes.append(
                f"This vector's best cut misses {option('phi', float(phi))}. Drop "
                f"{option('eps')} or {option('rho')} to search further. {command('profile')} "
                "shows which targets are realistic."
            )
        return SearchResult(found, sources, diffusion.alpha, [sweep.scale], others, notes)
