"""A cover by communities as a page, as rows and as a JSON object."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from lclust.analysis.communities import Community, Cover
from lclust.core.wording import counted
from lclust.report.cells import words
from lclust.report.page import Page
from lclust.report.tables import CUT_COLUMNS, cut_figures

COLUMNS = ("community", "node", *CUT_COLUMNS)
_MEMBERS_SHOWN = 5
# A terminal shows this many communities.
_ROWS_SHOWN = 50


def cover_record(cover: Cover) -> dict[str, Any]:
    # `asdict` would copy each label.
    keys = [field.name for field in fields(Community)]
    return {
        "communities": [{key: getattr(x, key) for key in keys} for x in cover.communities],
        "uncovered": cover.uncovered,
        "failures": [asdict(failure) for failure in cover.failures],
        "notes": cover.notes,
    }


def cover_rows(cover: Cover) -> Iterator[list[object]]:
    """A row for each member of each community."""
    for number, community in enumerate(cover.communities, 1):
        figures = cut_figures(community)
        yield from ([number, node, *figures] for node in community.nodes)


def draw_cover(page: Page, cover: Cover) -> None:
    count = len(cover.communities)
    shown = cover.communities[: _ROWS_SHOWN if page.screen.terminal else count]
    if shown:
        page.heading("Communities, the largest first")
        rows = [
            [number, *cut_figures(x), len(x.seeds), words(x.nodes[:_MEMBERS_SHOWN])]
            for number, x in enumerate(shown, 1)
        ]
        page.table(["N", *CUT_COLUMNS, "seeds", "first members"], rows)
    part = f", of which these are the first {len(shown)}" if len(shown) < count else ""
    page.paragraph(
        f"{counted(count, 'community', 'communities')}{part}; "
        f"{counted(cover.uncovered, 'node')} in none. --format nodes lists all their members."
    )
