"""The benchmarks' problems, beyond those of `sweepcov.generate`."""

import csv
from pathlib import Path

import numpy as np

import sweepcov as sc

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PIPELINE = DATA / "pipeline_ili_2007.csv"


def clustered(pois, pois_a_sensor, types, rate, seed):
    """POIs in clusters, periods over a factor of ten, weights, and speed that costs."""
    rng = np.random.default_rng(seed)
    between = rng.random(pois - 1) < 0.1
    gaps = rng.exponential(np.where(between, 700.0, 35.0))
    speeds = np.sort(rng.uniform(4, 20, types))
    costs = (speeds / 10) ** 0.8 * rng.uniform(0.8, 1.2, types)
    count = max(1, round(pois / pois_a_sensor / types))
    return sc.Problem.from_gaps(
        gaps,
        30 * 10 ** rng.random(pois),
        [sc.SensorType(speed, count, cost) for speed, cost in zip(speeds, costs, strict=True)],
        weights=rng.choice([1, 2, 5], pois),
        penalty=sc.Linear(rate),
    )


def pipeline(period, varied=False):
    """A real pipeline, optionally with each POI's period drawn within 20% of `period`."""
    with PIPELINE.open(newline="") as file:
        feet = sorted(float(row["log dist. [ft]"]) for row in csv.DictReader(file))
    spread = np.random.default_rng(0).uniform(0.8, 1.2, len(feet)) if varied else 1
    fleet = [sc.SensorType(15, 4), sc.SensorType(10, 10)]
    return sc.Problem(0.3048 * np.array(feet), period * spread, fleet, penalty=sc.Linear(0.01))


def paper(pois, pois_a_sensor, types, rate, seed):
    return sc.generate(pois, round(pois / pois_a_sensor), types=types, rate=rate, rng=seed)


def _penalty(name, period):
    return {
        "linear": sc.Linear(10 / period),
        "square": sc.Power(10 / period**2, 2),
        "sqrt": sc.Power(10 / period**0.5, 0.5),
        "cap": sc.Piecewise([(0.1 * period, 10), (period, 10)]),
        "on time": sc.OnTime(),
    }[name]


def _path(pois, rng):
    return np.append(0, np.cumsum(rng.uniform(80, 120, pois - 1)))


def few(pois, penalty, counts=(3, 3), charge="per_poi", revisit="longest_gap"):
    """Evenly spaced POIs of one period, on 1.5 times the path that the fleet can keep on time."""
    positions = 100.0 * np.arange(pois)
    fleet = [sc.SensorType(10 + 5 * kind, count) for kind, count in enumerate(counts)]
    period = 2 * positions[-1] / sum(sensor.speed * sensor.count for sensor in fleet) / 1.5
    return sc.Problem(
        positions, period, fleet, penalty=_penalty(penalty, period), charge=charge, revisit=revisit
    )


def priced_by_speed(pois, sensors, seed):
    """Each sensor has its own speed, and a cost in proportion, so that nearly all choices tie."""
    rng = np.random.default_rng(seed)
    speeds, positions = rng.uniform(8, 10, sensors), _path(pois, rng)
    period = 2 * positions[-1] * (1 - sensors / pois) / speeds.sum() / 0.6
    fleet = [sc.SensorType(speed, 1, speed / 9) for speed in speeds]
    return sc.Problem(positions, period, fleet, penalty=sc.OnTime())


def catalogue(pois, sensors, seed, count=1):
    """The paper's path, and many types with their own speeds and costs."""
    rng = np.random.default_rng(seed)
    positions, periods = _path(pois, rng), rng.uniform(80, 100, pois)
    traits = rng.uniform([5, 1], [15, 3], (sensors, 2))
    return sc.Problem(positions, periods, [sc.SensorType(v, count, cost) for v, cost in traits])


def long_patrols(pois, sensors, seed):
    """Up to thousands of POIs to a patrol, each with its own period, and a fleet a little short."""
    rng = np.random.default_rng(seed)
    positions = _path(pois, rng)
    period = 2 * positions[-1] / (9 * sensors) / 1.2
    fleet = [sc.SensorType(8, sensors // 2), sc.SensorType(10, sensors // 2)]
    periods, rate = period * rng.uniform(0.9, 1.1, pois), 10 * sensors / pois / period
    return sc.Problem(positions, periods, fleet, penalty=sc.Linear(rate))


def any_model(seed):
    """200 to 5,000 POIs, with every option of the model drawn at random."""
    rng = np.random.default_rng(seed)
    pois, types = round(200 * 25 ** rng.random()), rng.integers(1, 4)
    spacings = (np.full(pois, 100.0), rng.uniform(80, 120, pois), rng.exponential(100, pois))
    positions = np.cumsum(spacings[rng.integers(3)])
    speeds, counts = rng.uniform(5, 20, types), rng.integers(1, [60, 16, 7][types - 1], types)
    dwells = rng.choice([0, 0, 1]) * rng.uniform(0, 4, pois)
    penalty = rng.choice(["linear", "square", "sqrt", "cap", "on time"])
    load = rng.uniform(0.3, 0.9) if penalty == "on time" else rng.uniform(0.6, 2.2)
    period = 2 * (positions[-1] / (speeds @ counts) + dwells.sum() / counts.sum()) / load
    revisit = rng.choice(["longest_gap", "round_trip"])
    # The plain program takes cubic time over round trips with all periods different.
    spreads = [1, rng.choice([0.8, 1, 2], pois), rng.uniform(0.8, 1.25, pois)]
    spread = spreads[rng.integers(2 + (revisit == "longest_gap" or pois < 500))]
    costs = rng.uniform(0.5, 3, types) if rng.random() < 0.5 else np.ones(types)
    limits = positions[-1] / counts.sum() * rng.uniform(1, 3, types)
    fleet = [
        sc.SensorType(speed, int(count), cost, max_length=limit if rng.random() < 0.2 else None)
        for speed, count, cost, limit in zip(speeds, counts, costs, limits, strict=True)
    ]
    return sc.Problem(
        positions,
        period * spread,
        fleet,
        weights=rng.choice([1, 2, 5], pois) if rng.random() < 0.5 else 1,
        dwells=dwells,
        penalty=_penalty(penalty, period * 10 ** rng.choice([0, 0, 1])),
        charge=str(rng.choice(["per_poi", "per_patrol"])),
        revisit=str(revisit),
    )
