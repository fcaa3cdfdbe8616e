"""Copies a map to a private folder in a form that GDAL can only read as that map.

GDAL picks its driver by a file's content, and some drivers open whatever the file points to. So
the format is settled here, references are refused, and GDAL sees only names that we chose.
"""

import codecs
import json
import re
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .._decode import decode, head_of
from .._source import MAX_FILE_BYTES, Notify, Source, load
from ._bypass import Bypass
from ._circles import with_its_circle
from ._references import check_crs, geojson_crs, is_plain_geopackage

_SHAPEFILE = bytes.fromhex("0000270a")
_SQLITE = b"SQLite format 3\0"
_OLD_ESRI_CRS = re.compile(r"\s*|Projection\s[-\w\s.,/*()]*", re.IGNORECASE)  # Words and numbers.
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_SUFFIXES = {".gpx", ".kml", ".kmz", ".geojson", ".shp", ".gpkg"}
_GEOMETRIES = {"Point", "LineString", "Polygon"}
_GEOJSON_TYPES = {"FeatureCollection", "Feature", "GeometryCollection", *_GEOMETRIES}
_GEOJSON_TYPES |= {f"Multi{geometry}" for geometry in _GEOMETRIES}
_GEOJSON_KEYS = ("type", "crs", "features", "properties", "geometry", "geometries", "coordinates")


class ForGdal(NamedTuple):
    """A map's private copy, by the name that GDAL is to open."""

    name: str
    bypass: Bypass | None = None


Staged: TypeAlias = ForGdal | Element


def is_map(source: Source) -> bool:
    if source.frame is not None:
        return hasattr(type(source.frame), "to_crs") and hasattr(source.frame, "geometry")
    if source.is_zip:
        with source.archive() as archive:
            return any(name.lower().endswith((".kml", ".shp")) for name in archive.namelist())
    return (
        source.data.startswith((_SHAPEFILE, _SQLITE))
        or re.match(r'<[?!]|<(\w+:)?(gpx|kml)\b|\{\s*"', head_of(source)) is not None
        or (source.path is not None and source.path.suffix.lower() in _SUFFIXES)
    )


def stage(source: Source, folder: Path, encoding: str | None, notify: Notify) -> list[Staged]:
    """Write the map into the folder, and return the names for GDAL to open.

    KML is returned as its parsed tree instead.
    """
    folder.mkdir(exist_ok=True)
    if source.is_zip:
        return _stage_archive(source, folder, encoding, notify)
    if source.data.startswith(_SHAPEFILE):
        return [_stage_shapefile(source, _sidecars_beside(source), folder)]
    if source.data.startswith(_SQLITE):
        return [_stage_geopackage(source, folder)]
    if head_of(source).startswith("{"):
        return [_stage_geojson(source, decode(source, encoding, notify), folder)]
    if head_of(source).startswith("<"):
        return [_stage_xml(source, folder, encoding, notify)]
    raise _not_a_map(source)


def _not_a_map(source: Source) -> Exception:
    return source.error("this is not a GPX, GeoJSON, KML, KMZ, Shapefile or GeoPackage file")


def _stage_archive(
    source: Source, folder: Path, encoding: str | None, notify: Notify
) -> list[Staged]:
    staged: list[Staged] = []
    with source.archive() as archive:
        members = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
        for index, name in enumerate(members):
            inner = folder / str(index)
            if name.endswith((".kml", ".shp")):
                inner.mkdir()
                part = Source(source.name, archive.read(members[name]))
            if name.endswith(".kml"):
                staged.append(_stage_xml(part, inner, encoding, notify))
            elif name.endswith(".shp"):
                beside = {
                    suffix: str(PurePosixPath(name).with_suffix(suffix)) for suffix in _SIDECARS
                }
                sidecars = {
                    suffix: archive.read(members[other])
                    for suffix, other in beside.items()
                    if other in members
                }
                staged.append(_stage_shapefile(part, sidecars, inner))
    if not staged:
        raise _not_a_map(source)
    return staged


def _sidecars_beside(source: Source) -> dict[str, bytes]:
    if source.path is None:
        raise source.error("a Shapefile is several files: give its path, or a zip of them")
    return {
        suffix: load(path, MAX_FILE_BYTES).data
        for suffix in _SIDECARS
        for path in (source.path.with_suffix(suffix), source.path.with_suffix(suffix.upper()))
        if path.is_file() and path.stat().st_size > 0
    }


