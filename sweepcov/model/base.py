"""What every problem and every plan has, on a path or on tours. A run needs no more of them."""

from abc import ABC, abstractmethod
from typing import Any, Self, TypeVar

from .._lib.types import Floats
from ..errors import InputError


class BaseProblem(ABC):
    """POIs with their periods, and a fleet. Its length is the number of POIs."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def replace(self, **changes: Any) -> Self: ...

    @abstractmethod
    def _features(self) -> set[str]:
        """The optional rules of the model that it uses. Each proof holds only under some."""


class BasePlan(ABC):
    """Which sensors serve which POIs. It is made from a problem, and another plan will do too."""

    problem: BaseProblem
    cost: float

    @abstractmethod
    def __init__(self, problem: Any, plan: Any, /) -> None: ...

    @property
    @abstractmethod
    def waits(self) -> Floats: ...

    @property
    @abstractmethod
    def late_pois(self) -> int: ...


_Plan = TypeVar("_Plan", bound=BasePlan)


def moved(plan: _Plan, problem: BaseProblem) -> _Plan:
    """The same patrols or tours, for a problem that differs in its fleet, times or costs."""
    return type(plan)(problem, plan)


def if_it_holds(plan: _Plan | None, problem: BaseProblem) -> _Plan | None:
    """The plan as one of this problem, or None if it breaks a rule there."""
    try:
        return None if plan is None else moved(plan, problem)
    except InputError:
        return None
