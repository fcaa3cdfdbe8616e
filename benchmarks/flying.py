"""Real networks at an altitude, with each written mission timed apart from the package."""

import sys
import tempfile
from pathlib import Path

from report import heading, machine, row, seconds

import sweepcov as sc

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared/data"
sys.path.append(str(ROOT / "tests"))
from flown import flown  # noqa: E402

DRONE = sc.SensorType(12, None, endurance=2100, recharge=1800, reserve=0.2)
USABLE = 0.8 * 2100
NETWORKS = {
    "Katsina": ("networks/power_katsina_33kv.shp", {"every": 250, "dwell": 20}),
    "Katsina, no dwell": ("networks/power_katsina_33kv.shp", {"every": 250}),
    "Walker": ("networks/river_walker.gpkg", {"every": 250, "dwell": 20}),
    "Walker, straight": ("networks/river_walker.gpkg", {"every": 250, "travel": "straight"}),
    "ky4": ("networks/water_ky4_pipes.geojson", {"every": 500, "dwell": 10}),
    "New Hope": ("networks/river_new_hope.gpkg", {"every": 1000, "dwell": 20}),
}


def times_of(result):
    with tempfile.TemporaryDirectory() as folder:
        *files, _ = sc.io.export(result, Path(folder) / "m.plan", altitude=60)
        return [flown(file).seconds for file in files]


if __name__ == "__main__":
    machine()
    columns = "Sensors", "Sorties that overrun", "Sensors with it", "Overrun", "Longest", "Bound"
    heading("Without an altitude and with one, in 20 s", "Network", *columns, "Time")
    for name, (file, options) in NETWORKS.items():
        problem = sc.io.read_network(DATA / file, period="4h", **options).to_problem([DRONE])
        bare, allowed = (sc.solve(problem, time_limit=20, altitude=at) for at in (None, 60))
        cells = []
        for result in (bare, allowed):
            times = times_of(result)
            over = sum(time > USABLE for time in times)
            cells += [str(result.plan.sensors_used), f"{over} of {len(times)}"]
        row(
            name,
            *cells,
            f"{max(times) / USABLE:.1%}",
            f"{allowed.lower_bound:.3g}",
            seconds(allowed.runtime),
        )
