"""`solve`: one problem, one method, one result."""

from collections.abc import Callable, Iterable
from typing import Any, Unpack, overload

import numpy as np

from .._generic import AnyProblem
from .._lib.types import Time
from ..errors import InputError
from ..model.run import Method
from ..path.plan import Plan
from ..path.problem import Problem
from ..tours.plan import TourLike, TourPlan
from ..tours.problem import TourProblem
from ._planner import Planner, Settings
from .result import AnyResult, Result, TourResult


@overload
def solve(
    problem: Problem,
    method: Method = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | None = ...,
    initial: Plan | Result | Iterable[tuple[int, int, int]] | None = ...,
    callback: Callable[[Result], object] | None = ...,
    **settings: Unpack[Settings],
) -> Result: ...
@overload
def solve(
    problem: TourProblem,
    method: Method = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | None = ...,
    initial: TourPlan | TourResult | Iterable[TourLike] | None = ...,
    callback: Callable[[TourResult], object] | None = ...,
    **settings: Unpack[Settings],
) -> TourResult: ...
def solve(
    problem: AnyProblem,
    method: Method = "exact",
    *,
    time_limit: Time | None = 60.0,
    tolerance: float = 1e-4,
    rng: int | np.random.Generator | None = 0,
    initial: Any = None,
    callback: Callable[[Any], object] | None = None,
    **settings: Unpack[Settings],
) -> AnyResult:
    """Find a cheap plan and, with "exact" or "milp", prove how cheap a plan can be.

    Parameters
    ----------
    problem
        What to solve: a `Problem` on a path, or a `TourProblem`.
    method
        "exact", or one of the paper's: "milp", "greedy", "ga" or "gasa". Tours take "exact", which
        proves what it can and bounds the rest, or "greedy".
    time_limit
        Seconds from entry until the best result so far is returned; None for no limit.
    tolerance
        A plan is "optimal" once its relative gap to the lower bound is at most this. What its
        sites cost is left out of the gap's denominator.
    rng
        A seed or a generator, for "ga", "gasa" and the search for tours. None takes a fresh seed.
    initial
        A plan to start from. The result is never worse than it.
    callback
        Called with the best result so far at each entry of the history. It stops the run by
        raising `StopIteration`.
    formulation
        For "milp": "flow" (the default), or the paper's "cover".
    population, generations
        For "ga" and "gasa"; 100 and 1,000 by default.
    crossover_rate, mutation_rate
        For "ga" and "gasa": the chance for each pair, 0.8; and for each child, 0.8 and 0.2.
    start_temperature, end_temperature, cooling
        For "gasa", in units of cost. By default, a tenth of a patrol's cost, a hundredth of that,
        and a factor of 0.7 at each step.
    threads
        For "exact" and "gasa"; all cores by default. It never changes the plan.
    use_all_time
        For "exact" on tours: go on until a proof or the time limit. By default the search stops
        when neither the cost nor the bound is moving.
    skip_unreachable
        Plan for the POIs that can be reached. The result's problem has only those, and its survey
        names the rest, as `unreached`.
    altitude
        Plan for missions at this height, as a multicopter really flies them. The result's problem
        is then a copy with allowances for the plan's own take-offs, stops, corners and climbs. This
        needs coordinates, and a problem in metres and seconds. A problem that has allowances is
        planned for their altitude again, unless another is given.
    terrain, terrain_unit, thinning, acceleration
        With an altitude: as for `io.export`.

    Returns
    -------
    Result
        The best plan found, its lower bound and its status. A problem that has no plan gives a
        result too, whose message says what is missing.

    Raises
    ------
    InputError
        If an argument is out of range, or the problem is too large for the method.
    TypeError
        If the method does not take one of the settings.

    See Also
    --------
    check : Replay the plan, apart from the solver.
    solve_many : Solve many problems at once.
    size_fleet : See what each further sensor buys.

    Examples
    --------
    >>> import sweepcov as sc
    >>> fleet = [sc.SensorType(speed=10, count=2)]
    >>> positions, periods = [0, 100, 300, 400, 900], [60, 30, 60, 60, 60]
    >>> problem = sc.Problem(positions, periods, fleet, penalty=sc.Linear(0.1))
    >>> result = sc.solve(problem)
    >>> result.status, result.cost, result.plan[0]
    ('optimal', 9.0, Patrol(sensor_type=0, first=0, last=3))
    """
    planner = Planner(method, time_limit, tolerance, rng, callback, **settings)
    problem = planner.prepared(problem)
    return planner.answer(problem, _initial_plan(problem, initial))


def _initial_plan(problem: AnyProblem, initial: Any) -> Any:
    given = initial.plan if isinstance(initial, Result) else initial
    if given is None:
        return None
    try:
        if isinstance(problem, Problem):
            return Plan(problem, given)
        if isinstance(given, Plan):  # As after `TourProblem.from_path`.
            given = [(kind, 1, None, [range(first, last + 1)]) for kind, first, last in given]
        return TourPlan(problem, given)
    except InputError as error:
        raise InputError(f"initial is not a plan for this problem: {error}") from None
