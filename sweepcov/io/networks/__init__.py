"""Networks from maps and tables, with the POIs and the bases placed on them."""

from ._bases import BaseFile, Bases
from ._closing import Closing
from ._edge_columns import mind_edge_table
from ._listing import Listing, beside_spans, points_of
from ._on_lines import check_dead_ends
from ._sited import PoisInSpace
from ._siting import is_straight
from ._sources import site
from ._spans import SPAN_LENGTH, covered_text, with_spans

__all__ = [
    "SPAN_LENGTH",
    "BaseFile",
    "Bases",
    "Closing",
    "Listing",
    "PoisInSpace",
    "beside_spans",
    "check_dead_ends",
    "covered_text",
    "is_straight",
    "mind_edge_table",
    "points_of",
    "site",
    "with_spans",
]
