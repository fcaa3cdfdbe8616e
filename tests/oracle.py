"""The model in plain Python, written for the eye and not for speed."""

import math
from functools import cache
from itertools import pairwise

import sweepcov as sc

SLACK = 1 + 1e-9


def gaps(problem, kind, first, last):
    speed, x, dwells = problem.fleet[kind].speed, problem.positions, problem.dwells.tolist()
    clock = [
        (x[poi] - x[first]) / speed + sum(dwells[first:poi]) + dwells[poi] / 2
        for poi in range(first, last + 1)
    ]
    if problem.revisit == "round_trip":
        return [2 * (clock[-1] - clock[0])] * len(clock)
    return [2 * max(time - clock[0], clock[-1] - time) for time in clock]


def lateness(problem, kind, first, last):
    pairs = zip(gaps(problem, kind, first, last), problem.periods[first : last + 1], strict=True)
    return [gap - period if gap > period * SLACK else 0 for gap, period in pairs]


def charge(penalty, weight, late):
    if late == 0:
        return 0
    match penalty:
        case sc.OnTime():
            return math.inf
        case sc.Linear(rate):
            return weight * rate * late
        case sc.Power(rate, exponent):
            return weight * rate * late**exponent
    lines = list(pairwise([(0, 0), *penalty.points]))
    (t0, f0), (t1, f1) = next((line for line in lines if late <= line[1][0]), lines[-1])
    return weight * (f0 + (f1 - f0) * (late - t0) / (t1 - t0))


def too_long(problem, kind, first, last):
    limit = problem.fleet[kind].max_length
    return limit is not None and problem.positions[last] - problem.positions[first] > limit * SLACK


def patrol_penalty(problem, kind, first, last):
    if too_long(problem, kind, first, last):
        return math.inf
    charges = [
        charge(problem.penalty, problem.weights[first + offset], late)
        for offset, late in enumerate(lateness(problem, kind, first, last))
    ]
    return max(charges) if problem.charge == "per_patrol" else sum(charges)


def patrol_cost(problem, kind, first, last):
    return problem.fleet[kind].cost + patrol_penalty(problem, kind, first, last)


def plan_cost(problem, patrols):
    """The cost of the patrols, which must be a plan."""
    served = [poi for _, first, last in patrols for poi in range(first, last + 1)]
    assert served == list(range(len(problem)))
    for kind, available in enumerate(counts(problem)):
        assert sum(patrol[0] == kind for patrol in patrols) <= available
    return sum(patrol_cost(problem, *patrol) for patrol in patrols)


def counts(problem):
    return [len(problem) if sensor.count is None else sensor.count for sensor in problem.fleet]


def reach(problem, kind, first):
    return max(
        last
        for last in range(first, len(problem))
        if not too_long(problem, kind, first, last)
        and not any(lateness(problem, kind, first, last))
    )


def optimum(problem):
    """The least cost over all plans."""
    cost = cache(lambda *patrol: patrol_cost(problem, *patrol))

    @cache
    def rest(first, left):
        options = [0 if first == len(problem) else math.inf]
        for kind, count in enumerate(left):
            after = (*left[:kind], count and count - 1, *left[kind + 1 :])
            if count != 0:
                lasts = range(first, len(problem))
                options += [cost(kind, first, last) + rest(last + 1, after) for last in lasts]
        return min(options)

    return rest(0, tuple(sensor.count for sensor in problem.fleet))


def greedy(problem):
    """The paper's greedy plan, or None."""
    left, uncovered, patrols = counts(problem), set(range(len(problem))), []
    while uncovered and any(left):
        sets = [
            (-len(held), sensor.cost, sensor.speed, kind, first, held)
            for kind, sensor in enumerate(problem.fleet)
            for first in range(len(problem))
            if left[kind]
            for held in [sorted(uncovered & set(range(first, reach(problem, kind, first) + 1)))]
        ]
        *_, kind, _, held = min(sets)
        left[kind] -= 1
        uncovered -= set(held)
        patrols.append((kind, held[0], held[-1]))
    while uncovered:
        joins = [
            (
                patrol_penalty(problem, *grown) - patrol_penalty(problem, *old),
                poi,
                old[1],
                old,
                grown,
            )
            for old in patrols
            for poi in uncovered & {old[1] - 1, old[2] + 1}
            for grown in [(old[0], min(old[1], poi), max(old[2], poi))]
        ]
        rise, poi, _, old, grown = min(joins)
        if rise == math.inf:
            return None
        uncovered.remove(poi)
        patrols[patrols.index(old)] = grown
    return sorted(patrols, key=lambda patrol: patrol[1])


def chromosome_cost(problem, bits):
    lasts = [poi for poi in range(len(problem) - 1) if bits[poi]] + [len(problem) - 1]
    stretches = [(before + 1, last) for before, last in pairwise([-1, *lasts])]
    stretches.sort(key=lambda ends: problem.positions[ends[0]] - problem.positions[ends[1]])

    def rank(kind):
        sensor = problem.fleet[kind]
        return (
            -sensor.speed,
            sensor.cost,
            -math.inf if sensor.max_length is None else -sensor.max_length,
        )

    kinds = sorted((k for k, count in enumerate(counts(problem)) for _ in range(count)), key=rank)
    if len(stretches) > len(kinds):
        return math.inf
    return sum(
        patrol_cost(problem, kind, *ends) for kind, ends in zip(kinds, stretches, strict=False)
    )
