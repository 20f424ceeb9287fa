"""Results as pages for people."""

from __future__ import annotations

from typing import Any

from lclust.analysis.survey import GraphInfo
from lclust.core.results import ClusterResult, RefineResult
from lclust.core.wording import counted
from lclust.report.cells import figure, word, words
from lclust.report.page import Page
from lclust.report.records import Result

CUT_COLUMNS = ("size", "volume", "cut", "conductance")
# So many push the figures off the screen, which are then repeated below them.
_SCROLLING_MEMBERS = 100
# A terminal shows this many lines of members.
_MEMBER_LINES = 10
_SEEDS_SHOWN = 10


def cut_figures(cut: Any) -> list[object]:
    """The cells of `CUT_COLUMNS`, of None or of anything with a `Cut`'s attributes."""
    return [None] * 4 if cut is None else [cut.size, cut.volume, cut.cut, cut.conductance]


def draw_cluster(page: Page, result: ClusterResult) -> None:
    many = len(result.seeds) > _SEEDS_SHOWN and page.screen.terminal
    page.heading(
        f"Cluster around {counted(len(result.seeds), 'seed') if many else words(result.seeds)}"
    )
    header, row = [*CUT_COLUMNS], cut_figures(result)
    if result.phi is not None:
        header, row = [*header, "target", "met"], [*row, result.phi, result.met]
    page.table(header, [row])
    if len(result.pieces) > 1:
        page.heading(f"It is in {len(result.pieces):,} pieces that no edge joins")
        rows = [[*cut_figures(piece), words(piece.seeds)] for piece in result.pieces]
        page.table([*CUT_COLUMNS, "seeds"], rows)
    if result.unrefined is not None:
        _draw_refinement(page, result)
    if page.screen.terminal:
        from lclust.report.curve import draw_curve

        draw_curve(page, result)
    if result.alternatives:
        page.heading("Other good cuts on the way (add --alternative N to get one)")
        rows = [[at, *cut_figures(cut)] for at, cut in enumerate(result.alternatives, 1)]
        page.table(["N", *CUT_COLUMNS], rows)
    if result.scales:
        page.heading("Scales tried, each with its best cut")
        page.table(
            ["eps", "support volume", *CUT_COLUMNS],
            [[x.eps, x.support_volume, *cut_figures(x.sweep)] for x in result.scales],
        )
    draw_certificate(page, result)
    _draw_members(page, result)


def draw_refined(page: Page, result: RefineResult) -> None:
    _draw_refinement(page, result)
    _draw_members(page, result)


def _draw_refinement(page: Page, result: ClusterResult | RefineResult) -> None:
    is_swept = isinstance(result, ClusterResult) and result.curve is not None
    page.heading("Refinement of the sweep's cut" if is_swept else "Refinement by maximum flow")
    steps = [["before", *cut_figures(result.unrefined)], ["after", *cut_figures(result)]]
    page.table(["", *CUT_COLUMNS], steps)


def _draw_members(page: Page, result: ClusterResult | RefineResult) -> None:
    page.heading("Members")
    shown = page.fill(map(word, result.nodes), _MEMBER_LINES if page.screen.terminal else None)
    lines = []
    if shown < result.size:
        lines.append(
            f"These are the first {shown:,}. --format nodes lists them all, as does output to a "
            "pipe or a file."
        )
    if lines or result.size > _SCROLLING_MEMBERS:
        page.paragraph(
            *lines,
            f"{result.size:,} members: volume {figure(result.volume)}, cut {figure(result.cut)}, "
            f"conductance {figure(result.conductance)}.",
        )


def draw_info(page: Page, survey: GraphInfo) -> None:
    page.heading("Graph")
    page.facts(
        [
            ("nodes", survey.nodes),
            ("edges", survey.edges),
            ("volume", survey.volume),
            ("weighted", survey.weighted),
            *([("directed", True)] if survey.directed else []),
            ("components", survey.components),
            ("largest component", counted(survey.largest_component, "node")),
            ("nodes with no edges", survey.isolated_nodes),
        ]
    )
    kind = "out-degrees" if survey.directed else "degrees"
    page.heading(f"Weighted {kind}" if survey.weighted else kind.capitalize())
    degrees = [survey.min_degree, survey.median_degree, survey.mean_degree, survey.max_degree]
    page.table(["least", "median", "mean", "greatest"], [degrees])
    page.heading("Hubs")
    page.table(["node", "degree"], [[word(hub["node"]), hub["degree"]] for hub in survey.hubs])
    page.heading("Read as")
    page.facts([("format", survey.format), *survey.decisions.items()])


def draw_certificate(page: Page, result: Result) -> None:
    certificate, stats = result.certificate, result.stats
    visited = f"{counted(stats.edges_visited, 'edge')} visited"
    if certificate is None:
        page.paragraph(
            f"Method {result.method}: {counted(stats.rounds, 'run')}, {visited}.",
            "It has no vector to certify. The cut was counted in the graph.",
        )
        return
    checks = f"residue/degree from {certificate.min_residue:.4g} to {certificate.max_residue:.4g}"
    if certificate.gap_bound is not None:
        checks += f", objective within {certificate.gap_bound:.4g} of the least"
    solvers = f" ({', '.join(stats.solvers)})" if stats.solvers else ""
    added = len(result.sources) - len(result.seeds) if isinstance(result, ClusterResult) else 0
    start = f"Diffused from the seed and {counted(added, 'close neighbour')}."
    page.paragraph(
        *([start] if added > 0 else []),
        f"Certificate {'holds' if certificate.holds else 'FAILS'}: {checks}.",
        f"Method {result.method}{solvers} at alpha {figure(result.alpha)}: "
        f"{counted(stats.rounds, 'round')}, {visited}.",
        *(f"Handover: {handover}" for handover in stats.handovers),
    )
