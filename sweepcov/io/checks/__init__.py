"""The checks that every input passes, whether it is read as a path or as a network."""

from ._chain import Chain, thinned, usual
from ._labels import best_names, row_labels
from ._lengths import SLACK, disagreement, lengths_in, shortfalls, winding
from ._names import NONE, PLACEHOLDERS, SEVERAL, Names, known
from ._networks import several_networks
from ._parting import Parting, parting
from ._unread import (
    BATTERY,
    CHARGING,
    PRICES,
    ROOM,
    TIMING,
    about,
    mention_unread,
    one_way_notices,
    unread,
    unread_text,
)
from ._wild import slip_in, tame, wild_places

__all__ = [
    "BATTERY",
    "CHARGING",
    "NONE",
    "PLACEHOLDERS",
    "PRICES",
    "ROOM",
    "SEVERAL",
    "SLACK",
    "TIMING",
    "Chain",
    "Names",
    "Parting",
    "about",
    "best_names",
    "disagreement",
    "known",
    "lengths_in",
    "mention_unread",
    "one_way_notices",
    "parting",
    "row_labels",
    "several_networks",
    "shortfalls",
    "slip_in",
    "tame",
    "thinned",
    "unread",
    "unread_text",
    "usual",
    "wild_places",
    "winding",
]
