"""Local graph clustering and personalized PageRank, with a checked guarantee."""

from lclust._version import __version__
from lclust.batch.many import cluster_many, l1_many, ppr_many, to_sparse
from lclust.batch.work import Failure
from lclust.clustering.cluster import cluster
from lclust.clustering.evaluation import Evaluation, evaluate
from lclust.clustering.ncp import Profile, profile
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
    "Evaluation",
    "Failure",
    "Graph",
    "GraphInfo",
    "InputError",
    "L1Result",
    "LclustError",
    "OutputError",
    "ParameterError",
    "PprResult",
    "Profile",
    "QueryError",
    "SeedError",
    "Stats",
    "Truth",
    "__version__",
    "cluster",
    "cluster_many",
    "evaluate",
    "info",
    "l1",
    "l1_many",
    "ppr",
    "ppr_many",
    "profile",
    "read_graph",
    "read_truth",
    "to_sparse",
    "write_graph",
]
