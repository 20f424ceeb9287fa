"""Local graph clustering and personalized PageRank, with a checked guarantee."""

from lclust._version import __version__
from lclust.clustering.cluster import cluster
from lclust.errors import (
    InputError,
    LclustError,
    OutputError,
    ParameterError,
    QueryError,
    SeedError,
)
from lclust.graph import Graph
from lclust.io.lcg import write_graph
from lclust.io.reading import read_graph
from lclust.io.survey import GraphInfo, info
from lclust.io.truth import Truth, read_truth
from lclust.queries import l1, ppr
from lclust.results import Certificate, ClusterResult, Cut, L1Result, PprResult, Stats

__all__ = [
    "Certificate",
    "ClusterResult",
    "Cut",
    "Graph",
    "GraphInfo",
    "InputError",
    "L1Result",
    "LclustError",
    "OutputError",
    "ParameterError",
    "PprResult",
    "QueryError",
    "SeedError",
    "Stats",
    "Truth",
    "__version__",
    "cluster",
    "info",
    "l1",
    "ppr",
    "read_graph",
    "read_truth",
    "write_graph",
]
