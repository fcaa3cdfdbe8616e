"""Run against an installed sweepcov: every method solves, with NumPy and SciPy alone."""

from pathlib import Path

import sweepcov as sc

package = Path(sc.__file__).parent
assert "site-packages" in package.parts, f"this is not an installed copy: {package}"
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()

problem = sc.Problem(
    [0, 100, 300, 400, 900], [60, 30, 60, 60, 60], [sc.SensorType(10, 2)], penalty=sc.Linear(0.1)
)
for method in ("exact", "milp", "greedy", "ga", "gasa"):
    result = sc.solve(problem, method)
    assert sc.check(result).ok and result.cost >= 9, (method, result)
    assert (result.status == "optimal") == (method in ("exact", "milp")), (method, result)
    print(f"{method}: {result.status}, cost {result.cost:g}")
assert sc.solve(sc.generate(400, 70, types=70), tolerance=1e-2).status == "optimal"

feeder = sc.Network([(n // 2, n, 100) for n in range(1, 40)])
drones = [sc.SensorType(10, None, endurance=200, recharge=100)]
for space in (feeder, sc.Plane([(n * n % 41 * 20, n * 20) for n in range(40)])):
    result = sc.solve(sc.TourProblem(space, 600, drones), time_limit=2)
    assert sc.check(result).ok and 0 < result.lower_bound <= result.cost, result
    print(f"tours: {result.status}, cost {result.cost:g}")
