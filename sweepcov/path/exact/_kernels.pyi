from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.types import Flags, Floats, Ints, Patrols
from ._quota import Quota

class Graph:
    nodes: int
    types: int
    @property
    def places(self) -> Ints: ...
    @property
    def kinds(self) -> Ints: ...
    def shortest_path(self, prices: Floats) -> tuple[float, Patrols | None]: ...
    def after(self, other: Graph, seam: int) -> Graph: ...
    def restricted(self, limits: Ints, cuts: Sequence[int], joins: Sequence[int]) -> Graph: ...
    def pruned(self, prices: Floats, margin: float) -> Graph: ...
    def layered(
        self, prices: Floats, margin: float, counted: Flags, least: int, most: int, room: int
    ) -> Graph | None: ...

class Rows:
    stride: int
    sink: int
    def __init__(self, model: Model, stride: int, clock: Clock) -> None: ...

class Scanner:
    def __init__(
        self, model: Model, stride: int, clock: Clock, size: int | None = None
    ) -> None: ...
    def scan(
        self, prices: Floats, margin: float, first: int = 0, seam: int = 0
    ) -> tuple[Graph, float]: ...
    def drift(self, whole: Scanner, seam: int) -> float: ...

class Table:
    stride: int
    bound: float
    def __init__(
        self, model: Model, stride: int, counts: Ints, lows: Ints, highs: Ints, ends_spare: bool
    ) -> None: ...
    def fill(self, before: Table | None, cutoff: float, clock: Clock) -> None: ...
    def live(self) -> tuple[Ints, Ints]: ...
    def patrols(self) -> Patrols | None: ...

class Beam:
    def __init__(
        self, graph: Graph, quota: Quota, prices: Floats, guide: NDArray[np.float32]
    ) -> None: ...
    def run(
        self, width: int, cutoff: float, tolerance: float, guide_weight: float
    ) -> tuple[Patrols | None, float]: ...

def expected_usage(graph: Graph, mixture: list[tuple[float, Patrols]]) -> NDArray[np.float32]: ...

class Simplex:
    def __init__(self, types: int, clock: Clock) -> None: ...

class Relaxation:
    prices: Floats
    value: float
    boxed: bool
    def __init__(
        self, graph: Graph, quota: Quota, centre: Floats, radius: float, unit: float
    ) -> None: ...
    def solve(self, precision: float, share: float, enough: float, widen: bool) -> None: ...
    def mixture(self) -> list[tuple[float, Patrols]]: ...

class SoftPaths:
    graph: Graph
    temperature: float
    def __init__(self, graph: Graph, temperature: float) -> None: ...
    def evaluate(self, prices: Floats) -> tuple[float, Floats]: ...
    @property
    def flows(self) -> Floats: ...
    def sample(self, draws: Floats) -> Patrols: ...

def recut(
    model: Model, kinds: Ints, lasts: Ints, reach: int, step: int, clock: Clock
) -> tuple[float, Patrols]: ...
def balanced(
    model: Model,
    kinds: Ints,
    lasts: Ints,
    *,
    precision: float,
    sweeps: int,
    moves_late: bool,
    clock: Clock,
) -> Ints: ...
