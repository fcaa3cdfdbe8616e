"""What a result rests on, for whoever is handed it without the files."""

from .._generic import AnyProblem
from .._lib.text import printable, significant
from ..flying import clearance_error
from ..model.penalty import Linear, OnTime, Piecewise, Power
from ..path.problem import Problem
from ._labels import distance, rough_distance, sensor_label, time_text
from ._lines import has_spans, lengths_of

_TYPES_SHOWN = 30


def assumptions_of(problem: AnyProblem) -> list[str]:
    if not isinstance(problem, Problem):
        motion = "A team's sensors follow one another round their tour, evenly spaced in time."
        if problem.repeat:
            motion += " They may visit urgent POIs more often than the rest, which take turns."
        if problem.hours is not None:
            motion = (
                f"Flights start and land within {problem.hours}, and may recharge outside it. For "
                "a period under a day only that time counts, with a visit in every window at "
                "the least. A longer period counts in whole days."
            )
    elif problem.revisit == "round_trip":
        motion = "Each sensor shuttles over its own stretch, and each POI is taken to wait a lap."
    else:
        motion = "Each sensor shuttles over its own stretch, and each POI's longest wait counts."
    types = [_sensor(problem, kind) for kind in range(min(len(problem.fleet), _TYPES_SHOWN))]
    if len(types) < len(problem.fleet):
        types.append(f"There are {len(problem.fleet) - len(types):,} more sensor types.")
    return [motion, *_lines(problem), *_flight(problem), _penalty(problem), *types]


def _lines(problem: AnyProblem) -> list[str]:
    facts = []
    if has_spans(problem):
        longest = rough_distance(problem, float(lengths_of(problem).max()))
        facts.append(
            f"The lines are cut into spans of up to {longest}, and each counts as a POI. A span "
            "is seen when it is inspected, in either direction, and not when it is passed in "
            "transit."
        )
    if problem.survey.zones or problem._ground().avoid is not None:
        facts.append("No flight enters a zone, at any height or time.")
    return facts


def _flight(problem: AnyProblem) -> list[str]:
    allowances = problem.survey.allowances
    if allowances is None:
        if problem.delays.any() or any(sensor.braking for sensor in problem.fleet):
            return ["Speeds are constant between POIs: there is no wind, terrain or corner."]
        return ["Speeds are constant: there is no wind, terrain, braking or turning time."]
    altitude = allowances.altitude
    height = f"Missions fly level, {altitude:g} m above their launch point: there is no terrain."
    if allowances.terrain is not None:
        height = (
            f"Missions keep {altitude:g} m above the ground of {printable(allowances.terrain)}, to "
            f"within {clearance_error(altitude):g} m, and their climbing is counted."
        )
    margin = f", and {100 * allowances.margin:g}% is added" if allowances.margin > 0 else ""
    return [
        "Times allow for take-off, landing, stops, corners and short legs, as ArduCopter flies "
        f"them at {allowances.acceleration:g} m/s² on a route that is thinned to "
        f"{allowances.thinning:g} m{margin}. For PX4 and DJI they are estimates.",
        height,
        "The allowances are for this plan's own missions, and a bound counts only what no mission "
        "can avoid. Wind is left to the battery's reserve.",
    ]


def notices_of(problem: AnyProblem) -> tuple[list[str], list[str]]:
    """The reading's warnings, and the rest of what it said."""
    survey, mark = problem.survey, "Warning: "
    warned = [each.removeprefix(mark) for each in survey.notices if each.startswith(mark)]
    warnings = [printable(each) for each in dict.fromkeys([*survey.warnings, *warned])]
    return warnings, [printable(each) for each in survey.notices if not each.startswith(mark)]


def _penalty(problem: AnyProblem) -> str:
    unit = "unit of time" if problem.survey.unit is None else "second"
    match problem.penalty:
        case OnTime():
            return "No POI may be late."
        case Linear(rate):
            cost = f"{rate:g} for each {unit}"
        case Power(rate, exponent):
            cost = f"{rate:g} times its length to the power of {exponent:g}"
        case Piecewise(points):
            cost = ", ".join(f"{paid:g} at {time_text(problem, late)}" for late, paid in points)
    who = "each late POI" if problem.charge == "per_poi" else "each sensor's worst POI"
    return f"Lateness costs {cost}, times the POI's weight, at {who}."


def _sensor(problem: AnyProblem, kind: int) -> str:
    sensor = problem.fleet[kind]
    unit = "" if problem.survey.unit is None else " m/s"
    speed = significant(sensor.speed) + unit
    if sensor.line_speed is not None and has_spans(problem):
        speed += f" ({significant(sensor.line_speed)}{unit} while it inspects a line)"
    count = "as many as needed" if sensor.count is None else f"{sensor.count:,} at hand"
    facts = [f"speed {speed}", count, f"cost {sensor.cost:g} each"]
    if sensor.max_length is not None:
        facts.append(f"at most {distance(problem, sensor.max_length)} a stretch")
    if sensor.endurance is not None:
        facts.append(f"flies {time_text(problem, sensor.endurance)}")
        facts.append(f"charges for {time_text(problem, sensor.recharge)}")
        if sensor.reserve:
            facts.insert(-1, f"of which {100 * sensor.reserve:g}% is kept in reserve")
    elif sensor.recharge and problem._travel().based[kind]:
        facts.append(f"stays {time_text(problem, sensor.recharge)} at its base after each sortie")
    elif sensor.recharge:
        facts.append("has no base, so its recharge time is not used")
    if sensor.overhead and problem._travel().based[kind]:
        facts.append(f"takes {time_text(problem, sensor.overhead)} a sortie to take off and land")
    elif sensor.overhead:
        facts.append("has no base, so its overhead is not used")
    if sensor.radius is not None and problem._travel().based[kind]:
        facts.append(f"keeps within {distance(problem, sensor.radius)} of its site")
    elif sensor.radius is not None:
        facts.append("has no base, so its radius is not used")
    if sensor.braking:
        facts.append(f"loses {time_text(problem, sensor.braking)} in braking for each dwell")
    return f"Sensor type {sensor_label(problem, kind)}: {', '.join(facts)}."
