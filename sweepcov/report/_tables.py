"""The records of either kind of plan, by what a row is."""

from typing import Literal, get_args

from .. import _checks
from .._generic import AnyPlan, AnyProblem
from .._spelling import option
from ..errors import InputError
from ..plan import Plan
from ..problem import Problem
from . import _records, _tour_records
from ._records import Records, rounded

Per = Literal["patrol", "poi", "tour", "sortie", "base"]

_OF_PATHS = {"patrol": _records.patrol_records, "poi": _records.poi_records}
_OF_TOURS = {
    "patrol": _tour_records.tour_records,
    "poi": _tour_records.poi_records,
    "tour": _tour_records.tour_records,
    "sortie": _tour_records.sortie_records,
    "base": _tour_records.base_records,
}


def check_per(per: str, problem: AnyProblem) -> None:
    _checks.choice(per, option("per"), get_args(Per))
    if isinstance(problem, Problem) and per not in _OF_PATHS:
        raise InputError(f"{option('per', per)} is for tours; a path has patrols and POIs")


def exact_records(plan: AnyPlan, per: str) -> Records:
    check_per(per, plan.problem)
    return _OF_PATHS[per](plan) if isinstance(plan, Plan) else _OF_TOURS[per](plan)


def records_of(plan: AnyPlan, per: str) -> Records:
    """Rounded for people to read."""
    return rounded(exact_records(plan, per), plan.problem)


def all_records(plan: AnyPlan) -> dict[str, Records]:
    """Every table of the plan, by its title."""
    titles = {"Patrols": "patrol"} if isinstance(plan, Plan) else {"Tours": "tour"}
    if not isinstance(plan, Plan) and len(plan.bases):
        titles |= {"Sorties": "sortie", "Bases": "base"}
    return {title: records_of(plan, per) for title, per in (titles | {"POIs": "poi"}).items()}
