"""A module for each output format, and the one table of them."""

from ...plot._files import PICTURE_FORMATS
from ._csv import CSV
from ._geojson import GEOJSON
from ._json import PLAN_FILE
from ._kml import KML
from ._picture import PICTURE
from ._request import Writer
from ._xlsx import XLSX
from .missions import mission_writer
from .missions._qgroundcontrol import QGROUNDCONTROL
from .missions._waypoints import WAYPOINTS
from .missions._wpml import WPML
from .page import PAGE

#: The writer for each suffix.
WRITERS: dict[str, Writer] = {
    ".json": PLAN_FILE,
    ".html": PAGE,
    ".xlsx": XLSX,
    ".csv": CSV,
    ".geojson": GEOJSON,
    ".kml": KML,
    ".waypoints": mission_writer(WAYPOINTS),
    ".plan": mission_writer(QGROUNDCONTROL),
    ".kmz": mission_writer(WPML),
    **dict.fromkeys(PICTURE_FORMATS, PICTURE),
}
