"""`ppr` and `l1`: the two vectors."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

from lclust.api._short_ppr import ShortPpr
from lclust.clustering.sweep import best_cut
from lclust.core import parameters
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph, graph_key
from lclust.core.results import L1Result, PprResult
from lclust.core.seeds import Seeds, SeedSet, resolve_seeds
from lclust.core.wording import option
from lclust.diffusion import Certified, Diffusion, Goal
from lclust.diffusion._entries import entries
from lclust.diffusion.certificate import objective
from lclust.diffusion.directed import DirectedDiffusion
from lclust.diffusion.goal import DefaultLevel, heavy_weights_advice, zero_vector_advice
from lclust.diffusion.ledger import Trace
from lclust.diffusion.ranking import DEFAULT_TOP, Ranking, only_seeds_advice
from lclust.diffusion.run import short_plan
from lclust.diffusion.total_error import meet_tolerance

DEFAULT_RHO = DefaultLevel(1e-4)


@dataclass(frozen=True, kw_only=True)
class _VectorQuery:
    alpha: float | None = None
    lazy: bool = False
    method: str = "active-set"
    solver: str = "auto"
    top: int | None = None
    exclude_seeds: bool = False
    skip_unknown: bool = False

    def _check(self, methods: tuple[str, ...]) -> None:
        parameters.check_alpha(self.alpha, self.lazy)
        parameters.check_method(self.method, self.solver, methods)
        parameters.check_counts(self, "top")

    def for_graph(self, graph: Graph) -> Self:
        """Refuse a graph of a kind that this query cannot run on, and return the query."""
        check_graph(graph)
        return self

    def _start(self, graph: Graph, chosen: SeedSet, trace: Trace | None) -> Diffusion:
        alpha = parameters.plain_alpha(self.alpha, self.lazy)
        kind, method = (DirectedDiffusion, "push") if graph.directed else (Diffusion, self.method)
        return kind(graph, chosen.rows, alpha, method, self.solver, trace, chosen.shares)

    def _fields(
        self, diffusion: Diffusion, chosen: SeedSet, vector: Certified, goal: Goal
    ) -> dict[str, Any]:
        """The fields common to `PprResult` and `L1Result`."""
        graph, figures = diffusion.graph, vector.figures
        skipped = len(chosen.rows) if self.exclude_seeds else 0
        rows, p, degrees = entries(diffusion.region, self.top or graph.node_count, skipped)
        notes = chosen.notes + parameters.method_notes(self.method, self.solver)
        if not figures.size:
            notes.append(zero_vector_advice(diffusion.zero_level, goal))
        elif not len(rows):
            notes.append(only_seeds_advice(diffusion, goal))
        return {
            "seeds": chosen.labels,
            "seed_weights": chosen.weights,
            "mass": figures.mass,
            "alpha": diffusion.alpha,
            "method": diffusion.method,
            "nodes": graph.labels.take(rows),
            "rows": rows,
            "p": p,
            "degrees": degrees,
            "support_volume": figures.volume,
            "sweep": best_cut(diffusion) if figures.size and not graph.directed else None,
            "node_count": graph.node_count,
            "certificate": vector.certificate,
            "notes": notes,
            "stats": diffusion.stats(),
            "_graph_key": graph_key(graph),
        }


@dataclass(frozen=True, kw_only=True)
class PprQuery(_VectorQuery):
    """The options of `ppr`, checked once for any number of seeds."""

    eps: float | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        self._check(parameters.METHODS)
        parameters.check_positive("eps", self.eps)
        parameters.check_positive("tolerance", self.tolerance)
        if self.tolerance is None:
            return
        if self.eps is not None:
            raise ParameterError(
                f"{option('eps')} and {option('tolerance')} each set the accuracy. Give one."
            )
        if self.tolerance >= 1:
            raise ParameterError(
                f"{option('tolerance')} is a share of the PageRank, so it must be below 1, "
                f"not {self.tolerance!r}."
            )

    def for_graph(self, graph: Graph) -> Self:
        check_graph(graph, allow_directed=True)
        if graph.directed and self.method != "push":
            for name, default in ("method", "active-set"), ("solver", "auto"):
                if (value := getattr(self, name)) != default:
                    check_graph(graph, needed_by=option(name, value))
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_short"}

    @cached_property
    def _short(self) -> ShortPpr | None:
        """The compiled path, if these options allow it."""
        is_plain = (self.method, self.solver, self.exclude_seeds) == ("active-set", "auto", False)
        if self.eps is None or not is_plain:
            return None
        goal = Goal.ppr(float(self.eps))
        plan = short_plan(parameters.plain_alpha(self.alpha, self.lazy), goal, self.top)
        # A walk is at most 1/α steps long. Where it may pass this, the work could be in vain.
        return ShortPpr(plan, goal, self._leading) if plan.alpha * plan.trusted >= 1 else None

    @property
    def _leading(self) -> int:
        return self.top or DEFAULT_TOP

    def run(self, graph: Graph, seeds: Seeds, trace: Trace | None = None) -> PprResult:
        short = self._short if trace is None else None
        result = short and short.run(graph, seeds)
        return result or self._run_in_general(graph, seeds, trace)

    def _run_in_general(self, graph: Graph, seeds: Seeds, trace: Trace | None) -> PprResult:
        chosen = resolve_seeds(graph, seeds, self.skip_unknown, allow_directed=True)
        if graph.directed:
            self.for_graph(graph)
        with self._start(graph, chosen, trace) as diffusion:
            ranking = Ranking(diffusion, self._leading, self.exclude_seeds)
            if self.eps is not None:
                goal = Goal.ppr(float(self.eps))
                vector = diffusion.advance(goal)
            elif self.tolerance is not None:
                vector, goal = meet_tolerance(diffusion, float(self.tolerance))
            else:
                vector, goal, notes = ranking.settle()
            fields = self._fields(diffusion, chosen, vector, goal)
            if self.eps or self.tolerance:
                given = "eps" if self.eps else "tolerance"
                notes = ranking.notes(vector, goal, fields["rows"], given)
        fields["notes"] += notes
        return PprResult(eps=goal.eps, directed=graph.directed, **fields)


@lru_cache(maxsize=64, typed=True)
def _ppr_query(*values: Any) -> PprQuery:
    """A cached `PprQuery`, since checking the options takes longer than a short query."""
    names = (field.name for field in dataclasses.fields(PprQuery))
    return PprQuery(**dict(zip(names, values, strict=True)))


@dataclass(frozen=True, kw_only=True)
class L1Query(_VectorQuery):
    """The options of `l1`, checked once for any number of seeds."""

    rho: float = DEFAULT_RHO
    xi: float | None = None
    exact: bool = False

    def __post_init__(self) -> None:
        self._check(parameters.L1_METHODS)
        parameters.check_positive("rho", self.rho, required=True)
        parameters.check_positive("xi", self.xi)
        if self.exact and self.xi is not None:
            raise ParameterError(
                f"{option('exact', True)} leaves no tolerance to set: drop it or {option('xi')}."
            )
        if self.exact:
            parameters.check_exact(self.method)

    def run(self, graph: Graph, seeds: Seeds, trace: Trace | None = None) -> L1Result:
        chosen = resolve_seeds(graph, seeds, self.skip_unknown)
        is_default = isinstance(self.rho, DefaultLevel)
        rho, notes = DEFAULT_RHO.for_graph(graph, "rho") if is_default else (float(self.rho), [])
        with self._start(graph, chosen, trace) as diffusion:
            goal = Goal.l1(diffusion.alpha, rho, 0.0 if self.exact else self.xi)
            vector = diffusion.advance(goal)
            fields = self._fields(diffusion, chosen, vector, goal)
        fields["notes"] += notes
        if rho == DEFAULT_RHO:
            fields["notes"] += heavy_weights_advice(graph, rho, diffusion.zero_level)
        value = objective(vector.figures, rho, diffusion.alpha)
        return L1Result(rho=rho, xi=goal.xi or 0.0, objective=value, **fields)


def ppr(
    graph: Graph,
    seeds: Seeds,
    *,
    alpha: float | None = None,
    lazy: bool = False,
    eps: float | None = None,
    tolerance: float | None = None,
    method: str = "active-set",
    solver: str = "auto",
    top: int | None = None,
    exclude_seeds: bool = False,
    skip_unknown: bool = False,
    trace: Trace | None = None,
) -> PprResult:
    """An approximate personalized PageRank vector p.

    With pr = αs + (1 − α)AD⁻¹pr, it holds that p ≤ pr ≤ p + εd at every node, and the support has
    volume at most 2/ε. Without `eps` or `tolerance`, ε falls from 1e-4 until the leading entries
    are sure of their ranks, up to ties within 1%. Where a proof would take too much work, the
    result's `notes` say what is sure.

    On a directed graph the walk follows the edges, and returns from a dead end to the seeds, as in
    NetworkX. Then p ≤ pr still holds, but only the total error 1 − Σp is bounded.

    Parameters
    ----------
    graph : Graph
        The graph. Only the part that the vector reaches is read.
    seeds : label, list of labels, or mapping from label to weight
        Where the walk restarts. Weights are scaled to sum to 1, and a weight of 0 is no seed.
    alpha : float, optional
        The teleport probability, 0.1 by default. NetworkX's `alpha` is 1 minus this.
    lazy : bool
        Read `alpha` as the lazy walk's.
    eps : float, optional
        The error allowed for each unit of degree. It is absolute, and never changed. On a directed
        graph, the residue that a node may keep for each of its outgoing edges.
    tolerance : float, optional
        In place of `eps`: the most that the total error 1 − Σp may be.
    method : {"active-set", "reference", "push"}
        The algorithm. All keep the same promises. A directed graph gets push.
    solver : {"auto", "amg", "cg", "direct", "approx-chol"}
        The linear solver.
    top : int, optional
        Keep this many of the largest entries, and settle their ranking in place of the first 20.
    exclude_seeds : bool
        List only the other nodes. `top` counts those, and it is their ranking that is settled.
    skip_unknown : bool
        Leave out the seeds that the graph lacks or that have no edges, with a note.
    trace : callable, optional
        Called with a `Round` after each round.

    Returns
    -------
    PprResult
        The entries by falling value, with the ε that was reached and the certificate.

    Raises
    ------
    SeedError
        If a seed is unknown or has no edges, or a weight is negative or not finite.
    ParameterError
        If an option is out of range or conflicts with another.
    QueryError
        If double precision cannot certify the accuracy. The message gives a value that works.

    References
    ----------
    Andersen, Chung and Lang, "Local graph partitioning using PageRank vectors", FOCS 2006.

    Examples
    --------
    >>> from lclust import Graph
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> ppr(path, 1, alpha=0.5).nodes
    [1, 2, 3, 4]
    >>> ppr(path, {1: 1, 4: 9}, alpha=0.5, tolerance=1e-9).p.round(3).tolist()
    [0.522, 0.289, 0.111, 0.078]
    """
    options = alpha, lazy, method, solver, top, exclude_seeds, skip_unknown, eps, tolerance
    try:
        query = _ppr_query(*options)
    except TypeError:  # A value has no hash.
        query = _ppr_query.__wrapped__(*options)
    return query.run(graph, seeds, trace)


def l1(
    graph: Graph,
    seeds: Seeds,
    *,
    alpha: float | None = None,
    lazy: bool = False,
    rho: float = DEFAULT_RHO,
    xi: float | None = None,
    exact: bool = False,
    method: str = "active-set",
    solver: str = "auto",
    top: int | None = None,
    exclude_seeds: bool = False,
    skip_unknown: bool = False,
    trace: Trace | None = None,
) -> L1Result:
    """The l1-regularized PageRank vector p = Dx.

    ψ(x) = ½xᵀLx − αsᵀx + αρ‖Dx‖₁, with L = D − (1 − α)A, is within ξ of its least value, and the
    support lies inside the minimizer's, whose volume is at most 1/ρ.

    Parameters
    ----------
    graph, seeds, alpha, lazy
        As for `ppr`.
    rho : float
        The weight of the penalty. It is absolute: when the default is coarse for the graph's
        weights, a note gives one that suits them. Below a mean weight of 1e-6 the default is
        divided by that mean, with a note.
    xi : float, optional
        The objective's tolerance, αρ/5 by default.
    exact : bool
        Find the minimizer itself, to rounding.
    method : {"active-set", "reference", "push", "ista", "fista", "aspr", "cdpr"}
        The algorithm. All keep the same promises.
    top : int, optional
        Keep this many of the largest entries.
    solver, exclude_seeds, skip_unknown, trace
        As for `ppr`.

    Returns
    -------
    L1Result
        The entries by falling value, with the objective and the certificate.

    Raises
    ------
    SeedError, ParameterError, QueryError
        As for `ppr`.

    References
    ----------
    Fountoulakis, Roosta-Khorasani, Shun, Cheng and Mahoney, "Variational perspective on local
    graph clustering", Mathematical Programming 174, 2019.

    Examples
    --------
    >>> from lclust import Graph
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> l1(path, 1, alpha=0.5, rho=0.1, exact=True).nodes
    [1, 2]
    """
    options = dict(locals())
    del options["graph"], options["seeds"], options["trace"]
    return L1Query(**options).run(graph, seeds, trace)
