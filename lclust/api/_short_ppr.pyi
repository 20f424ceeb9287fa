from lclust.core.graph import Graph
from lclust.core.results import PprResult
from lclust.core.seeds import Seeds
from lclust.diffusion import Goal
from lclust.diffusion._short import Plan

class ShortPpr:
    def __init__(self, plan: Plan, goal: Goal, leading: int) -> None: ...
    def run(self, graph: Graph, seeds: Seeds) -> PprResult | None: ...
