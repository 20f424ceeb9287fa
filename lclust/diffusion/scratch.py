"""A graph's regions are kept between queries, since making one is work of order n."""

from __future__ import annotations

from lclust.core.graph import Graph
from lclust.diffusion._region import Region


def borrow_region(graph: Graph) -> Region:
    """An empty region that no other thread holds."""
    try:
        region: Region = graph._scratch.pop()
    except IndexError:
        region = Region(graph)
    return region


def return_region(graph: Graph, region: Region) -> None:
    region.clear()
    graph._scratch.append(region)
