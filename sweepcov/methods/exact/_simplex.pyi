from ..._clock import Clock

class Simplex:
    def __init__(self, types: int, clock: Clock) -> None: ...