def _stage_shapefile(source: Source, sidecars: dict[str, bytes], folder: Path) -> ForGdal:
    if not source.data.startswith(_SHAPEFILE):
        raise _not_a_map(source)
    for suffix in (".shx", ".dbf"):
        if suffix not in sidecars:
            raise source.error(f"the Shapefile's {suffix} file is missing; keep its files together")
    if (definition := sidecars.get(".prj")) is not None:
        text = definition.removeprefix(codecs.BOM_UTF8).decode("latin-1").strip("\0")
        if not _OLD_ESRI_CRS.fullmatch(text):
            check_crs(source, text)
    for suffix, data in {".shp": source.data, **sidecars}.items():
        (folder / f"map{suffix}").write_bytes(data)
    return ForGdal(str(folder / "map.shp"))


def _stage_geopackage(source: Source, folder: Path) -> ForGdal:
    path = folder / "map.gpkg"
    path.write_bytes(source.data)
    if not is_plain_geopackage(source, path):
        raise _not_a_map(source)
    return ForGdal(str(path))


def _stage_geojson(source: Source, text: str, folder: Path) -> ForGdal:
    bypass = Bypass()

    def made_plain(members: dict[str, Any]) -> dict[str, Any]:
        for key, crs in members.items():
            if isinstance(crs, dict) and key.lower() == "crs":
                members[key] = geojson_crs(source, crs)
        if members.get("type") == "Feature":
            bypass.take(members)
        return with_its_circle(source, members) if "extent" in members else members

    with source.reading("GeoJSON"):
        document = json.loads(text, object_hook=made_plain)
        if document.get("format") == "sweepcov-plan":
            raise source.error("this is a plan file, not POIs; use sweepcov check or export")
        if str(document.get("type")) not in _GEOJSON_TYPES:
            raise _not_a_map(source)
        # GDAL would pass over such a feature without a word.
        for number, feature in enumerate(document.get("features", []), 1):
            if not isinstance(feature, dict) or feature.get("type") != "Feature":
                raise source.error(f'feature {number} lacks "type": "Feature"')
        kept = json.dumps({key: document[key] for key in _GEOJSON_KEYS if key in document})
    (folder / "map.geojson").write_text(kept.replace("<", "\\u003c"))
    return ForGdal(f"GeoJSON:{folder / 'map.geojson'}", bypass)


def _stage_xml(source: Source, folder: Path, encoding: str | None, notify: Notify) -> Staged:
    declared = re.match(r"<\?xml[^>]*encoding=[\"']([\w.-]+)", head_of(source))
    if declared and not declared[1].lower().startswith("utf"):
        encoding = declared[1]
    text = re.sub(r"\A\s*(<\?xml[^>]*>)?", "", decode(source, encoding, notify))
    root = _parsed(source, text)
    if root.tag not in ("gpx", "kml") or "<ogrvrt" in text.lower():
        raise _not_a_map(source)
    if "NetworkLink" in text:
        notify(
            f"Warning: {source.name} links to other files (NetworkLink); links are not followed."
        )
    if root.tag == "kml":
        return root
    # Comments could push the root element out of the first bytes, where GDAL looks for it.
    text = re.sub(r"\A(?:\s|<!--.*?-->|<\?.*?\?>)*+", "", text, flags=re.DOTALL)
    path = folder / "map.gpx"
    path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}', encoding="utf-8")
    return ForGdal(str(path))


def _parsed(source: Source, text: str) -> Element:
    """KML as a tree without prefixes. GPX is only checked: GDAL can stop quietly at a fault."""
    builder = TreeBuilder()
    parser = expat.ParserCreate()

    def refuse_doctype(*_: object) -> None:
        raise source.error("it has a DOCTYPE, which could refer to other files; remove it")

    def start(name: str, attributes: dict[str, str]) -> Element:
        return builder.start(name.rpartition(":")[2], attributes)

    def start_root(name: str, attributes: dict[str, str]) -> None:
        parser.StartElementHandler = None
        if start(name, attributes).tag == "kml":
            parser.StartElementHandler, parser.CharacterDataHandler = start, builder.data
            parser.EndElementHandler = lambda name: builder.end(name.rpartition(":")[2])
        else:
            builder.end(name.rpartition(":")[2])

    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse_doctype, start_root
    parser.buffer_text = True
    with source.reading("XML"):
        parser.Parse(text, True)
    return builder.close()
