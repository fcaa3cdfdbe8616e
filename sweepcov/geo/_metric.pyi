from .._types import Floats, Ints

class Metric:
    size: int
    def distances(self, starts: Ints, ends: Ints) -> Floats: ...
    def nearest(self, places: Ints, count: int) -> Ints: ...

class Points(Metric):
    coordinates: Floats
    def __init__(self, coordinates: Floats, radius: float = 0) -> None: ...
