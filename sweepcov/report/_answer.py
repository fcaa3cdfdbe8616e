"""A result in sentences: first what a planner decides by, then the cost and what is proved."""

import math
from typing import Protocol

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.spelling import option
from .._lib.text import counted, printable, significant
from ..model.penalty import Linear, OnTime
from ..path.problem import Problem
from ._dates import WEEK
from ._labels import is_in_seconds, poi_label, rough_distance, sensor_label, time_text
from ._lines import extent, has_spans, lengths_of, share_text, unreached_extent, unreached_text
from ._purchases import lateness_cost
from ._unflown import unflown_of

_TYPES_SHOWN = _UNREACHED_SHOWN = 5
_NAME_WIDTH = 24


class Outcome(Protocol):
    """What a report needs of a `Result`."""

    @property
    def problem(self) -> AnyProblem: ...
    @property
    def plan(self) -> AnyPlan | None: ...
    @property
    def status(self) -> str: ...
    @property
    def message(self) -> str: ...
    @property
    def lower_bound(self) -> float: ...
    @property
    def gap(self) -> float: ...
    @property
    def method(self) -> str: ...
    @property
    def runtime(self) -> float: ...


def answer(plan: AnyPlan) -> str:
    """In one sentence, with no full stop."""
    problem, used = plan.problem, int(plan.sensors_by_type.sum())
    who, ending = _who(plan) + _at_sites(plan), "s" if used == 1 else ""
    if plan.late_pois:
        worst = time_text(problem, float(plan.lateness.max()))
        return (
            f"{who} leave{ending} {share_text(problem, plan.lateness > 0)} late, by up to {worst}"
        )
    whole, verb, when = extent(problem), "keep", "on time"
    if has_spans(problem):
        verb = "cover"
        if problem.periods.min() == problem.periods.max():
            when = f"every {time_text(problem, float(problem.periods[0]))}"
    if unreached := unreached_extent(problem):
        if not has_spans(problem):
            unreached = unreached.removesuffix("s").removesuffix(" POI")
        return f"{who} {verb}{ending} {whole} {when}, and cannot reach {unreached}"
    if whole == "1 POI":
        whole = "the one POI"
    elif whole[0].isdigit():
        whole = f"all {whole}"
    return f"{who} {verb}{ending} {whole} {when}"


def findings(result: Outcome, plan: AnyPlan, everything: bool = False) -> list[str]:
    return [*needs(plan, everything), *outcomes(result, plan, everything)]


def needs(plan: AnyPlan, everything: bool = False) -> list[str]:
    """What to buy. It comes first, unless the plan is not what its reader would think."""
    schedule = plan.schedule()
    sensors = counted(int(plan.sensors_by_type.sum()), "sensor")
    if docks := int(plan.sensors_by_type[schedule.travel.based].sum()):
        sensors += f", with {counted(docks, 'dock')}{_at_sites(plan)}"
    return [*_late_by_choice(plan), f"{sensors}: {_fleet(plan, everything)}"]


def outcomes(result: Outcome, plan: AnyPlan, everything: bool = False) -> list[str]:
    """How much is flown, what is late, tight or left out, and what is proved."""
    lines = [*_workload(plan), _timeliness(plan), *_once_a_window(plan.problem)]
    if plan.problem.survey.unreached:
        lines.append(unreached_text(plan.problem, None if everything else _UNREACHED_SHOWN))
    lines.append(_unflown(plan))
    if (allowances := plan.problem.survey.allowances) is not None:
        ground = "above launch" if allowances.terrain is None else "above the terrain"
        height = f"{allowances.altitude:g} m {ground}"
        lines.append(f"Times, and any proof, allow for real flight at {height}")
    lines += [_cost(result, plan), *_fewest(result, plan)]
    return [*lines, *scope_of_proof(plan.problem)] if result.lower_bound else lines


