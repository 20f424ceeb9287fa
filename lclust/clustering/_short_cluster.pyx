"""`cluster` of one seed with no options: the kernels and rules of `find_community`, with little
Python between them. In a small community that Python takes longer than the kernels do."""

from lclust.clustering._frozen cimport frozen
from lclust.diffusion._certificate cimport (
    Measurement, holding_certificate, measure_into, residues_hold
)
from lclust.diffusion._region cimport Region
from lclust.diffusion._relaxation cimport Progress, relax_into_band
from lclust.diffusion._short cimport Plan

from functools import lru_cache
from time import perf_counter

from lclust.clustering._companions import seed_and_companions
from lclust.clustering._dips import Dips
from lclust.clustering._sweep import least_index, prefix_figures, sweep_prefixes
from lclust.clustering.alternatives import extent_notes
from lclust.clustering.bounds import default_max_volume, most_volume
from lclust.clustering.community import DEFAULT_ALPHA, featureless_note, first_scale
from lclust.clustering.ladder import is_last_scale
from lclust.diffusion import Goal
from lclust.diffusion.run import short_plan
from lclust.diffusion.scratch import borrow_region, return_region
from lclust.core.results import ClusterResult, Scale, Stats


@lru_cache(maxsize=1024)
def plan_at(scale):
    return short_plan(DEFAULT_ALPHA, Goal.ppr(1 / scale), None)


def short_cluster(graph, seed):
    """The result from this row, or None if the query needs the general path."""
    cdef Region region = borrow_region(graph)
    try:
        return answer(graph, region, seed)
    finally:
        return_region(graph, region)


cdef object answer(graph, Region region, seed):
    cdef double started = perf_counter(), total = graph.volume
    cdef double most = default_max_volume(graph)
    cdef double limit = min(most, <double>most_volume(graph))
    cdef Measurement found = Measurement.__new__(Measurement)
    cdef Progress progress
    cdef Plan plan
    cdef bint certified
    cdef Py_ssize_t rounds = 0
    region.start([seed], 1.0)
    if region.touched_volume > limit:
        return None
    cdef list sources = seed_and_companions(region, min(limit, total / 2))
    region.forget()
    region.start(sorted(sources), DEFAULT_ALPHA)
    scale, scales = first_scale(region.touched_volume, most), []
    while True:
        plan = plan_at(scale)
        with nogil:
            certified = relax_into_band(
                region, plan.aim, plan.width, plan.trusted, plan.limit, plan.budget, &progress
            )
            measure_into(region, found)
        if not (certified and residues_hold(found, plan.level, plan.gap, plan.most_rounding)):
            return None
        rounds += progress.passes > 0
        curve = sweep_prefixes(region, total, limit)
        best = prefix_figures(region, total, curve, least_index(curve.conductance))
        swept = frozen(Scale, {"eps": 2 * plan.level, "support_volume": found.volume, "sweep": best})
        scales.append(swept)
        dips = Dips(curve, total)
        chosen = dips.pick(None)
        if dips.sees_past(swept, None) or is_last_scale(region, swept, limit):
            break
        scale *= 2
    cut = prefix_figures(region, total, curve, chosen)
    alternatives = [prefix_figures(region, total, curve, at) for at in dips.alternatives()]
    notes = [featureless_note()] if dips.featureless else []
    curve.rows[: len(sources)] = sources
    rows = curve.rows[: cut.size]
    nodes = graph.labels.take(rows)
    stats = {
        "seconds": perf_counter() - started,
        "rounds": rounds,
        "edges_visited": region.edges_visited,
        "solvers": ["sor"],
        "handovers": [],
    }
    fields = {
        "seeds": nodes[:1],
        "seed_weights": None,
        "alpha": DEFAULT_ALPHA,
        "method": "active-set",
        "nodes": nodes,
        "rows": rows,
        "certificate": holding_certificate(found),
        "stats": frozen(Stats, stats),
        "notes": notes + extent_notes(graph, cut, alternatives),
        "size": cut.size,
        "volume": cut.volume,
        "cut": cut.cut,
        "conductance": cut.conductance,
        "phi": None,
        "met": None,
        "whole_component": not cut.cut,
        "scales": scales,
        "curve": curve,
        "alternatives": alternatives,
        "sources": nodes[: len(sources)],
        "unrefined": None,
    }
    return frozen(ClusterResult, fields)
