"""Graphs with known communities, public or generated, and the seeds that are tried on them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import networkit as nk
import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

import lclust
from benchmarks.harness import Settings

_PUBLIC = {
    "amazon": ("amazon-1.90.ungraph.txt", "amazon-1.90.cmty.txt"),
    "dblp": ("dblp-1.90.ungraph.txt", "dblp-1.90.cmty.txt"),
    "email-Eu-core": ("email-Eu-core.txt", "email-Eu-core-department-labels.txt"),
    "sfld": ("sfld.csv", "sfld-families.csv"),
}
_UNSEEN = (
    "string-corum collins football astral school fb-circles dolphins eurosis news5 cora "
    "colgate-year as-internet wiki pubmed digits-knn coil20-knn segment-knn"
)
_LEAST_SIZE = {"email-Eu-core": 10, "sfld": 3}


class Case(NamedTuple):
    name: str
    graph: lclust.Graph
    communities: list[list[int]]
    """Rows, in the order of their labels."""

    def first_members(self) -> list[tuple[int, list[int]]]:
        """Each community's smallest id, or for the few departments their five smallest."""
        count = 5 if self.name == "email-Eu-core" else 1
        pairs = ((row, members) for members in self.communities for row in members[:count])
        return [(row, members) for row, members in pairs if self.graph.degrees[row]]

    def random_members(self, count: int) -> list[tuple[int, list[int]]]:
        """A random member of a random community, each time."""
        random = np.random.RandomState(7)
        pairs: list[tuple[int, list[int]]] = []
        while len(pairs) < count:
            members = self.communities[random.randint(len(self.communities))]
            if self.graph.degrees[row := int(random.choice(members))]:
                pairs.append((row, members))
        return pairs


def public_cases(settings: Settings) -> Iterator[Case]:
    """The graphs that the default's rule was chosen on."""
    for name, files in _PUBLIC.items():
        edges, truth = map(settings.public, files)
        if edges and truth:
            yield _read(name, edges, truth)


def unseen_cases(settings: Settings) -> Iterator[Case]:
    """Real graphs that played no part in the default's choice of scale."""
    for name in _UNSEEN.split():
        edges, truth = (settings.public(f"{name}.{x}.gz", "communities") for x in ("edges", "cmty"))
        if edges and truth:
            yield _read(name, edges, truth)


def _read(name: str, edges: Path, truth: Path) -> Case:
    graph = lclust.read_graph(edges)
    known: list[Any] = lclust.read_truth(truth, graph).communities
    rows: list[Any] = [[graph.labels.find(x) for x in sorted(group)] for group in known]
    return Case(name, graph, [group for group in rows if len(group) >= _LEAST_SIZE.get(name, 1)])


def lfr(nodes: int, degree: int, sizes: tuple[int, int], mixing: float) -> Case:
    """The benchmark of Lancichinetti, Fortunato and Radicchi."""
    nk.setSeed(7, False)
    generator = nk.generators.LFRGenerator(nodes)
    generator.generatePowerlawDegreeSequence(degree, 5 * degree // 2, -2)
    generator.generatePowerlawCommunitySizeSequence(*sizes, -1)
    generator.setMu(mixing)
    generator.run()
    ends = np.array(list(generator.getGraph().iterEdges())).T
    name = f"LFR, degree {degree}, sizes {sizes[0]} to {sizes[1]}, μ = {mixing}"
    return _case(name, ends, np.ones(ends.shape[1]), np.array(generator.getPartition().getVector()))


def weighted_blocks(blocks: int, size: int) -> Case:
    """Half of the edges join blocks, with a quarter of the weight. All weights are log-normal."""
    random = np.random.RandomState(7)
    tails = np.repeat(np.arange(blocks * size), 12)
    near = tails - tails % size + random.randint(size, size=len(tails))
    heads = np.where(np.arange(len(tails)) % 2, near, random.permutation(tails))
    weights = random.lognormal(size=len(tails)) * np.where(tails // size == heads // size, 4, 1)
    groups = np.arange(blocks * size) // size
    return _case(f"{blocks} weighted blocks of {size}", np.array([tails, heads]), weights, groups)


def nearest_neighbours(clouds: int, size: int) -> Case:
    """Each point of overlapping Gaussian clouds in five dimensions, joined to the ten nearest."""
    random = np.random.RandomState(7)
    groups = np.arange(clouds * size) // size
    points = 3 * random.normal(size=(clouds, 5))[groups] + random.normal(size=(len(groups), 5))
    heads = KDTree(points).query(points, 11)[1].ravel()
    ends = np.array([np.arange(len(heads)) // 11, heads])
    return _case(f"10 nearest in {clouds} clouds of {size}", ends, np.ones(len(heads)), groups)


def _case(name: str, ends: Any, weights: Any, groups: Any) -> Case:
    kept = ends[0] != ends[1]
    arcs = sp.csr_array((weights[kept], tuple(ends[:, kept])), shape=(len(groups),) * 2)
    communities = [np.flatnonzero(groups == group).tolist() for group in np.unique(groups)]
    return Case(name, lclust.Graph.from_scipy(arcs.maximum(arcs.T)), communities)