def scope_of_proof(problem: AnyProblem, has_plan: bool = True) -> list[str]:
    """The choices of the model that a cheaper plan might get round."""
    if isinstance(problem, Problem):
        return []
    lines = []
    # With no limit on the sensors only reach can rule out every plan, and no schedule helps that.
    is_unlimited = all(sensor.count is None for sensor in problem.fleet)
    is_about_reach = not has_plan and is_unlimited and problem.base_capacities is None
    if not problem.repeat and not is_about_reach:
        more = "visits urgent POIs more often" if np.ptp(problem.periods) else "allows more"
        lines.append(
            f"Any proof is among plans with one visit a lap; {option('repeat', True)} {more}"
        )
    if has_spans(problem):
        longest = rough_distance(problem, float(lengths_of(problem).max()))
        lines.append(
            f"Any proof is for lines cut into spans of up to {longest}; "
            f"{option('span_length', ...)} cuts finer"
        )
    return lines


def doubt_heading(problem: AnyProblem) -> str:
    what = "path as read, which is" if isinstance(problem, Problem) else "POIs as read, which are"
    return f"This is for the {what} in doubt ({counted(len(problem.survey.warnings), 'warning')}):"


def bound_text(bound: float) -> str:
    return significant(bound, towards=math.floor)


def _at_sites(plan: AnyPlan) -> str:
    sites = len(plan.schedule().bases)
    return f" at {counted(sites, 'site')}" if sites else ""


def _who(plan: AnyPlan) -> str:
    """By their own names, where they have any and the types are few. A speed is no name."""
    used, fleet = plan.sensors_by_type, plan.problem.fleet
    names = {kind: fleet[kind].name or "" for kind in np.flatnonzero(used).tolist()}
    if len(names) > 2 or any(not name or name[0].isdigit() for name in names.values()):
        return counted(int(used.sum()), "sensor")
    return " and ".join(f"{used[kind]:,} x {printable(names[kind], _NAME_WIDTH)}" for kind in names)


def _late_by_choice(plan: AnyPlan) -> list[str]:
    problem = plan.problem
    if not plan.late_pois or problem.penalty != Linear():
        return []
    schedule = plan.schedule()
    kinds = np.unique(schedule.tours.kinds[schedule.tour_of_pois[plan.lateness > 0]]).tolist()
    counts = [(problem.fleet[kind].count, plan.sensors_by_type[kind]) for kind in kinds]
    has_spare = any(count is None or used < count for count, used in counts)
    if not has_spare or getattr(problem, "base_capacities", None) is not None:
        return []
    unit = "unit of time" if problem.survey.unit is None else "second"
    return [
        f"{extent(problem, plan.lateness > 0)} left late, because that is cheaper than another "
        f"sensor: by default, a {unit} late costs only 1. "
        f"To forbid it, give {option('on_time', True)}"
    ]


def _workload(plan: AnyPlan) -> list[str]:
    if not is_in_seconds(plan.problem):
        return []
    rota = plan.schedule(rest=True)
    is_parked = rota.launches.intervals == 0
    weekly = WEEK / rota.launches.intervals[~is_parked]
    flying = weekly @ rota.durations[rota.launches.sorties[~is_parked]] / 3600
    parked = f"{counted(int(is_parked.sum()), 'sensor')} parked"
    if is_parked.all():
        return [f"No flights, with {parked}"]
    flights = significant(float(weekly.sum()), 2)
    text = f"{flights} flight{'' if flights == '1' else 's'} and "
    text += f"{significant(float(flying), 2)} flying hours a week"
    if (hours := getattr(plan.problem, "hours", None)) is not None:
        text += f", all within {hours}"
    return [f"{text}, and {parked}" if is_parked.any() else text]


