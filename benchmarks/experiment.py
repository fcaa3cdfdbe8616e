"""The paper's experiment, in about twelve minutes on two cores. Run it again to resume it."""

import argparse
import itertools
import json
import sys
from contextlib import suppress
from pathlib import Path
from statistics import mean, pstdev

import numpy as np
from matplotlib.figure import Figure
from recompute import confirmed
from report import heading, machine, row, seconds

import sweepcov as sc

FULL = {
    "sizes": [(60, 10), (120, 30), (120, 20), (180, 30), (300, 50), (600, 100), (900, 150)],
    "rates": [0.01, 0.1, 1],
    "runs": 10,
    "generations": 1000,
    "ilp_limit": 40,
}
QUICK = {"sizes": [(30, 5)], "rates": [0.1, 1], "runs": 2, "generations": 20, "ilp_limit": 20}


class Journal:
    """Finished runs, a line each, so that an interruption loses only those under way."""

    def __init__(self, path):
        self.path, self.runs = path, {}
        for line in path.read_text().splitlines() if path.exists() else []:
            with suppress(json.JSONDecodeError):  # A line cut short is simply run again.
                record = json.loads(line)
                self.runs[record["key"]] = record

    def add(self, key, result):
        confirmed(result)
        self.runs[key] = {
            "key": key,
            "status": "refused" if result.error else result.status,
            "cost": result.cost,
            "seconds": result.runtime,
            "history": [entry.cost for entry in result.history],
        }
        with self.path.open("a") as file:
            file.write("\n" + json.dumps(self.runs[key]))


def run_all(design, journal):
    """For each instance and each method's label, the records of its runs."""
    shapes = list(itertools.product(design["sizes"], design["rates"]))
    problems = {shape: sc.generate(*shape[0], rate=shape[1], rng=sum(shape[0])) for shape in shapes}
    proof = {"tolerance": 1e-6, "time_limit": design["ilp_limit"]}
    evolution = {"generations": design["generations"], "time_limit": None}
    records = {shape: {} for shape in shapes}
    for label, method, repeats, options in (
        ("exact", "exact", 1, {"tolerance": 0}),
        ("ILP-2", "milp", 1, proof | {"formulation": "cover"}),
        ("flow", "milp", 1, proof),
        ("greedy", "greedy", 1, {}),
        ("GA", "ga", design["runs"], evolution),
        ("GA-SA", "gasa", design["runs"], evolution),
    ):
        jobs = {
            repr((sc.__version__, shape, label, seed, options)): (shape, seed)
            for shape in shapes
            for seed in range(repeats)
        }
        keys = [key for key in jobs if key not in journal.runs]
        print(f"{label}: {len(keys)} of {len(jobs)} runs to do", file=sys.stderr)

        def save(index, result, keys=keys):
            if result.error is not None and not isinstance(result.error, sc.InputError):
                raise result.error
            journal.add(keys[index], result)

        todo = [problems[jobs[key][0]] for key in keys]
        sc.solve_many(todo, method, rng=[jobs[key][1] for key in keys], on_result=save, **options)
        for key, (shape, _) in jobs.items():
            records[shape].setdefault(label, []).append(journal.runs[key])
    return records


def optimum_of(runs):
    assert runs["exact"][0]["status"] == "optimal"
    return runs["exact"][0]["cost"]


def table_1(records):
    columns = ["ILP-2", "ILP, flow", "Greedy", "GA best", "GA mean", "GA-SA best", "GA-SA mean"]
    heading(
        "Table 1: cost above the optimum (time a run)",
        "POIs, sensors",
        "Rate",
        "Optimum by exact",
        *columns,
    )
    for ((pois, sensors), rate), runs in records.items():
        optimum = optimum_of(runs)
        cells = [f"{optimum:,.2f} ({seconds(runs['exact'][0]['seconds'])})"]
        for label in ("ILP-2", "flow", "greedy", "GA", "GA-SA"):
            excess = [max(run["cost"] / optimum - 1, 0) for run in runs[label]]
            time = seconds(mean(run["seconds"] for run in runs[label]))
            status = runs[label][0]["status"]
            if len(excess) > 1:
                cells += [
                    f"{min(excess):.1%}",
                    f"{mean(excess):.1%} ± {pstdev(excess):.1%} ({time})",
                ]
            elif status in ("refused", "unknown"):
                cells += ["too large" if status == "refused" else f"no plan ({time})"]
            else:
                unproved = label != "greedy" and status != "optimal"
                cells += [f"{excess[0]:.1%}{', no proof' * unproved} ({time})"]
        row(f"{pois}, {sensors}", rate, *cells)


def table_2(records, rates):
    columns = [f"{label}, rate {rate}" for rate in rates for label in ("GA", "GA-SA")]
    heading(
        "Table 2: generations that improved on the best so far, mean of the runs",
        "POIs, sensors",
        *columns,
    )
    for size in dict.fromkeys(size for size, _ in records):
        counts = [
            mean(
                sum(b < a for a, b in itertools.pairwise(run["history"]))
                for run in records[size, rate][label]
            )
            for rate in rates
            for label in ("GA", "GA-SA")
        ]
        row("{}, {}".format(*size), *(f"{count:.1f}" for count in counts))


def draw(records, path):
    ((pois, sensors), rate), runs = list(records.items())[-1]
    figure = Figure(figsize=(8, 4), layout="constrained")
    ax = figure.add_subplot(xlabel="Generation", ylabel="Best cost so far", yscale="log")
    for label, colour, style in (("GA", "#E69F00", "-."), ("GA-SA", "#0072B2", "-")):
        costs = np.array([run["history"] for run in runs[label]])
        ax.plot(costs.mean(axis=0), style, color=colour, label=f"{label}: mean and range")
        ax.fill_between(
            range(costs.shape[1]),
            costs.min(axis=0),
            costs.max(axis=0),
            color=colour,
            alpha=0.25,
            linewidth=0,
        )
    ax.axhline(runs["greedy"][0]["cost"], color="#767676", linestyle=":", label="greedy")
    ax.axhline(optimum_of(runs), color="black", linestyle="--", linewidth=1, label="proved optimum")
    ax.set_title(f"{pois} POIs, {sensors} sensors, rate {rate}", loc="left")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few seconds' worth")
    parser.add_argument(
        "--folder", type=Path, default="build/experiment", help="empty it to start afresh"
    )
    arguments = parser.parse_args()
    design = QUICK if arguments.quick else FULL
    arguments.folder.mkdir(parents=True, exist_ok=True)
    try:
        records = run_all(design, Journal(arguments.folder / "runs.jsonl"))
    except KeyboardInterrupt:
        print("Interrupted; the same command resumes.", file=sys.stderr)
        sys.exit(130)
    machine()
    table_1(records)
    table_2(records, design["rates"])
    draw(records, arguments.folder / "convergence.png")


if __name__ == "__main__":
    main()
