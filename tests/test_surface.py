"""Whatever a release offered keeps working, and nothing becomes public by accident."""

from pathlib import Path

import pytest

import lclust
from tests.surface import surface

RELEASES = Path(__file__).parent / "surfaces"
CORRECTED = {
    # The fixed ε ranked wrongly. It is the first that the default now tries.
    "ppr defaults eps to 0.0001",
    # False still gives the sweep alone; None lets lclust improve it.
    "cluster defaults refine to False",
    "cluster_many defaults refine to False",
}


@pytest.fixture(scope="module")
def offered():
    return surface()


@pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.stem)
def test_a_release_keeps_working(offered, release):
    then = set(release.read_text().splitlines())
    optional = {fact.replace(" takes ", " needs ") for fact in offered}
    assert then - offered - optional - CORRECTED == set()
    known = {fact.split()[0] for fact in then}
    assert {x for x in offered - then if " needs " in x and x.split()[0] in known} == set()


def test_this_versions_surface_is_written_down(offered):
    assert offered == set((RELEASES / f"{lclust.__version__}.txt").read_text().splitlines())
