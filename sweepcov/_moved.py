"""The modules that saved pickles and older programs name, and where each of them is now."""

import sys
from importlib import import_module

_MOVED = {
    "_arrays": "model.arrays",
    "_hours": "model.hours",
    "_rota": "model.rota",
    "_timetable": "model.timetable",
    "_travel": "model.travel",
    "_visits": "model.visits",
    "_way": "model.way",
    "batch": "planning.batch",
    "comparison": "planning.comparison",
    "fleet": "model.fleet",
    "instances": "path.instances",
    "penalty": "model.penalty",
    "plan": "path.plan",
    "problem": "path.problem",
    "result": "planning.result",
    "schedule": "model.schedule",
    "sizing": "planning.sizing",
    "survey": "model.survey",
}


def keep_old_names() -> None:
    for old, new in _MOVED.items():
        module = sys.modules[f"sweepcov.{old}"] = import_module(f"sweepcov.{new}")
        setattr(sys.modules["sweepcov"], old, module)
