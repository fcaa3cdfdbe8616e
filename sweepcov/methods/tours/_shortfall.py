"""Why there is no plan of tours, in the user's terms."""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..._clock import TimeUp
from ..._spelling import option
from ..._text import duration, listed, printable
from ..._types import Ints
from ...penalty import Linear
from ...report import base_names, distance, extent, one_a_line, poi_reference, sensor_label
from ...tours.plan import TourPlan
from ...tours.problem import TourProblem
from . import _tuning
from ._data import LOOSE, ProblemData
from ._hours import solve_within_hours
from ._run import TourRun
from ._solver import solve_outright_or_search
from ._windowless import relaxed


def explain(run: TourRun) -> str:
    """If that finds a plan where a bound has said there is none, the run gets the plan."""
    data = ProblemData(relaxed(run.problem))
    if len(pois := data.out_of_reach()):
        if run.problem.hours is not None:
            data = ProblemData(run.problem)
            if not len(data.out_of_reach()):
                return _too_short_a_window(data, pois)
            pois = data.out_of_reach()
        return _out_of_reach(data, pois)
    if run.problem.base_capacities is not None and (cause := _too_little_room(run)) is not None:
        return cause
    fleet, needs = run.problem.fleet, []
    # Enough of one type will do, if that reaches whatever the others might not get to.
    homes = data.homes[0], np.arange(data.size), data.homes[1]
    reaching = [kind for kind in data.kinds if data.can_serve(*homes, LOOSE, kind[None]).all()]
    fastest = sorted(reaching, key=lambda kind: -data.travel.flows[kind])
    for kinds in [[kind] for kind in fastest[: _tuning.TYPES_TO_TRY]] or [list(data.kinds)]:
        more = [
            replace(each, count=None, cost=1) if kind in kinds else replace(each, cost=0)
            for kind, each in enumerate(fleet)
        ]
        plan = _quick_plan(run, run.problem.replace(fleet=more, base_costs=0))
        if plan is not None:
            needs.append((plan.sensors_by_type - data.model.counts).clip(0).astype(int))
            if run.status == "infeasible" and not needs[-1].any():
                run.keep(TourPlan(run.problem, plan))
    if not needs:
        if run.problem.base_capacities is not None:
            return "More sensors, and a greater capacity at the sites, would mend that."
        return "More sensors would mend that."
    extra = min(needs, key=np.sum)
    if not extra.any():
        return 'The fleet is large enough: method "exact" can find a plan, given the time.'
    wanted = " and ".join(
        f"{extra[kind]:,} more {'sensor' if extra[kind] == 1 else 'sensors'} of type "
        f"{sensor_label(run.problem, kind)}"
        for kind in np.flatnonzero(extra).tolist()
    )
    parts = int(data.parts.max()) + 1
    cause = (
        f"The POIs lie in {parts:,} parts with no way between them. "
        if parts > data.model.counts.sum()
        else ""
    )
    return f"{cause}{wanted} would do."


def _too_little_room(run: TourRun) -> str | None:
    """None if the fleet has no plan even where every site has room."""
    problem = run.problem
    plan = _quick_plan(run, problem.replace(base_capacities=None))
    if plan is None:
        return None
    sites = problem._sites
    held = sites.held(plan._tours.bases, plan.sensors)
    if not len(full := np.flatnonzero(held > sites.capacities)):
        run.keep(TourPlan(problem, plan))
        return ""
    names = base_names(problem, sites.places[full])
    wanted = (
        f"{held[site]:,.0f} at {printable(name, 40)}, which holds {sites.capacities[site]:,.0f}"
        for site, name in zip(full, names.values(), strict=True)
    )
    return (
        f"The sites' capacities are the cause. Room for more sensors would do: {listed(wanted, 4)}."
    )


def _quick_plan(run: TourRun, problem: TourProblem) -> TourPlan | None:
    if not problem._model().on_time:
        problem = problem.replace(penalty=Linear(0))
    now = time.perf_counter()
    limit = max(run.clock.deadline - now, _tuning.GRACE)
    inner = TourRun(problem, "exact", now, limit, 0, np.random.default_rng(0), None)
    inner.refuted |= run.refuted

    def search(own: TourRun, effort: float) -> None:
        solve_outright_or_search(own, 1, _tuning.MENDING_EFFORT, ascend=False)

    with suppress(TimeUp):
        solve_within_hours(inner, search)
    return inner.plan


