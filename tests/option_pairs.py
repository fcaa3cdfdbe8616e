"""Options in pairs on small seeded maps, held to claims that need no known optimum.

    python tests/option_pairs.py [ROUNDS]

tries every pair on a new map in each round. It uses only the public interface, so it also runs on
any release.
"""

import itertools
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import rasterio
from flown import flown
from maps import degrees, drawn, located

import sweepcov as sc

OPTIONS = [
    "altitude",
    "terrain",
    "hours",
    "repeat",
    "prices",
    "capacities",
    "two types",
    "two periods",
    "daily",
    "lines",
    "straight",
    "zone",
    "far POI",
    "few sensors",
    "lateness",
    "any site",
]
PAIRS = list(itertools.combinations(OPTIONS, 2))
SECONDS = 0.4  # For each solve. No claim may depend on having had time enough.
ROUNDING = 1 + 1e-6


def ridge(path, east):
    """Flat ground, but for a ridge that runs north and is too steep to cross at full speed."""
    (left, bottom), (right, top) = degrees((-9000, -9000)), degrees((9000, 9000))
    across = np.linspace(-9000, 9000, 300)
    cells = np.tile(100 + 250 * np.exp(-(((across - east) / 250) ** 2)), (300, 1))
    transform = rasterio.Affine((right - left) / 300, 0, left, 0, (bottom - top) / 300, top)
    with rasterio.open(path, "w", "GTiff", 300, 300, 1, "EPSG:4326", transform, "float32") as file:
        file.write(cells, 1)
    return path


def winding(rng, start, heading, steps):
    angles = heading + np.cumsum(rng.normal(0, 0.2, steps))
    moves = 100 * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.cumsum(np.vstack([start, moves]), axis=0).tolist()


def case(options, seed, folder):
    """A problem, and the keyword arguments to solve it with."""
    rng = np.random.default_rng(seed)
    trunk = winding(rng, (0, 0), 0, 16)
    lines = [trunk, winding(rng, trunk[8], 1.5, 55 if "far POI" in options else 6)]
    reading = {"period": 86_400 if "daily" in options else rng.choice([900, 1300, 2400])}
    if "lines" in options:
        reading |= {"cover_lines": True, "span_length": 900}
    else:
        reading |= {"every": 1100 if "far POI" in options else 600, "dwell": rng.choice([0, 20])}
    if "straight" in options or "zone" in options or rng.random() < 0.3:
        reading["travel"] = "straight"
    if "zone" in options:
        x, y = np.add(trunk[11], (0, 170))
        ring = [(x, y), (x + 150, y), (x + 150, y + 150), (x, y + 150), (x, y)]
        reading |= {"avoid": drawn(("Polygon", [ring], {})), "skip_unreachable": True}
    if "any site" not in options:
        reading["bases"] = located(("West", *trunk[0]), ("Fork", *trunk[6]), ("East", *trunk[16]))

    count = 2 if "few sensors" in options else None
    fleet = [sc.SensorType(12, count, 25_000, endurance=720, recharge=600, reserve=0.1)]
    if "two types" in options:
        fleet.append(sc.SensorType(8, count, 16_000, endurance=660, recharge=300))
    problem = sc.io.read_network(drawn(*lines), **reading).to_problem(fleet)
    sites = None if problem.bases is None else len(problem.bases)
    changes = {"penalty": sc.Linear(20) if "lateness" in options else sc.OnTime()}
    if "two periods" in options:
        changes["periods"] = np.where(rng.random(len(problem)) < 0.3, 420, problem.periods)
    if "prices" in options:
        changes["base_costs"] = 5000 * rng.integers(1, 9, sites)
    if "capacities" in options:
        changes["base_capacities"] = rng.integers(1, 4, sites)
    if "hours" in options:
        changes["hours"] = str(rng.choice(["07:00-19:00", "22:00-02:00", "09:00-09:30"]))
    settings = {"time_limit": SECONDS, "skip_unreachable": "far POI" in options}
    if "altitude" in options or "terrain" in options:
        settings["altitude"] = 60
    if "terrain" in options:
        settings["terrain"] = ridge(folder / "ridge.tif", trunk[rng.choice([3, 13])][0])
    return problem.replace(repeat="repeat" in options, **changes), settings


