"""`cluster`: a set of low conductance around some seeds."""

from __future__ import annotations

from typing import Any

from lclust.clustering.query import NO_OPTIONS, ClusterQuery
from lclust.core.graph import Graph
from lclust.core.results import ClusterResult
from lclust.core.seeds import Seeds
from lclust.diffusion.ledger import Trace
from lclust.io.formats.truth import TruthSource

__all__ = ["ClusterQuery", "cluster"]


def cluster(
    graph: Graph,
    seeds: Seeds,
    *,
    phi: float | None = None,
    size: int | None = None,
    like: TruthSource | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    alternative: int | None = None,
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
    random_seed: int | None = None,
    skip_unknown: bool = False,
    trace: Trace | None = None,
) -> ClusterResult:
    """Find a set of low conductance that holds the seeds.

    With no options, this picks the scale at which the seeds' community stands out. At most one of
    `size`, `like`, `volume`, `eps` and `rho` may say which scale is meant.

    Parameters
    ----------
    graph : Graph
        The graph, of which only the part near the seeds is read.
    seeds : label, iterable of labels, or mapping from label to weight
        The nodes that the cluster must hold.
    phi : float, optional
        The target conductance. The search doubles its scale until a cut meets it, and gives the
        best cut of any scale if none does.
    size : int, optional
        A guess of the number of nodes, taken to be right within a factor of about 2.
    like : path, Truth, iterable of communities, or mapping from node to group, optional
        Known communities of the same kind, whose sizes stand in for a guess.
    min_size, max_size : int, optional
        Bounds on the number of nodes. They always hold, also after refinement.
    alternative : int, optional
        Return this entry of the same search's `alternatives`, counted from 1.
    alpha : float, optional
        The teleport probability of the non-lazy walk. By default it follows from `phi` by ACL's
        formula. Without `phi` it is 0.1 for one vector, and otherwise 0.02, or less to get as far
        as a guess.
    lazy : bool
        Read `alpha` as the lazy walk's.
    eps, rho : float, optional
        Sweep one PageRank vector at this ε, or one l1-regularized vector at this ρ; no search.
    volume : float, optional
        A guess of the cluster's volume. With `phi`, the search starts there.
    max_volume : float, optional
        A bound on the volume. A search's default is a million mean edge weights, or four times a
        guess if that is more. No cluster has over 2/3 of the graph's volume.
    refine : bool
        Improve the cut by maximum flow, within the cluster. With `phi`, at every scale.
    refine_grow : bool
        As `refine`, but nodes nearby may join.
    method : str
        "active-set", "reference" or "push"; with `rho`, any method of `l1`; with `phi`, also
        "evolving-sets", which is randomized and has no vector.
    solver : str
        The linear solver, as in `ppr`.
    random_seed : int, optional
        The random numbers of "evolving-sets". The default is 0.
    skip_unknown : bool
        Leave out, with a note, the seeds that the graph lacks or that have no edges.
    trace : callable, optional
        Called with a `Round` after each round.

    Returns
    -------
    ClusterResult
        The members, their cut, and the certificate of the vector that was swept.

    Raises
    ------
    ParameterError
        If an option is out of range or conflicts with another.
    SeedError
        If a seed is unknown or has no edges, or if the seeds alone break a bound.
    QueryError
        If `min_size` cannot be kept, `alternative` is not listed, or the vector is zero or cannot
        be certified.
    InputError
        If `like` cannot be read, or names no node of the graph.

    References
    ----------
    R. Andersen, F. Chung and K. Lang, "Local Graph Partitioning using PageRank Vectors", FOCS 2006.

    Examples
    --------
    Four triangles in a chain:

    >>> import lclust
    >>> triangles = [(a + i, a + j) for a in (1, 4, 7, 10) for i, j in ((0, 1), (0, 2), (1, 2))]
    >>> graph = lclust.Graph.from_edges([*triangles, (3, 4), (6, 7), (9, 10)])
    >>> sorted(lclust.cluster(graph, 1).nodes)
    [1, 2, 3]
    >>> sorted(lclust.cluster(graph, 1, size=6).nodes)
    [1, 2, 3, 4, 5, 6]
    >>> lclust.cluster(graph, 1, like=[[7, 8, 9], [10, 11, 12]]).size
    3
    >>> lclust.cluster(graph, 1, phi=0.1)
    <ClusterResult around 1: 6 nodes, conductance 0.06667, target 0.1 met>
    """
    options: dict[str, Any] = {
        "phi": phi,
        "size": size,
        "like": like,
        "min_size": min_size,
        "max_size": max_size,
        "alternative": alternative,
        "alpha": alpha,
        "lazy": lazy,
        "eps": eps,
        "rho": rho,
        "volume": volume,
        "max_volume": max_volume,
        "refine": refine,
        "refine_grow": refine_grow,
        "method": method,
        "solver": solver,
        "random_seed": random_seed,
        "skip_unknown": skip_unknown,
    }
    # Checking the options would take as long as a short query does.
    is_plain = like is None and options == vars(NO_OPTIONS)
    return (NO_OPTIONS if is_plain else ClusterQuery(**options)).run(graph, seeds, trace)
