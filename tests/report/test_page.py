from dataclasses import replace

import numpy as np
import pytest

import lclust
from lclust.core.results import Cut, SweepCurve
from lclust.report.cells import figure
from lclust.report.curve import draw_curve
from lclust.report.page import Page, Screen
from lclust.report.tables import draw_cluster
from tests.cli.processes import KARATE

TABLE = """\
name        n  share
────────────────────
東京    1,234    0.5
[b]x\\n      -    yes
"""


@pytest.fixture(scope="module")
def result():
    return lclust.cluster(lclust.read_graph(KARATE), 1, phi=0.2)


def test_a_wide_heading_is_ruled_and_aligned_by_its_width_on_screen():
    page = Page(Screen())
    page.table(["東京"], [[123456]])
    assert str(page) == "   東京\n───────\n123,456\n"


def test_a_table_is_whole_at_any_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "5")
    page = Page(Screen(width=5))
    page.table(["name", "n", "share"], [["東京", 1234, 0.5], ["[b]x\n", None, True]])
    assert str(page) == TABLE


@pytest.mark.parametrize(
    ("value", "text"),
    [(156.0, "156"), (1 / 3, "0.3333"), (3179766.356, "3,179,766"), (1.25e-9, "1.25e-09")],
)
def test_figures(value, text):
    assert figure(value) == text


def test_alternatives_are_shown(result):
    page = Page(Screen())
    draw_cluster(page, replace(result, alternatives=[Cut(5, 16.0, 4.0, 0.25)]))
    rows = str(page).split("Other good cuts")[1].splitlines()
    assert rows[3].split() == ["1", "5", "16", "4", "0.25"]


@pytest.mark.parametrize("width", [40, 80])
@pytest.mark.parametrize(("length", "dip"), [(2, 1), (30, 0), (30, 11), (30, 29), (10**5, 7777)])
@pytest.mark.parametrize("bottom", [0.0, 0.001])
def test_the_curves_mark_is_under_its_dip(result, length, dip, bottom, width):
    conductance = np.linspace(1, 0.5, length)
    conductance[dip] = bottom
    curve = SweepCurve(np.arange(length + 2), 3, conductance, conductance, conductance)
    page = Page(Screen(terminal=True, width=width))
    draw_curve(page, replace(result, curve=curve, size=3 + dip))
    *_, above, lowest, mark = (line.ljust(width) for line in str(page).splitlines())
    column = mark.index("▲")
    assert (above[column], lowest[column]) == (" ", "▁" if bottom else " ")
    assert "█" in lowest or length == 2
    assert f"cut at {3 + dip:,} nodes" in mark
    assert len(lowest) == len(mark) == width
