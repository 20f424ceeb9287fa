"""An evaluation as a page and as rows."""

from __future__ import annotations

from lclust.analysis.evaluation import Evaluation, SizeBand
from lclust.core.wording import counted
from lclust.report.page import Page

COLUMNS = ("group", "min_size", "max_size", "queries", "precision", "recall", "f1", "conductance")


def evaluation_rows(evaluation: Evaluation) -> list[list[object]]:
    """The overall means, then those of each band of community sizes."""
    bands = evaluation.by_size
    overall = ["all", bands[0].min_size, bands[-1].max_size, *_figures(evaluation)]
    return [overall, *(["band", band.min_size, band.max_size, *_figures(band)] for band in bands)]


def draw_evaluation(page: Page, evaluation: Evaluation) -> None:
    header = ["queries", "precision", "recall", "F1", "conductance"]
    page.heading("Clusters against the known communities (means)")
    page.table(header, [_figures(evaluation)])
    page.heading("By the size of the community")
    page.table(["nodes", *header], [[_sizes(band), *_figures(band)] for band in evaluation.by_size])
    if evaluation.examples:
        examples = counted(len(evaluation.examples), "community", "communities")
        page.paragraph(f"Not scored: the {examples} drawn as examples.")
    if evaluation.failures:
        failed = counted(len(evaluation.failures), "query", "queries")
        page.paragraph(f"Not in these means: {failed} that failed.", style="red")


def _figures(means: Evaluation | SizeBand) -> list[object]:
    return [means.queries, means.precision, means.recall, means.f1, means.conductance]


def _sizes(band: SizeBand) -> str:
    return "1" if band.max_size == 1 else f"{band.min_size:,} to {band.max_size:,}"
