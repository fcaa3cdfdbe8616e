"""POIs onto a path."""

from ._attributes import attributes_of, demands_of, with_periods
from ._choosing import chosen_points, points_beside, wants_outlines
from ._columns import attribute_columns, distance_column, grid_columns, name_column, place_columns
from ._gaps import left_over_step, numbers_beside
from ._on_map import place_map, place_on_route
from ._placed import Placed, unit_for
from ._route import chosen_pieces, lines_file, lines_in
from ._rows import by_distance, coordinate_columns, is_projected, join_places, place_rows

__all__ = [
    "Placed",
    "attribute_columns",
    "attributes_of",
    "by_distance",
    "chosen_pieces",
    "chosen_points",
    "coordinate_columns",
    "demands_of",
    "distance_column",
    "grid_columns",
    "is_projected",
    "join_places",
    "left_over_step",
    "lines_file",
    "lines_in",
    "name_column",
    "numbers_beside",
    "place_columns",
    "place_map",
    "place_on_route",
    "place_rows",
    "points_beside",
    "unit_for",
    "wants_outlines",
    "with_periods",
]
