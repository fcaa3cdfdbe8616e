"""Where a problem is on the Earth, for the outputs that need to know."""

from .._spelling import option
from .._types import Floats
from ..errors import InputError
from ..geo._track import Tracks
from ..problem import Problem


def coordinates_of(problem: Problem, purpose: str) -> Floats:
    if problem.survey.coordinates is None:
        raise InputError(
            f"{purpose} needs coordinates, and this problem has none: plan from a map, from a "
            f"table with latitude and longitude, or with {option('route', ...)}"
        )
    return problem.survey.coordinates


def tracks_of(problem: Problem, purpose: str) -> Tracks:
    return Tracks(problem.positions, coordinates_of(problem, purpose), problem.survey.route)
