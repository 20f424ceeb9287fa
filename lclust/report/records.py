"""Results for programs: JSON objects, and rows of TSV or CSV."""

from __future__ import annotations

from typing import Any, TypeAlias

from lclust.core.results import (
    Certificate,
    ClusterResult,
    Cut,
    L1Result,
    Piece,
    PprResult,
    RefineResult,
)
from lclust.report._json import dumps
from lclust.report.cells import cell, delimited, seed_line

Vector: TypeAlias = PprResult | L1Result
Result: TypeAlias = ClusterResult | Vector

CLUSTER_COLUMNS = ("seeds", "rank", "node", "size", "volume", "cut", "conductance", "met", "error")
VECTOR_COLUMNS = ("seeds", "rank", "node", "p", "p_over_degree", "error")


def json_line(record: dict[str, Any]) -> str:
    """One line of ASCII, so that no label can break it or act on a terminal."""
    return dumps(record) + "\n"


def as_record(result: Result) -> dict[str, Any]:
    """The JSON object of a result."""
    stats = result.stats
    return {
        "seeds": result.seeds,
        "seed_weights": result.seed_weights,
        "alpha": result.alpha,
        "method": result.method,
        **(_cluster_keys(result) if isinstance(result, ClusterResult) else _vector_keys(result)),
        "certificate": result.certificate and _checks(result.certificate),
        "stats": {
            "seconds": stats.seconds,
            "rounds": stats.rounds,
            "edges_visited": stats.edges_visited,
            "solvers": stats.solvers,
            "handovers": stats.handovers,
        },
        "notes": result.notes,
    }


def refined_record(result: RefineResult) -> dict[str, Any]:
    after = Cut(result.size, result.volume, result.cut, result.conductance)
    figures = {**(_cut(after) or {}), "unrefined": _cut(result.unrefined)}
    return {"nodes": result.nodes, **figures, "notes": result.notes}


def _checks(certificate: Certificate) -> dict[str, Any]:
    checked = {
        "holds": certificate.holds,
        "min_residue": certificate.min_residue,
        "max_residue": certificate.max_residue,
        "rounding": certificate.rounding,
        "mass_error": certificate.mass_error,
    }
    if certificate.gap_bound is not None:
        checked["gap_bound"] = certificate.gap_bound
    if certificate.unresolved_mass:
        checked["unresolved_mass"] = certificate.unresolved_mass
    return checked


def _cluster_keys(result: ClusterResult) -> dict[str, Any]:
    return {
        "size": result.size,
        "volume": result.volume,
        "cut": result.cut,
        "conductance": result.conductance,
        "phi": result.phi,
        "met": result.met,
        "whole_component": result.whole_component,
        "nodes": result.nodes,
        "sources": result.sources,
        "scales": [
            {"eps": scale.eps, "support_volume": scale.support_volume, "sweep": _cut(scale.sweep)}
            for scale in result.scales
        ],
        "alternatives": [_cut(cut) for cut in result.alternatives],
        "unrefined": _cut(result.unrefined),
        "pieces": [{"seeds": piece.seeds, **(_cut(piece) or {})} for piece in result.pieces],
    }


def _vector_keys(result: Vector) -> dict[str, Any]:
    if isinstance(result, PprResult):
        own = {"eps": result.eps, "directed": result.directed}
    else:
        own = {"rho": result.rho, "xi": result.xi, "objective": result.objective}
    return {
        **own,
        "nodes": result.nodes,
        "p": result.p.tolist(),
        "mass": result.mass,
        "support_volume": result.support_volume,
        "sweep": _cut(result.sweep),
    }


def _cut(cut: Cut | Piece | None) -> dict[str, Any] | None:
    if cut is None:
        return None
    return {"size": cut.size, "volume": cut.volume, "cut": cut.cut, "conductance": cut.conductance}


def as_rows(result: Result, delimiter: str) -> str:
    """A row for each node. A zero vector gets one row with no node, so that no query is absent."""
    seeds = cell(seed_line(result.seeds), delimiter)
    if isinstance(result, ClusterResult):
        figures = (result.size, result.volume, result.cut, result.conductance, result.met, None)
        endings = [delimited([figures], delimiter)] * len(result.nodes)
    elif not result.nodes:
        return seeds + delimiter * (len(VECTOR_COLUMNS) - 1) + "\n"
    else:
        # A dead end of a directed graph has no p/d.
        values, degrees = result.p.tolist(), result.degrees.tolist()
        ratios = [p / d if d else None for p, d in zip(values, degrees, strict=True)]
        columns = (dumps(x)[1:-1].replace("null", "").split(", ") for x in (values, ratios))
        endings = [f"{p}{delimiter}{x}{delimiter}\n" for p, x in zip(*columns, strict=True)]
    return "".join(
        f"{seeds}{delimiter}{rank}{delimiter}{cell(node, delimiter)}{delimiter}{ending}"
        for rank, (node, ending) in enumerate(zip(result.nodes, endings, strict=True), 1)
    )
