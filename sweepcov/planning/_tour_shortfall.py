"""What keeps a fleet from its POIs, in the user's terms."""

import math

import numpy as np

from .._lib.spelling import option
from .._lib.text import duration, listed
from .._lib.types import Floats, Ints
from ..report import distance, extent, one_a_line, poi_reference, sensor_label
from ..tours.problem import TourProblem
from ..tours.solver import LOOSE, ProblemData, relaxed
from ._path_shortfall import TYPES_TO_TRY

_NAMED = 5


def types_to_add(problem: TourProblem) -> list[list[int]]:
    """Sets of types of which enough sensors would make a plan, the likeliest first."""
    data = ProblemData(relaxed(problem))
    # Enough of one type will do, if that reaches whatever the others might not get to.
    homes = data.homes[0], np.arange(data.size), data.homes[1]
    reaching = [kind for kind in data.kinds if data.can_serve(*homes, LOOSE, kind[None]).all()]
    fastest = sorted(reaching, key=lambda kind: -data.travel.flows[kind])
    alone = [[int(kind)] for kind in fastest[:TYPES_TO_TRY]]
    return alone if alone and len(data.kinds) == 1 else [*alone, data.kinds.tolist()]


def separate_parts(problem: TourProblem) -> int:
    """The number of parts of the space that hold POIs, and have no way between them."""
    return int(ProblemData(problem).parts.max()) + 1


def explain_reach(problem: TourProblem, pois: Ints, losses: Floats | float = 0) -> str:
    """Why no sortie serves these POIs, and what would.

    `losses` has a row for each type: how much longer than planned each POI's own sortie is flown.
    """
    data = ProblemData(problem)
    sentences = _cut_off(data, pois) or _too_far(data, pois, losses)
    if len(pois) < len(problem):
        return f"{sentences} Or {option('skip_unreachable', True)} plans for the rest."
    return sentences


def _names(problem: TourProblem, pois: Ints) -> str:
    pois = one_a_line(problem, pois)
    return listed(
        (poi_reference(problem, poi) for poi in pois[:_NAMED].tolist()), _NAMED, len(pois)
    )


def _cut_off(data: ProblemData, pois: Ints) -> str | None:
    """A cause that no better sensor would mend, if there is one."""
    problem = data.problem

    def named(some: Ints) -> str:
        return f"{extent(problem, some)}: {_names(problem, some)}"

    if len(barred := np.flatnonzero(problem._is_barred)):
        return f"No sensor may enter the zones that hold {named(barred)}. Change the zones."
    if len(data.sites) < len(problem._sites.places) and len(data.out_of_reach()):
        roomy = ProblemData(problem.replace(base_capacities=None), data.shape)
        if not len(roomy.out_of_reach()):
            return f"Only sites with a capacity of 0 can reach {named(pois)}. Give them room."
    if not len(apart := pois[np.isinf(data.nearest_sites[1][pois])]):
        return None
    if getattr(problem.space, "avoid", None) or problem.survey.zones:
        return f"The zones leave no way from any base to {named(apart)}. Add a base on their side."
    return (
        f"No base is in the same part of the network as {named(apart)}. Add a base there, or join "
        "the parts."
    )


def _too_far(data: ProblemData, pois: Ints, losses: Floats | float) -> str:
    problem, travel = data.problem, data.travel
    sites, away = data.homes[0][pois], data.homes[1][pois]
    times = np.full((len(problem.fleet), len(pois)), np.inf)
    can_serve = np.zeros(times.shape, bool)
    for kind in data.kinds:
        times[kind] = travel.time(kind, 2 * away) + travel.stays(kind, problem, pois)
        can_serve[kind] = data.can_serve(sites, pois, away, LOOSE, kind[None])
    times += travel.overheads[:, None] + losses
    can_serve &= times <= travel.usable[:, None] * LOOSE

    sentences = []
    if (is_far := ~can_serve.any(axis=0)).any():
        kind, sentence = _better_sensor(data, pois[is_far], times[:, is_far])
        can_serve[kind] |= is_far
        sentences.append(sentence)
    if problem.hours is not None:
        sentences += _longer_hours(problem, pois, np.where(can_serve, times, np.inf).min(axis=0))
    return " ".join(sentences)


def _better_sensor(data: ProblemData, pois: Ints, times: Floats) -> tuple[int, str]:
    """The type that falls least short of these POIs, and what it would need."""
    problem, travel = data.problem, data.travel
    sites, away = data.homes[0][pois], data.homes[1][pois]
    apart, longest = float(data.by_radio(sites, pois).max()), times.max(axis=1)
    farthest = float((away if problem.lengths is None else away + problem.lengths[pois] / 2).max())
    kind = min(
        data.kinds.tolist(),
        key=lambda kind: max(
            longest[kind] / travel.usable[kind],
            farthest / (travel.max_lengths[kind] or 1e-300),
            apart / (travel.radii[kind] or 1e-300),
        ),
    )
    remedies = []
    if longest[kind] > travel.usable[kind]:
        needed = float(longest[kind]) / (1 - problem.fleet[kind].reserve)
        has_unit = problem.survey.unit is not None
        shown = duration(_whole(needed)) if has_unit else f"{_rounded_up(needed):.6g}"
        remedies.append(f"an endurance of {shown}")
    if farthest > travel.max_lengths[kind]:
        remedies.append(f"a max_length of {distance(problem, _rounded_up(farthest))}")
    if apart > travel.radii[kind]:
        remedies.append(f"a radius of {distance(problem, _rounded_up(apart))}")
    nearer = ", as would a nearer base" if away.any() else ""
    return kind, (
        f"No base can reach {extent(problem, pois)}: "
        f"{_names(problem, pois[np.argsort(-away, kind='stable')])}. "
        f"For type {sensor_label(problem, kind)}, {' and '.join(remedies)} would reach them "
        f"all{nearer}."
    )


def _longer_hours(problem: TourProblem, pois: Ints, times: Floats) -> list[str]:
    """A sentence for the sorties that outlast the window, and one for the period."""
    assert problem.hours is not None
    sentences, window, periods = [], problem.hours.length, problem.periods[pois]
    for cause, is_over in (
        (f"The flying hours {problem.hours} are too short", times > window),
        (
            "No flight is under way as the hours end, so none may last longer than its period",
            (times > periods) & (periods < window),
        ),
    ):
        if is_over.any():
            worst = int(np.argmax(np.where(is_over, times, 0)))
            sentences.append(
                f"{cause}: a sortie to {poi_reference(problem, int(pois[worst]))} takes "
                f"{duration(_whole(times[worst]))}. "
                f"That rules out {extent(problem, pois[is_over])}."
            )
    return sentences


def _rounded_up(value: float) -> float:
    """To five digits, so that the figure shown is one that works."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 4)
    return math.ceil(value / unit * (1 - 1e-12)) * unit


def _whole(seconds: float) -> float:
    """Rounded up to what `duration` shows."""
    unit = 1 if seconds < 3600 else 60
    return math.ceil(seconds / unit * (1 - 1e-12)) * unit
