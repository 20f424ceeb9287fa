"""A profile as a page and as rows."""

from __future__ import annotations

import shlex
from dataclasses import astuple, fields

from lclust.analysis.ncp import Profile, ProfilePoint
from lclust.core.wording import counted
from lclust.report.cells import figure, visible
from lclust.report.page import Page

COLUMNS = (*(field.name for field in fields(ProfilePoint)), "alpha")


def profile_rows(profile: Profile) -> list[list[object]]:
    return [[*astuple(point), profile.alpha] for point in profile.points]


def draw_profile(page: Page, profile: Profile, graph_arguments: list[str]) -> None:
    """`graph_arguments` are the words that name the graph and say how it was read."""
    page.heading(f"The least conductance at each size, from {counted(profile.queries, 'seed')}")
    rows = [
        [point.size, point.conductance, point.median, *map(str, _source(point))]
        for point in profile.points
    ]
    page.table(["size", "conductance", "median", "--seed", "--eps", "--max-volume"], rows)
    best = min(profile.points, key=lambda point: point.conductance)
    page.paragraph(
        "Half of the seeds that were swept as far as a size reach the median by then: it is a "
        "realistic --phi for a seed of your own."
    )
    page.heading(
        f"Each row's options find its set again. For the best, {figure(best.conductance)} at "
        f"{counted(best.size, 'node')}:"
    )
    seed, eps, bound = _source(best)
    command = (
        f"lclust cluster {shlex.join(graph_arguments)} --alpha {profile.alpha!r} "
        f"--seed {shlex.quote(seed)} --eps {eps} --max-volume {bound}"
    )
    page.block(visible(command) + "\n")


def _source(point: ProfilePoint) -> tuple[str, str, str]:
    """A point's `--seed`, `--eps` and `--max-volume`, with every digit, to be typed back."""
    return str(point.seed), repr(point.eps), repr(point.max_volume).removesuffix(".0")
