"""One query of `cluster`: from its options to one of the ways of choosing a set, and the result."""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from time import perf_counter

import numpy as np

from lclust.clustering import alternatives, search
from lclust.clustering._short_cluster import short_cluster
from lclust.clustering.bounds import Bounds, default_max_volume, mean_degree, volume_limit
from lclust.clustering.community import default_alpha, find_community, with_companions
from lclust.clustering.ladder import Found, Outcome, sweep_step, too_small
from lclust.clustering.options import ClusterOptions
from lclust.clustering.prior import Examples, SizePrior, find_by_size
from lclust.core import parameters
from lclust.core.errors import QueryError, SeedError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.results import ClusterResult, Stats
from lclust.core.seeds import Seeds, SeedSet, lone_row, resolve_seeds
from lclust.core.wording import command, option
from lclust.diffusion import Diffusion, Goal
from lclust.diffusion.ledger import Trace
from lclust.diffusion.zero import zero_vector_advice

# The default bound on volume leaves this many times the room that a guess asks for.
_ROOM = 4


class ClusterQuery(ClusterOptions):
    def for_graph(self, graph: Graph) -> ClusterQuery:
        """The same query with its examples read, for any number of seeds on this graph."""
        if self.like is None or isinstance(self.like, Examples):
            return self
        check_graph(graph)
        return replace(self, like=Examples.of(graph, self.like))

    def run(self, graph: Graph, seeds: Seeds, trace: Trace | None = None) -> ClusterResult:
        is_plain = trace is None and self.like is None and vars(self) == vars(NO_OPTIONS)
        row = lone_row(graph, seeds) if is_plain else None
        result = None if row is None else short_cluster(graph, row)
        return result or _Run(self.for_graph(graph), graph, seeds, trace).result()


NO_OPTIONS = ClusterQuery()