def restrictions(problem):
    """Problems whose plans are all plans of this one, by name."""
    for site in range(0 if problem.bases is None else len(problem.bases)):
        terms = {
            name: getattr(problem, name) for name in ("bases", "base_costs", "base_capacities")
        }
        fewer = {name: np.delete(own, site) for name, own in terms.items() if np.ndim(own)}
        yield f"without site {site}", problem.replace(**fewer)
    for kind in range(len(problem.fleet) if len(problem.fleet) > 1 else 0):
        yield f"with type {kind} alone", problem.replace(fleet=[problem.fleet[kind]])
    # A shorter period counts only the time within the window, so hours can make that one cheaper.
    if problem.hours is None and problem.periods.min() >= 86_400:
        yield "with hours", problem.replace(hours="08:00-09:00")


def plan_faults(result, settings, folder):
    if result.plan is None:
        return
    [file] = sc.io.export(result, folder / "plan.json")
    yield from sc.io.check_plan(file).faults
    if "altitude" in settings:
        *files, _ = sc.io.export(result, folder / "m.plan", terrain=settings.get("terrain"))
        times = np.array([flown(file).seconds for file in files])
        # The other timer rounds its constants, and reads heights to the centimetre.
        if (over := (times - result.plan.sortie_times).max()) > 0.1 + 1e-3 * times.max():
            yield f"a mission takes {over:.1f} s longer than is planned"


def faults_of(options, seed):
    with tempfile.TemporaryDirectory() as name:
        return [f"{options}, seed {seed}: {fault}" for fault in _faults(options, seed, Path(name))]


def _faults(options, seed, folder):
    problem, settings = case(options, seed, folder)
    result = sc.solve(problem, **settings)
    yield from plan_faults(result, settings, folder)
    is_unlimited = not {"few sensors", "capacities"} & set(options)
    if settings.pop("skip_unreachable"):
        if result.plan is None and is_unlimited:
            yield f"skipping what is out of reach left no plan: {result.message}"
        problem = result.problem

    rivals = {name: sc.solve(fewer, **settings) for name, fewer in restrictions(problem)}
    rivals["from another seed"] = sc.solve(problem, rng=1, **settings)
    for name, rival in rivals.items():
        if result.lower_bound > rival.cost * ROUNDING:
            yield f"the bound is {result.lower_bound:g}, but a plan {name} costs {rival.cost:g}"
        if result.plan is None and rival.plan is not None and is_unlimited:
            yield f"no plan is found, but there is one {name}: {result.message}"
    if result.plan is not None:
        yield from _sizing_faults(problem, result, settings)


def _sizing_faults(problem, result, settings):
    try:
        sizing = sc.size_fleet(problem, 0, samples=3, **settings)
    except sc.InputError:  # The sites may have too little room to keep all on time.
        return
    on_time = [size.used for size in sizing.sizes if size.late_pois == 0]
    if min(on_time, default=np.inf) < sizing.fewest_on_time:
        yield f"size says {sizing.fewest_on_time} are the fewest, and its table has {min(on_time)}"
    used = result.plan.sensors_by_type
    if sizing.proved and not result.plan.late_pois and used[0] < sizing.fewest_on_time:
        yield f"size proves {sizing.fewest_on_time}, but {used[0]} are on time"
    if problem.hours is None:
        fleet = [
            replace(each, count=int(own)) for each, own in zip(problem.fleet, used, strict=True)
        ]
        found = sc.shortest_period(problem.replace(fleet=fleet), **settings)
        if found.lower_bound > (wait := result.plan.waits.max()) * ROUNDING:
            yield f"no period under {found.lower_bound:g} is said to hold, but {wait:g} does"


if __name__ == "__main__":
    pairs = PAIRS * (int(sys.argv[1]) if len(sys.argv) > 1 else 1)
    with ProcessPoolExecutor() as pool:
        faults = [*itertools.chain(*pool.map(faults_of, pairs, range(len(pairs))))]
    print(*faults, f"{len(faults)} faults in {len(pairs)} cases.", sep="\n")
    sys.exit(bool(faults))
