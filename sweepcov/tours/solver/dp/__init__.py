"""Methods that prove a plan optimal: for a few POIs, and for trees and rings."""

from ._exhaustive import Exhaustive, is_small
from ._kernels import MOST_LEVELS
from ._line import path_tours
from ._trees import (
    balanced_tours,
    fewest_sensors,
    homogeneous_tours,
    is_homogeneous,
    label_bound,
    labelled_tours,
)
from ._with_sites import ExhaustiveWithSites

__all__ = [
    "MOST_LEVELS",
    "Exhaustive",
    "ExhaustiveWithSites",
    "balanced_tours",
    "fewest_sensors",
    "homogeneous_tours",
    "is_homogeneous",
    "is_small",
    "label_bound",
    "labelled_tours",
    "path_tours",
]