def _too_short_a_window(data: ProblemData, pois: Ints) -> str:
    problem, travel, away = data.problem, data.travel, data.homes[1][pois]
    assert problem.hours is not None
    times = [
        travel.time(kind, 2 * away) + travel.stays(kind, problem, pois) + travel.overheads[kind]
        for kind in data.kinds
    ]
    needed = float(np.min(times, axis=0).max())
    cause = f"The flying hours {problem.hours} are too short"
    if needed <= problem.hours.length:
        cause = "No flight is under way as the hours end, so none may last longer than its period"
    return (
        f"{cause}: a sortie to {poi_reference(problem, int(pois[np.argmax(away)]))} takes "
        f"{duration(_whole(needed))}. That rules out {extent(problem, pois)}."
    )


def _out_of_reach(data: ProblemData, pois: Ints) -> str:
    problem, travel = data.problem, data.travel
    sites, away = data.nearest_sites[0][pois], data.nearest_sites[1][pois]

    def names(some: Ints) -> str:
        some = one_a_line(problem, some)
        return listed((poi_reference(problem, poi) for poi in some[:5].tolist()), 5, len(some))

    skip = f"{option('skip_unreachable', True)} plans for the rest."
    if len(barred := np.flatnonzero(problem._is_barred)):
        held = f"{extent(problem, barred)}: {names(barred)}"
        return f"No sensor may enter the zones that hold {held}. {skip}"
    if len(data.sites) < len(problem._sites.places):
        roomy = ProblemData(problem.replace(base_capacities=None), data.shape)
        if not len(roomy.out_of_reach()):
            return (
                f"Only sites with a capacity of 0 can reach {extent(problem, pois)}: "
                f"{names(pois)}. Give one of them room; or {skip}"
            )
    if np.isinf(away).any():
        cut_off = pois[np.isinf(away)]
        if getattr(problem.space, "avoid", None) or problem.survey.zones:
            return (
                f"The zones leave no way from any base to {extent(problem, cut_off)}: "
                f"{names(cut_off)}. Add a base on their side; or {skip}"
            )
        return (
            f"No base is in the same part of the network as {extent(problem, cut_off)}: "
            f"{names(cut_off)}. Add a base there, or join the parts; or {skip}"
        )
    apart = float(data.by_radio(sites, pois).max())
    farthest = float((away if problem.lengths is None else away + problem.lengths[pois] / 2).max())
    times = {
        kind: float((travel.time(kind, 2 * away) + travel.stays(kind, problem, pois)).max())
        for kind in data.kinds.tolist()
    }
    kind = min(
        times,
        key=lambda kind: max(
            times[kind] / travel.endurances[kind],
            farthest / (travel.max_lengths[kind] or 1e-300),
            apart / (travel.radii[kind] or 1e-300),
        ),
    )
    remedies = []
    if times[kind] > travel.endurances[kind]:
        needed = (times[kind] + travel.overheads[kind]) / (1 - problem.fleet[kind].reserve)
        if problem.survey.unit is None:
            shown = f"{_rounded_up(needed):.6g}"
        else:
            shown = duration(_whole(needed))
        remedies.append(f"an endurance of {shown}")
    if farthest > travel.max_lengths[kind]:
        remedies.append(f"a max_length of {distance(problem, _rounded_up(farthest))}")
    if apart > travel.radii[kind]:
        remedies.append(f"a radius of {distance(problem, _rounded_up(apart))}")
    nearer = ", as would a nearer base" if away.any() else ""
    return (
        f"No base can reach {extent(problem, pois)}: "
        f"{names(pois[np.argsort(-away, kind='stable')])}. "
        f"For type {sensor_label(problem, kind)}, {' and '.join(remedies)} would reach them "
        f"all{nearer}. Or {skip}"
    )


def _rounded_up(value: float) -> float:
    """To five digits, so that the figure shown is one that works."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 4)
    return math.ceil(value / unit * (1 - 1e-12)) * unit


def _whole(seconds: float) -> float:
    """Rounded up to what `duration` shows."""
    unit = 1 if seconds < 3600 else 60
    return math.ceil(seconds / unit * (1 - 1e-12)) * unit
