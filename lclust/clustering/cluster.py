"""`cluster`: from the options to one of the ways of choosing a set."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lclust import parameters
from lclust.clustering import search
from lclust.diffusion import Diffusion, Goal
from lclust.diffusion.ledger import Trace
from lclust.diffusion.zero import zero_vector_advice
from lclust.errors import ParameterError, QueryError
from lclust.graph import Graph
from lclust.results import ClusterResult
from lclust.seeds import Seeds, resolve_seeds


@dataclass(frozen=True, kw_only=True)
class ClusterQuery:
    """The options of `cluster`, checked once for any number of seeds."""

    phi: float | None = None
    alpha: float | None = None
    lazy: bool = False
    eps: float | None = None
    rho: float | None = None
    volume: float | None = None
    max_volume: float | None = None
    refine: bool = False
    refine_grow: bool = False
    method: str = "active-set"
    solver: str = "auto"

    def __post_init__(self) -> None:
        parameters.check_phi(self.phi)
        parameters.check_alpha(self.alpha, self.lazy)
        methods = parameters.METHODS if self.rho is None else parameters.L1_METHODS
        parameters.check_method(self.method, self.solver, methods)
        scales = {"--eps": self.eps, "--rho": self.rho, "--volume": self.volume}
        for option, value in (*scales.items(), ("--max-volume", self.max_volume)):
            parameters.check_positive(option, value)
        given = [option for option, value in scales.items() if value is not None]
        if len(given) > 1:
            raise ParameterError(f"{' and '.join(given)} each set the scale: give only one.")
        if self.volume and self.max_volume and self.volume > self.max_volume:
            raise ParameterError("--volume is above --max-volume: lower one or raise the other.")

    def run(self, graph: Graph, seeds: Seeds, trace: Trace | None = None) -> ClusterResult:
        seed_rows, seed_labels = resolve_seeds(graph, seeds)
        phi = self.phi
        derived = search.acl_alpha(phi, graph.edge_count) if phi else parameters.DEFAULT_ALPHA
        alpha = parameters.plain_alpha(self.alpha, self.lazy, derived)
        notes = parameters.method_notes(self.method, self.solver)
        with Diffusion(graph, seed_rows, alpha, self.method, self.solver, trace) as diffusion:
            if self.eps is None and self.rho is None:
                found = self._search(diffusion, notes)
            else:
                found = self._sweep_once(diffusion)
            step, cut, scales = found
            rows = step.curve.rows[: cut.size]
            nodes = graph.labels.take(rows)
            stats = diffusion.stats()
        if not cut.cut:
            notes.append("No edge leaves the cluster: it is a whole component of the graph.")
        return ClusterResult(
            seeds=seed_labels,
            alpha=alpha,
            method=self.method,
            nodes=nodes,
            rows=rows,
            certificate=step.certificate,
            stats=stats,
            notes=notes,
            size=cut.size,
            volume=cut.volume,
            cut=cut.cut,
            conductance=cut.conductance,
            phi=phi,
            met=None if phi is None else bool(cut.conductance <= phi),
            whole_component=not cut.cut,
            scales=scales,
            curve=step.curve,
        )

    def _sweep_once(self, diffusion: Diffusion) -> search.Found:
        bound = self.max_volume or math.inf
        limit = search.volume_limit(diffusion.graph, diffusion.seed_volume, bound)
        if self.rho is not None:
            goal = Goal.l1(diffusion.alpha, self.rho)
        else:
            goal = Goal.ppr(self.eps or 0)
        if diffusion.zero_level <= goal.level + goal.gap:
            raise QueryError(zero_vector_advice(diffusion.zero_level, goal))
        step = search.sweep_step(diffusion, goal, limit)
        return search.Found(step, search.choose(diffusion, step, self.phi), [step.scale])

    def _search(self, diffusion: Diffusion, notes: list[str]) -> search.Found:
        graph = diffusion.graph
        bound = self.max_volume or max(search.default_max_volume(graph), 4 * (self.volume or 0))
        limit = search.volume_limit(graph, diffusion.seed_volume, bound)
        scale = search.first_scale(diffusion.seed_volume, min(self.volume or 0, limit))
        found = search.search(diffusion, self.phi or 0.3, scale, limit)
        if self.phi and found.cut.conductance > self.phi:
            notes.append(search.miss_note(found, self.phi, limit, graph))
        return found


def cluster(
    graph: Graph,
    seeds: Seeds,
    *,
    phi: float | None = None,
    alpha: float | None = None,
    lazy: bool = False,
    eps: float | None = None,
    rho: float | None = None,
    volume: float | None = None,
    max_volume: float | None = None,
    refine: bool = False,
    refine_grow: bool = False,
    method: str = "active-set",
    solver: str = "auto",
    trace: Trace | None = None,
) -> ClusterResult:
    """A set of low conductance that holds one seed or a list of seeds.

    With `phi`, the search doubles its volume scale, from `volume` if given, until a sweep meets
    that conductance or passes `max_volume`. With `eps` or `rho` it sweeps that one vector.

    >>> from lclust import Graph
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> sorted(cluster(triangles, 1, phi=0.2).nodes)
    [1, 2, 3]
    """
    query = ClusterQuery(
        phi=phi,
        alpha=alpha,
        lazy=lazy,
        eps=eps,
        rho=rho,
        volume=volume,
        max_volume=max_volume,
        refine=refine,
        refine_grow=refine_grow,
        method=method,
        solver=solver,
    )
    return query.run(graph, seeds, trace)
