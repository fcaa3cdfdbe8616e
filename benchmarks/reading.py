"""Reading a million rows beside numpy.loadtxt, and how reading maps scales."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from report import best_time, heading, in_a_process, machine, peak_memory, row, seconds

import sweepcov as sc

LAYOUTS = [
    ["position_m"],
    ["position_m", "period_s"],
    ["name", "position_m", "period_s"],
    ["lon", "lat"],
    ["name", "lon", "lat"],
    ["name", "position_m", "lon", "lat", "period_s"],
]


def tables(folder):
    heading("A CSV of a million rows; best of 5", "Columns", "read_pois", "numpy.loadtxt", "Ratio")
    problem = sc.generate(10**6, 1)
    along = problem.positions / 10
    columns = {
        "name": [f"P{index}" for index in range(len(problem))],
        "position_m": [f"{x:.2f}" for x in along],
        "period_s": [f"{period:.1f}" for period in problem.periods],
        "lon": [f"{x:.7f}" for x in along / 85_000],
        "lat": [f"{y:.7f}" for y in 45 + 0.01 * np.sin(along / 5000)],
    }
    for headers in LAYOUTS:
        lines = map(",".join, [headers, *zip(*map(columns.get, headers), strict=True)])
        (path := folder / "table.csv").write_text("\n".join(lines) + "\n")
        numbers = [index for index, header in enumerate(headers) if header != "name"]
        ours = best_time(partial(sc.io.read_pois, path, period=60))
        theirs = best_time(partial(np.loadtxt, path, delimiter=",", skiprows=1, usecols=numbers))
        row(", ".join(headers), seconds(ours), seconds(theirs), f"{ours / theirs:.1f}")


def placing(folder):
    heading("Reading POIs onto a line of as many vertices; best of 3", "10,000", "100,000", "Ratio")
    times = []
    for size in (10_000, 100_000):
        rng = np.random.default_rng(0)
        steps = np.arange(size)
        line = np.column_stack([steps * 3e-4, 45 + 0.01 * np.sin(steps / 50)])
        route, table = folder / "line.geojson", folder / "pois.csv"
        route.write_text(json.dumps({"type": "LineString", "coordinates": line.tolist()}))
        pois = rng.permutation(line + rng.normal(0, 1e-4, line.shape))
        np.savetxt(table, pois, "%.7f", ",", header="lon,lat", comments="")
        times.append(best_time(partial(sc.io.read_pois, table, route=route), repeats=3))
    row(*map(seconds, times), f"{times[1] / times[0]:.1f}")


def feeder(size, pulled_back):
    """Runs of 20 vertices, each leaving a vertex of an earlier one, or starting 2 m from it."""
    rng, runs = np.random.default_rng(0), [np.zeros((1, 2))]
    for index in range(size // 20):
        earlier = runs[rng.integers(index // 2, index + 1)]
        headings = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.1, 20).cumsum()
        steps = 1e-3 * np.column_stack([np.cos(headings), np.sin(headings)])
        steps[0] *= 0.02 * pulled_back
        runs.append(earlier[rng.integers(len(earlier))] + steps.cumsum(axis=0))
    shapes = [
        {"type": "LineString", "coordinates": (run + 45).round(7).tolist()} for run in runs[1:]
    ]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


def _read_network(path):
    return best_time(partial(sc.io.read_network, path, every=500), repeats=2), peak_memory()


def networks(folder):
    heading(
        "Reading a network; best of 2",
        "Branches",
        "100,000 vertices",
        "1,000,000",
        "Ratio",
        "Memory",
    )
    for pulled_back in (False, True):
        runs = []
        for size in (10**5, 10**6):
            (path := folder / "feeder.geojson").write_text(feeder(size, pulled_back))
            runs.append(in_a_process(_read_network, path))
        (small, _), (large, memory) = runs
        kind = "start 2 m off their lines" if pulled_back else "start at a vertex"
        row(kind, seconds(small), seconds(large), f"{large / small:.1f}", f"{memory:.2f} GiB")


if __name__ == "__main__":
    machine("shapely")
    with tempfile.TemporaryDirectory() as name:
        tables(Path(name))
        placing(Path(name))
        networks(Path(name))
