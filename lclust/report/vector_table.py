"""A vector as a page for people."""

from __future__ import annotations

from lclust.core.results import L1Result, PprResult
from lclust.core.wording import counted
from lclust.diffusion.ranking import DEFAULT_TOP
from lclust.report.cells import figure, words
from lclust.report.page import Page
from lclust.report.records import Vector
from lclust.report.tables import CUT_COLUMNS, cut_figures, draw_certificate

_SEEDS_SHOWN = 10


def draw_vector(page: Page, result: Vector, top: int | None, exclude_seeds: bool = False) -> None:
    """Draw a vector's figures, entries and certificate. The other arguments are its options."""
    if isinstance(result, L1Result):
        title = "l1-regularized PageRank"
        levels = [("rho", result.rho), ("xi", result.xi), ("objective", result.objective)]
    else:
        title = "Directed personalized PageRank" if result.directed else "Personalized PageRank"
        levels = [("eps", result.eps)]
    page.heading(f"{title} of {_seeds(result)}")
    levels += [("mass", result.mass), ("support volume", result.support_volume)]
    page.table([name for name, _ in levels], [[value for _, value in levels]])

    if result.nodes:
        _draw_entries(
            page, result, top, "entries besides the seeds" if exclude_seeds else "entries"
        )
    else:
        page.paragraph("Only seeds have entries." if result.mass else "The vector is zero.")
    if result.sweep is not None:
        page.heading("Best sweep cut")
        page.table(CUT_COLUMNS, [cut_figures(result.sweep)])
    draw_certificate(page, result)


def _seeds(result: Vector) -> str:
    if len(result.seeds) > _SEEDS_SHOWN:
        return counted(len(result.seeds), "weighted seed" if result.seed_weights else "seed")
    if result.seed_weights is None:
        return words(result.seeds)
    pairs = zip(result.seeds, result.seed_weights, strict=True)
    return ", ".join(f"{words([seed])} ({figure(weight)})" for seed, weight in pairs)


def _draw_entries(page: Page, result: Vector, top: int | None, noun: str) -> None:
    count = len(result.nodes)
    shown = count if top is not None else min(count, DEFAULT_TOP)
    if shown < count:
        page.heading(f"The {shown} largest of {count:,} {noun} (--top N shows N)")
    else:
        page.heading(f"Largest {noun}" if count == top else f"Nonzero {noun}")
    nodes, p, degrees = result.nodes[:shown], result.p[:shown], result.degrees[:shown]
    columns: dict[str, list[object]] = {"node": list(map(str, nodes)), "p": p.tolist()}
    certificate = result.certificate
    if isinstance(result, PprResult) and result.directed:
        columns["out-degree"] = degrees.tolist()
        promise = (
            "Each node's true PageRank is at least p, and the errors of all nodes, listed or not, "
            f"sum to {figure(1 - result.mass)}. A directed graph has no bound by degree, and no "
            "sweep cut."
        )
    else:
        eps = certificate.max_residue + certificate.rounding
        eps = result.eps if isinstance(result, PprResult) else eps
        columns["at most"], columns["p/d"] = (p + eps * degrees).tolist(), (p / degrees).tolist()
        columns["degree"] = degrees.tolist()
        slack = certificate.unresolved_mass
        promise = (
            f"Each node's true PageRank lies between p and p + {figure(eps)} x degree, listed or "
            f"not{f', to within {slack:.1g} of rounding' if slack else ''}."
        )
    seeds = set(result.seeds)
    if not seeds.isdisjoint(nodes):
        columns["seed"] = ["yes" if node in seeds else "" for node in nodes]
    page.table(list(columns), list(zip(*columns.values(), strict=True)))
    page.paragraph(promise)