def _fewest(result: Outcome, plan: AnyPlan) -> list[str]:
    """The bound as a number of sensors, where it can be read so."""
    problem = plan.problem
    costs = {sensor.cost for sensor in problem.fleet if sensor.count != 0}
    if result.status == "optimal" or plan.late_pois or len(costs) > 1 or not max(costs):
        return []
    fewest = math.ceil(result.lower_bound / max(costs) * (1 - 1e-9))
    if fewest <= 0 or np.any(getattr(problem, "base_costs", 0)):
        return []
    # With a penalty, the bound leaves room for fewer sensors that are late.
    on_time = "all" if has_spans(problem) else "every POI"
    condition = "" if problem.penalty == OnTime() else f" with {on_time} on time"
    sensors = counted(min(fewest, int(plan.sensors_by_type.sum())), "sensor")
    return [f"No plan has fewer than {sensors}{condition}"]


def _fleet(plan: AnyPlan, everything: bool) -> str:
    used = plan.sensors_by_type.tolist()
    kinds = [kind for kind, count in enumerate(used) if count or len(used) <= _TYPES_SHOWN]
    shown = kinds if everything else kinds[:_TYPES_SHOWN]
    parts = []
    for kind in shown:
        available = plan.problem.fleet[kind].count
        of = "" if available is None else f" of {available:,}"
        parts.append(f"{used[kind]:,}{of} x {sensor_label(plan.problem, kind)}")
    if shown != kinds:
        parts.append(f"and {len(kinds) - len(shown):,} more types")
    return ", ".join(parts)


def _timeliness(plan: AnyPlan) -> str:
    problem, slack = plan.problem, plan.schedule().slack
    tightest = int(np.argmin(slack))
    time = time_text(problem, abs(float(slack[tightest])))
    name = printable(poi_label(problem, tightest), _NAME_WIDTH)
    if plan.late_pois:
        return f"{share_text(problem, plan.lateness > 0)} late; the worst by {time}, at {name}"
    whole = f"Every POI is on time ({len(problem):,} in all)"
    if has_spans(problem):
        whole = f"All is on time ({extent(problem)})"
    if getattr(problem, "hours", None) is not None:  # The rota rests until a visit is due.
        return whole
    return f"{whole}; least slack {time}, at {name}"


def _once_a_window(problem: AnyProblem) -> list[str]:
    hours = getattr(problem, "hours", None)
    if hours is None or not (is_daily := hours.are_daily(problem.periods)).any():
        return []
    return [
        "A period under a day that is longer than the window means once in each day's window "
        f"({extent(problem, is_daily)})"
    ]


def _unflown(plan: AnyPlan) -> str:
    schedule = plan.schedule()
    if (inspected := schedule.inspected) is not None:
        lengths = inspected.sum(), (schedule.lengths - inspected).clip(0).sum()
        inspection, transit = (rough_distance(plan.problem, each) for each in lengths)
        return f"One round of every sortie is {inspection} of inspection and {transit} of transit"
    if (unflown := unflown_of(plan)) is None:
        return "Unflown: all but the POIs, as sensors fly straight between them"
    length, total, beyond = (rough_distance(plan.problem, each) for each in unflown)
    where = ", between patrols" if schedule.shuttles else " of line"
    text = f"Unflown: {length} of {total}{where} ({significant(100 * unflown.share, 2)}%)"
    return f"{text}; {beyond} more past the ends" if unflown.beyond > 1e-3 * unflown.total else text


def _cost(result: Outcome, plan: AnyPlan) -> str:
    cost = f"Cost {significant(plan.cost)}"
    if plan.late_pois:
        cost += f" ({significant(lateness_cost(plan))} for lateness)"
    if result.status == "optimal":
        within = significant(100 * result.gap, 1, math.ceil)
        verdict = f"proved optimal within {within}%" if result.gap > 0 else "proved optimal"
    elif result.lower_bound == 0:
        verdict = "not proved optimal"
    else:
        verdict = f"not proved optimal; no plan costs under {bound_text(result.lower_bound)}"
    run = f" ({result.method}, {significant(result.runtime, 2)} s)" if result.method else ""
    return f"{cost}: {verdict}{run}"
