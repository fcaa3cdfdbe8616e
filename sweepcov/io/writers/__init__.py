"""A module for each output format, and the one table of them."""

from ...plot._files import PICTURE_FORMATS
from ._csv import CSV
from ._geojson import GEOJSON
from ._json import PLAN_FILE
from ._picture import PICTURE
from ._request import Writer
from .missions import mission_writer
from .missions._qgroundcontrol import qgroundcontrol_bytes
from .missions._waypoints import waypoints_bytes

#: The writer for each suffix.
WRITERS: dict[str, Writer] = {
    ".json": PLAN_FILE,
    ".csv": CSV,
    ".geojson": GEOJSON,
    ".waypoints": mission_writer(waypoints_bytes),
    ".plan": mission_writer(qgroundcontrol_bytes),
    **dict.fromkeys(PICTURE_FORMATS, PICTURE),
}