class _Run:
    def __init__(
        self, query: ClusterOptions, graph: Graph, seeds: Seeds, trace: Trace | None
    ) -> None:
        self.query, self.graph, self.trace = query, graph, trace
        self.seeds: SeedSet = resolve_seeds(graph, seeds, query.skip_unknown)
        self.sources = self.seeds.rows
        self.notes = [*self.seeds.notes, *parameters.method_notes(query.method, query.solver)]
        self.prior = None if query.size is None else SizePrior.from_guess(query.size)
        if isinstance(query.like, Examples):
            self.prior = query.like.prior
            self.notes += query.like.notes
        self.bounds = self._bounds()
        self.flows = None
        if query.refine or query.refine_grow:
            from lclust.clustering.flows import Flows

            self.flows = Flows(graph, len(self.sources), self.bounds, query.refine_grow)

    def result(self) -> ClusterResult:
        query = self.query
        if query.method == EVOLVING_SETS:
            return self._evolve()
        started = perf_counter()
        is_one_vector = query.eps is not None or query.rho is not None
        if query.phi is not None:
            derived = search.acl_alpha(query.phi, self.graph.edge_count)
        elif is_one_vector:
            derived = parameters.DEFAULT_ALPHA
        else:
            size = self.prior.likely(self.bounds) if self.prior else self.bounds.min_size
            derived = default_alpha(self.graph, query.volume, size)
            self._add_companions()
        alpha = parameters.plain_alpha(query.alpha, query.lazy, derived)
        preparing = perf_counter() - started
        with Diffusion(
            self.graph,
            self.sources,
            alpha,
            query.method,
            query.solver,
            self.trace,
            self.seeds.shares,
        ) as diffusion:
            outcome = self._sweep_once(diffusion) if is_one_vector else self._search(diffusion)
            stats = diffusion.stats()
        return self._finish(outcome, alpha, stats, preparing)

    def _bounds(self) -> Bounds:
        query, graph, rows = self.query, self.graph, self.sources
        if query.max_size and len(rows) > query.max_size:
            raise SeedError(
                f"The {len(rows):,} seeds alone are more than "
                f"{option('max_size', query.max_size)}. Raise it, or give fewer seeds."
            )
        sizes = Bounds(math.inf, int(query.min_size or 1), int(query.max_size or sys.maxsize))
        if query.max_volume or query.eps or query.rho:
            bound = query.max_volume or math.inf
        else:
            size = self.prior.likely(sizes, 1) if self.prior else sizes.min_size
            guess = max(query.volume or 0, size * mean_degree(graph))
            bound = max(default_max_volume(graph), _ROOM * guess)
        limit = volume_limit(graph, sum(map(graph.degrees.item, rows)), bound)
        return Bounds(limit, sizes.min_size, sizes.max_size)

    def _add_companions(self) -> None:
        if len(self.sources) == 1:
            volume = min(self.bounds.volume, self.graph.volume / 2, self.query.volume or math.inf)
            size = round(self.prior.likely(self.bounds, 1)) if self.prior else self.bounds.max_size
            self.sources = with_companions(self.graph, self.sources[0], volume)[:size]

    def _search(self, diffusion: Diffusion) -> Outcome:
        query, bounds = self.query, self.bounds
        if query.phi is not None:
            return search.search(
                diffusion, query.phi, bounds, query.volume, self.prior, self._refined
            )
        if self.prior is None:
            outcome = find_community(diffusion, bounds, query.volume)
        else:
            outcome = find_by_size(diffusion, self.prior, bounds)
        assert outcome.found.step is not None
        # Every prefix holds all of the sources, so they may be put back in their own order.
        outcome.found.step.curve.rows[: len(self.sources)] = self.sources
        return outcome

    def _sweep_once(self, diffusion: Diffusion) -> Outcome:
        query = self.query
        goal = Goal.l1(diffusion.alpha, query.rho) if query.rho else Goal.ppr(query.eps or 0)
        if diffusion.zero_level <= goal.level + goal.gap:
            raise QueryError(zero_vector_advice(diffusion.zero_level, goal))
        step = sweep_step(diffusion, goal, self.bounds)
        if step.scale.sweep is None:
            raise too_small(diffusion, step, self.bounds)
        found = self._refined(search.choose(diffusion, step, self.bounds, query.phi))
        others = [self._refined(x) for x in alternatives.local_dips(diffusion, found, self.bounds)]
        notes = []
        if query.phi is not None and found.cut.conductance > query.phi:
            notes.append(
                f"This vector's best cut misses {option('phi', float(query.phi))}. Drop "
                f"{option('eps')} or {option('rho')} to search further. {command('profile')} "
                "shows which targets are realistic."
            )
        return Outcome(found, [step.scale], others, notes)

    def _evolve(self) -> ClusterResult:
        from lclust.clustering.evolving import evolve

        query = self.query
        assert query.phi is not None
        rows, cut, stats, notes = evolve(
            self.graph,
            self.seeds,
            query.phi,
            self.bounds.volume,
            query.random_seed or 0,
            min_size=query.min_size,
            max_size=query.max_size,
            trace=self.trace,
        )
        started = perf_counter()
        found = self._refined(Found(rows, cut))
        notes = [] if found.cut.conductance <= query.phi else notes
        return self._finish(Outcome(found, [], [], notes), None, stats, perf_counter() - started)

    def _refined(self, found: Found) -> Found:
        return found if self.flows is None else self.flows.refine(found)

    def _finish(
        self, outcome: Outcome, alpha: float | None, stats: Stats, seconds: float
    ) -> ClusterResult:
        """`seconds` were spent beside those in `stats`."""
        query, graph, labels = self.query, self.graph, self.seeds.labels
        started = perf_counter()
        found, scales, others, notes = outcome
        if query.alternative is not None:
            found, notes = alternatives.numbered(others, query.alternative), []
        rows, cut, step, unrefined = self._refined(found)
        cuts, edges = [other.cut for other in others], stats.edges_visited
        if self.flows is not None:
            edges += self.flows.edges_visited
            self.notes += self.flows.notes_on(rows)
        self.notes += notes + alternatives.extent_notes(graph, cut, cuts)
        nodes, sources = graph.labels.take(rows), labels
        if len(self.sources) > len(labels):
            count = len(self.sources)
            sources = graph.labels.take(np.array(self.sources)) if unrefined else nodes[:count]
        seconds += stats.seconds + perf_counter() - started
        return ClusterResult(
            seeds=labels,
            seed_weights=self.seeds.weights,
            alpha=alpha,
            method=query.method,
            nodes=nodes,
            rows=rows,
            certificate=None if step is None else step.certificate,
            stats=Stats(seconds, stats.rounds, edges, stats.solvers, stats.handovers),
            notes=self.notes,
            size=cut.size,
            volume=cut.volume,
            cut=cut.cut,
            conductance=cut.conductance,
            phi=query.phi,
            met=None if query.phi is None else bool(cut.conductance <= query.phi),
            whole_component=not cut.cut,
            scales=scales,
            curve=None if step is None else step.curve,
            alternatives=cuts,
            sources=sources,
            unrefined=unrefined,
        )
