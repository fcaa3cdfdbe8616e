"""Lets through only what is known to refer to no other file.

GDAL and PROJ can be told to open a file in more ways than could be listed, so nothing here looks
for a reference. Each check passes the forms that cannot hold one.
"""

import re
from contextlib import closing
from pathlib import Path
from typing import Any

from ..._lib.spelling import option
from ..._lib.text import quoted
from .._source import Source

_CODE = re.compile(
    r"(urn:(x-)?ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(EPSG|ESRI|OGC|IGNF|CRS)([:/][\d.]*)?[:/][a-z0-9]+|WGS ?84|NAD ?(27|83)|CRS84",
    re.IGNORECASE,
)
_PROJ_TERM = re.compile(
    r"\+(?:(?:proj|datum|ellps|units|vunits|axis|pm|type)=[\w.-]+|nadgrids=@null"
    r"|(?:(?:lat|lon|x|y|k)_\w{1,2}|k|a|b|f|h|rf|R|zone|lonc|alpha|gamma|to_meter|towgs84)=[-+\d.,eE]+"
    r"|south|no_defs|no_uoff|wktext|over|R_A)"
)
_WKT_WORDS = set(
    "ANCHOR ANCHOREPOCH ANGLEUNIT AREA AUTHORITY AXIS BASEGEODCRS BASEGEOGCRS BBOX BOUNDCRS "
    "ABRIDGEDTRANSFORMATION CITATION COMPD_CS COMPOUNDCRS CONVERSION COORDINATEMETADATA CS DATUM "
    "DYNAMIC EDATUM ELLIPSOID ENGCRS ENSEMBLE ENSEMBLEACCURACY EPOCH EXTENSION FRAMEEPOCH GEOCCS "
    "GEODCRS GEOGCRS GEOGCS ID LENGTHUNIT LINUNIT LOCAL_CS LOCAL_DATUM MEMBER MERIDIAN METHOD "
    "ORDER PARAMETER PRIMEM PROJCRS PROJCS PROJECTION REMARK SCALEUNIT SCOPE SOURCECRS SPHEROID "
    "TARGETCRS TOWGS84 UNIT URI USAGE VDATUM VERSION VERTCRS VERTCS VERT_CS VERT_DATUM".split()
)
_WKT_TEXT = re.compile(r'"([^"]*)"')
_WKT_BARE = re.compile(r"\s*[A-Za-z_]+\s*\[[-+.,\w\s\[\]]*", re.ASCII)
_LONGEST_CRS = 20_000

_PLAIN_STATEMENT = re.compile(r"CREATE\s+(TABLE|VIEW|TRIGGER|(UNIQUE\s+)?INDEX)\b", re.IGNORECASE)
_INDEX_TABLE = re.compile(
    r"""CREATE VIRTUAL TABLE ("[^"]*"|'[^']*'|\w+) USING (rtree|fts[345]) ?\([\w\s,"'=]*\)""",
    re.IGNORECASE,
)


def check_crs(source: Source, text: str) -> None:
    """Pass a code such as EPSG:4326, or a definition that holds all of its own figures."""
    if not (_CODE.fullmatch(text.strip()) or _is_plain_proj(text) or _is_plain_wkt(text)):
        raise source.error(
            f"its coordinate system {quoted(text)} could refer to another file, which is never "
            f"followed. Remove it, and give one such as {option('crs', 'EPSG:32633')}"
        )


def _is_plain_proj(text: str) -> bool:
    return "=" in text and all(map(_PROJ_TERM.fullmatch, text.split()))


def _is_plain_wkt(text: str) -> bool:
    bare = _WKT_TEXT.sub("", text)
    if len(text) > _LONGEST_CRS or not _WKT_BARE.fullmatch(bare):
        return False
    words = {word.upper() for word in re.findall(r"\b(\w+)\s*\[", bare)}
    extensions = re.findall(r'EXTENSION\s*\[\s*("[^"]*")?', text, re.IGNORECASE)
    return (
        words <= _WKT_WORDS
        and set(extensions) <= {'"PROJ4"'}
        and all(_is_plain_proj(part) for part in _WKT_TEXT.findall(text) if "=" in part)
    )


def geojson_crs(source: Source, crs: dict[str, Any]) -> dict[str, Any]:
    """A GeoJSON "crs" member, made anew from its name alone."""
    members = {key.lower(): value for key, value in crs.items()}
    kind, properties = str(members.get("type")).lower(), members.get("properties")
    if kind not in ("name", "epsg") or not isinstance(properties, dict):
        raise source.error("its crs is a link, which is never followed; use a name")
    name = str(properties.get("name")) if kind == "name" else f"EPSG:{properties.get('code')}"
    check_crs(source, name)
    return {"type": "name", "properties": {"name": name}}


def is_plain_geopackage(source: Source, path: Path) -> bool:
    """Whether the database is a GeoPackage. One that is more than plain tables is refused."""
    import sqlite3  # Some Pythons are built without it, and nothing else needs it.

    def refuse(name: str) -> Exception:
        return source.error(
            f"its table {quoted(name)} could refer to another file, which is never followed"
        )

    with source.reading("a GeoPackage"), closing(sqlite3.connect(path)) as database:
        schema = database.execute("SELECT name, sql FROM sqlite_master").fetchall()
        if not any(name == "gpkg_contents" for name, _ in schema):
            return False
        for name, sql in schema:
            plain = _PLAIN_STATEMENT.match(sql or "")
            if sql and not plain and not _INDEX_TABLE.fullmatch(sql):
                raise refuse(name)
            if plain and plain[1].upper() in ("TABLE", "VIEW"):
                # Plain SQLite knows none of the functions by which GDAL's could open a file.
                escaped = name.replace('"', '""')
                try:
                    database.execute(f'EXPLAIN SELECT * FROM "{escaped}"')
                except sqlite3.OperationalError:
                    raise refuse(name) from None
        systems = database.execute(
            "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id IN "
            "(SELECT srs_id FROM gpkg_contents UNION SELECT srs_id FROM gpkg_geometry_columns)"
        )
        headers = [column[0].lower() for column in systems.description]
        for row in systems:
            for header, value in zip(headers, row, strict=True):
                if header.startswith("definition") and str(value).lower() not in ("undefined", ""):
                    check_crs(source, str(value))
    return True
