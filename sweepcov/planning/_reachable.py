"""Leaves out the POIs that no sensor can reach, and keeps their names for the reports."""

from dataclasses import replace

import numpy as np

from .._lib.types import Ints
from ..model.survey import left_out
from ..report import lengths_of, poi_label
from ..tours.problem import TourProblem


def without_pois(problem: TourProblem, far: Ints) -> TourProblem:
    survey, ground = problem.survey, problem._ground()
    names = problem.names
    if survey.rows is None:  # Otherwise those with no name would be numbered anew.
        names = tuple((names and names[poi]) or f"POI {poi}" for poi in range(len(problem)))
    unreached = left_out(
        [(names and names[poi]) or poi_label(problem, poi) for poi in far.tolist()],
        None if survey.rows is None else survey.rows[far],
        None if ground.coordinates is None else ground.coordinates[ground.pois[far]],
        lengths_of(problem)[far],
    )
    survey = replace(survey, unreached=(*survey.unreached, *unreached))
    kept = np.setdiff1d(np.arange(len(problem)), far)
    return problem.replace(names=names, survey=survey)._only(kept)
