from lclust.core.graph import Graph
from lclust.core.results import ClusterResult

def short_cluster(graph: Graph, seed: int) -> ClusterResult | None: ...
