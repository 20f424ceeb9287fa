"""A vector as a page for people."""

from __future__ import annotations

from lclust.core.results import L1Result
from lclust.core.wording import counted
from lclust.diffusion.ranking import DEFAULT_TOP
from lclust.report.cells import figure, words
from lclust.report.page import Page
from lclust.report.records import Vector
from lclust.report.tables import CUT_COLUMNS, cut_figures, draw_certificate

_SEEDS_SHOWN = 10


def draw_vector(page: Page, result: Vector, top: int | None) -> None:
    """`top` is the query's own limit on the entries, if it had one."""
    if isinstance(result, L1Result):
        page.heading(f"l1-regularized PageRank of {_seeds(result)}")
        levels = [("rho", result.rho), ("xi", result.xi), ("objective", result.objective)]
        eps = result.certificate.max_residue + result.certificate.rounding
    else:
        page.heading(f"Personalized PageRank of {_seeds(result)}")
        levels, eps = [("eps", result.eps)], result.eps
    levels += [("mass", result.mass), ("support volume", result.support_volume)]
    page.table([name for name, _ in levels], [[value for _, value in levels]])

    if result.nodes:
        _draw_entries(page, result, top, eps)
    else:
        page.paragraph("The vector is zero.")
    if result.sweep is not None:
        page.heading("Best sweep cut")
        page.table(CUT_COLUMNS, [cut_figures(result.sweep)])
    draw_certificate(page, result)


def _seeds(result: Vector) -> str:
    if result.seed_weights is None:
        return words(result.seeds)
    if len(result.seeds) > _SEEDS_SHOWN:
        return counted(len(result.seeds), "weighted seed")
    pairs = zip(result.seeds, result.seed_weights, strict=True)
    return ", ".join(f"{words([seed])} ({figure(weight)})" for seed, weight in pairs)


def _draw_entries(page: Page, result: Vector, top: int | None, eps: float) -> None:
    count = len(result.nodes)
    shown = count if top is not None else min(count, DEFAULT_TOP)
    if shown < count:
        page.heading(f"The {shown} largest of {count:,} entries (--top N shows N)")
    else:
        page.heading("Largest entries" if count == top else "Entries above zero")
    entries = zip(
        result.nodes, result.p[:shown].tolist(), result.degrees[:shown].tolist(), strict=False
    )
    page.table(
        ["node", "p", "at most", "p/d", "degree"],
        [[str(node), p, p + eps * degree, p / degree, degree] for node, p, degree in entries],
    )
    page.paragraph(
        f"Each node's true PageRank lies between p and p + {figure(eps)} x degree, listed or not."
    )
