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
