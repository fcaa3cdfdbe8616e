"""Files that planners have to hand but sweepcov does not read, and what to do with each."""

import re

from ._decode import head_of
from ._source import Source

_AS_MAP = "export it as GeoJSON, KML or GPX"
_AS_NETWORK = (
    "export its pipes or lines as GeoJSON or a Shapefile, or as a CSV table with the columns "
    '"from", "to" and "length (m)"'
)
_AS_ZONES = (
    "get the same zones as GeoJSON or KML, as openAIP offers them, or list circles in a CSV table "
    'with the columns "latitude", "longitude" and "radius (nmi)"'
)
_MISSION = "sweepcov writes these, but plans from a table or a map of the POIs"

# A pattern for the start of the file, what it is, and the way on.
_KINDS = (
    (r"QGC WPL", "a MAVLink mission (.waypoints)", _MISSION),
    (r'\{.*"(fileType": ?"Plan|groundStation)"', "a QGroundControl mission (.plan)", _MISSION),
    (
        r"(999\s*?\n[^\n]*\n\s*){0,9}0\s+SECTION\s+2\s|AutoCAD Binary DXF",
        "a CAD drawing (DXF)",
        _AS_MAP,
    ),
    (r"AC10\d\d\0", "a CAD drawing (DWG)", _AS_MAP),
    (r"<.*<LandXML\b|<LandXML\b", "LandXML", _AS_MAP),
    (r"<.*<osm\b|<osm\b", "OpenStreetMap XML", _AS_MAP),
    (r"<.*<TrainingCenterDatabase\b", "a Garmin course (TCX)", _AS_MAP),
    (r"[\x0c\x0e].{7}\.FIT", "a Garmin track (FIT)", _AS_MAP),
    (r"LASF.*\0", "a point cloud (LAS)", "extract the POIs as a table or a map"),
    (r"PAR1.*\0", "a Parquet file", "save it as CSV or GeoPackage"),
    (
        r"(;[^\n]*\n\s*)*\[(?i:TITLE|OPTIONS|JUNCTIONS|RESERVOIRS|TANKS|PIPES|CONDUITS)\]",
        "an EPANET or SWMM model (.inp)",
        _AS_NETWORK,
    ),
    (
        r"(?i:(.*\n)?[ \t]*(new +(object=)?\"?(circuit|line|linecode)\.|redirect +\S+\.dss))",
        "an OpenDSS model (.dss)",
        _AS_NETWORK,
    ),
    (r"(\*[^\n]*\n\s*)*AC +[A-Z]+\b.*\nA[NHLY] ", "an OpenAir file of airspace", _AS_ZONES),
    (r"<.*\bAIXM(BasicMessage|-Snapshot)\b", "an AIXM file of airspace", _AS_ZONES),
    (r"%PDF-", "a PDF document", "save its table as CSV or .xlsx"),
    (r"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", "a picture", "give a table or a map of the POIs"),
    (r"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", "a compressed file", "unpack it first"),
)


def refuse_foreign(source: Source) -> None:
    heads = head_of(source), source.data[:64].decode("latin-1")
    for pattern, kind, advice in _KINDS:
        if any(re.match(pattern, head, re.DOTALL) for head in heads):
            raise source.error(f"this is {kind}, which is not read; {advice}")
