"""Local graph clustering and personalized PageRank, with a checked guarantee."""

import importlib as _importlib
import typing as _typing

from lclust._version import __version__
from lclust.analysis.survey import GraphInfo, info
from lclust.api.cluster import cluster
from lclust.api.vectors import l1, ppr
from lclust.core.errors import (
    InputError,
    LclustError,
    OutputError,
    ParameterError,
    QueryError,
    SeedError,
)
from lclust.core.graph import Graph
from lclust.core.results import (
    Certificate,
    ClusterResult,
    Cut,
    L1Result,
    Piece,
    PprResult,
    RefineResult,
    Round,
    Scale,
    Stats,
    SweepCurve,
)
from lclust.io.formats.lcg import write_graph
from lclust.io.formats.truth import Truth, read_truth
from lclust.io.reading import read_graph

if _typing.TYPE_CHECKING:
    from lclust.analysis.communities import Community, Cover, communities
    from lclust.analysis.evaluation import Evaluation, Score, SizeBand, evaluate
    from lclust.analysis.ncp import Profile, ProfilePoint, profile
    from lclust.api.refine import refine
    from lclust.batch.many import cluster_many, l1_many, ppr_many
    from lclust.batch.matrix import ppr_matrix, to_sparse
    from lclust.batch.work import Failure, WorkerError
    from lclust.report.plot import plot_cluster, plot_profile
    from lclust.report.subgraph import subgraph
    from lclust.report.to_record import to_record

__all__ = [
    "Certificate",
    "ClusterResult",
    "Community",
    "Cover",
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
    "Piece",
    "PprResult",
    "Profile",
    "ProfilePoint",
    "QueryError",
    "RefineResult",
    "Round",
    "Scale",
    "Score",
    "SeedError",
    "SizeBand",
    "Stats",
    "SweepCurve",
    "Truth",
    "WorkerError",
    "__version__",
    "cluster",
    "cluster_many",
    "communities",
    "evaluate",
    "info",
    "l1",
    "l1_many",
    "plot_cluster",
    "plot_profile",
    "ppr",
    "ppr_many",
    "ppr_matrix",
    "profile",
    "read_graph",
    "read_truth",
    "refine",
    "subgraph",
    "to_record",
    "to_sparse",
    "write_graph",
]

# Imported at first use, since no single query needs them.
_LATER = {
    "Failure": "lclust.batch.work",
    "WorkerError": "lclust.batch.work",
    "cluster_many": "lclust.batch.many",
    "l1_many": "lclust.batch.many",
    "ppr_many": "lclust.batch.many",
    "ppr_matrix": "lclust.batch.matrix",
    "to_sparse": "lclust.batch.matrix",
    "Community": "lclust.analysis.communities",
    "Cover": "lclust.analysis.communities",
    "communities": "lclust.analysis.communities",
    "Evaluation": "lclust.analysis.evaluation",
    "evaluate": "lclust.analysis.evaluation",
    "Profile": "lclust.analysis.ncp",
    "profile": "lclust.analysis.ncp",
    "ProfilePoint": "lclust.analysis.ncp",
    "Score": "lclust.analysis.evaluation",
    "SizeBand": "lclust.analysis.evaluation",
    "refine": "lclust.api.refine",
    "plot_cluster": "lclust.report.plot",
    "plot_profile": "lclust.report.plot",
    "subgraph": "lclust.report.subgraph",
    "to_record": "lclust.report.to_record",
}


# Hidden from type checkers, which would otherwise accept any name.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATER:
            raise AttributeError(f"module 'lclust' has no attribute {name!r}")
        return getattr(_importlib.import_module(_LATER[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_LATER})
