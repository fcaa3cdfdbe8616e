from typing import Any

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from ....geo import Graph
from ... import TourModel
from .._shape import PoiTree

class Subtrees:
    def __init__(self, tree: PoiTree, dwells: Floats, buckets: int) -> None: ...
    def solve(
        self,
        gain: Floats,
        price: float,
        per_length: float,
        per_time: float,
        least: float,
        fee: float,
        served: Floats,
        clock: Clock,
    ) -> tuple[float, float]: ...

class ServiceAreas:
    def __len__(self) -> int: ...
    def add_tree(self, tree: Graph, poi_at: Ints, base: int, radius: float) -> None: ...
    def measure_radii(self, model: TourModel, bases: Ints) -> None: ...
    def add_star(self, pois: Ints, distances: Floats) -> None: ...

class BasedLevel:
    def __init__(
        self,
        areas: ServiceAreas,
        model: TourModel,
        kind: int,
        stays: Floats,
        capacities: Floats,
        slack: float,
        wait: float,
    ) -> None: ...
    def by_rates(self, periods: Floats, class_of: Ints, tops: Floats) -> None: ...
    def values(self, gain: Floats, price: float, clock: Clock) -> Floats: ...
    def solve(
        self,
        gain: Floats,
        price: float,
        fee: Floats,
        step: float,
        served: Floats,
        opened: Floats,
        clock: Clock,
    ) -> tuple[float, float]: ...

def find_subtours(
    flows: Any, visits: Floats, prices: Floats, seeds: Ints, most: int, clock: Clock
) -> tuple[Ints, Ints]: ...
