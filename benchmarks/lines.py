"""Whole lines, and zones to keep out of. Name some parts to run only those.

`check` replays every plan, with none of the solver's code.
"""

import re
import sys
import time
from pathlib import Path

import numpy as np
import tour_instances as families
from report import heading, machine, row, seconds
from tours import SEEDS, each, label, measured, solved, within

import sweepcov as sc

DATA = Path(__file__).resolve().parents[2] / "shared/data"
POSTMAN = {
    "UR532": 17277,
    "UR545": 29648,
    "UR737": 36588,
    "UR752": 25131,
    "UR132": 23913,
    "UR167": 82481,
}
REAL = {
    "Walker": "river_walker.gpkg",
    "Katsina": "power_katsina_33kv.shp",
    "Bangor's trails": "trails_bangor.geojson",
}
ONE_LAP = {"periods": 1e-9, "fleet": [sc.SensorType(1, cost=0)], "charge": "per_patrol"}
WALKER_LAP = 168_930


def rural_postman(name):
    text = (DATA / "postman" / name).read_text()
    required, others = (
        np.array(re.findall(r"\(\s*(\d+),\s*(\d+)\)\s*coste\s+(\d+)", part), int) - (1, 1, 0)
        for part in text.split("LISTA_ARISTAS_NOREQ")
    )
    spans = dict(zip(("pois", "ends", "lengths"), required.T, strict=True))
    return sc.TourProblem(sc.Network(np.vstack([required, others])), **ONE_LAP, **spans)


def covered(name):
    file = DATA / "networks" / REAL[name]
    return sc.io.read_network(file, cover_lines=True, travel="straight")


def laps():
    heading(
        "One lap, in 30 s", "Problem", "Spans", "Lap above the optimum", "Bound below it", "Time"
    )
    problems = {name: (rural_postman(name), optimum) for name, optimum in POSTMAN.items()}
    problems["Walker, straight"] = covered("Walker").to_problem(**ONE_LAP), WALKER_LAP
    for name, (problem, optimum) in problems.items():
        result = solved(problem, 30)
        above, below = result.cost / optimum - 1, 1 - result.lower_bound / optimum
        row(name, f"{len(problem):,}", f"{above:.2%}", f"{below:.2%}", seconds(result.runtime))


def _teams(name, problems):
    results = [solved(problem, 30) for problem in problems]
    row(
        name,
        each(min(at.cost for at in result.history if at.runtime <= 10) for result in results),
        each(result.cost for result in results),
        each(result.lower_bound for result in results),
        f"{sum(map(within(0.3), results))} of {len(results)}",
    )


def teams():
    columns = "In 10 s", "In 30 s", "Bound", "Within 30% or 1"
    heading("Sensors with batteries", "Problem", *columns)
    for arguments, seeds in (
        ((300, 60, 3600), [1]),
        ((600, 120, 3600), [2]),
        ((1000, 200, 14400), [3]),
        ((600, 120, 3600), (1, 3, 4)),
        ((2000, 400, 14400), SEEDS),
    ):
        problems = [families.lines(*arguments, seed) for seed in seeds]
        _teams(label(families.lines, *arguments), problems)
    for name in REAL:
        for hours in (1, 4):
            rest = {"periods": 3600 * hours, "penalty": sc.OnTime()}
            _teams(f"{name}, {hours} h", [covered(name).to_problem([families.DOCKED], **rest)])


def large():
    heading("100,000 spans", "Problem", "Plan and bound by", "Stops at", "Cost", "Bound", "Memory")
    arguments = 100_000, 20_000, 14400
    result, cost, first, memory = measured(families.lines, *arguments, 1, time_limit=55)
    times, costs = (
        (seconds(first), seconds(result.runtime)),
        (each([cost]), each([result.lower_bound])),
    )
    row(label(families.lines, *arguments), *times, *costs, f"{memory:.2f} GiB")


def zones():
    """Each run goes on until it stops by itself, and is timed with its problem's making."""
    columns = "Sensors without zones", "With", "Time without", "With", "Ratio"
    heading("200 zones of 50 corners among 5,000 POIs", "Sensor", "Method", *columns)
    points, circles = families.among_zones(5000, 200, 50, 1)
    for name, sensor in (("no battery", families.DRONE), ("battery", families.DOCKED)):
        for method in ("greedy", "exact"):
            costs, times = [], []
            for avoid in (None, circles):
                started = time.perf_counter()
                problem = sc.TourProblem(
                    sc.Plane(points, avoid=avoid), 3600, [sensor], penalty=sc.OnTime()
                )
                result = sc.solve(problem, method, time_limit=300)
                times.append(time.perf_counter() - started)
                costs.append(each([result.cost]))
                assert sc.check(result).ok
            row(name, method, *costs, *map(seconds, times), f"{times[1] / times[0]:.1f}")


PARTS = {part.__name__: part for part in (laps, teams, large, zones)}

if __name__ == "__main__":
    machine()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
