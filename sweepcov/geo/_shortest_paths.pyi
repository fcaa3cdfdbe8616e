from ._graph import Graph
from ._metric import Metric

class ShortestPaths(Metric):
    def __init__(self, graph: Graph) -> None: ...
    @property
    def graph(self) -> Graph: ...
