import contextlib
import io
import json
import sqlite3
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcov as sc
from sweepcov.io import read_pois
from sweepcov.io._source import Source
from sweepcov.io.maps._references import check_crs

STEP = 1113.1949  # Metres in 0.01 degrees along the equator.
LINE = [(0, 0), (0.01, 0), (0.03, 0)]
POINTS = [("B", 0.02, 0.0002, 10), ("A", 0.005, 0, 5)]

GPX = """<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="0.0002" lon="0.02"><ele>900</ele><name>B</name></wpt>
<wpt lat="0" lon="0.005"><name>A</name></wpt>{}</gpx>"""
TRACK = '<trk><trkseg><trkpt lat="0" lon="0"/><trkpt lat="0" lon="0.03"/></trkseg></trk>'
ROUTE = '<rte><rtept lat="0" lon="0"><ele>0</ele></rtept><rtept lat="0" lon="0.03"/></rte>'
KML = (
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Towers</name>'
    + "".join(
        f"<Placemark><name>{name}</name><ExtendedData><Data name='period_min'><value>{period}"
        f"</value></Data></ExtendedData><Point><coordinates>{lon},{lat},70</coordinates></Point>"
        "</Placemark>"
        for name, lon, lat, period in POINTS
    )
    + "</Folder><Placemark><LineString><coordinates>0,0,0 0.03,0,999</coordinates></LineString>"
    "</Placemark></Document></kml>"
)
VRT = """<OGRVRTDataSource><OGRVRTLayer name="other">
<SrcDataSource>other.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"""


def geojson(lines=(), points=(), **members):
    shapes = [("LineString", line, {"name": f"line {n}"}) for n, line in enumerate(lines, 1)]
    shapes += [("Point", [x, y], {"name": name, "period_min": t}) for name, x, y, t in points]
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": fields}
        for kind, at, fields in shapes
    ]
    return io.BytesIO(
        json.dumps({"type": "FeatureCollection", "features": features} | members).encode()
    )


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def write_layers(points, line, crs="EPSG:32631"):
    to_crs = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    names, lons, lats, periods = zip(*POINTS, strict=True)
    for path, shapes, fields in (
        (line, [shapely.linestrings(*to_crs(*zip(*LINE, strict=True)))], {}),
        (points, shapely.points(*to_crs(lons, lats)), {"name": names, "period_min": periods}),
    ):
        kind = shapes[0].geom_type
        columns = [np.array(values) for values in fields.values()]
        pyogrio.raw.write(
            path,
            shapely.to_wkb(shapes),
            columns,
            list(fields),
            layer=kind,
            geometry_type=kind,
            crs=crs,
        )


def assert_is_the_example(pois, periods=(300, 600)):
    assert pois.names == ("A", "B") and pois.periods.tolist() == list(periods)
    assert pois.positions == pytest.approx([0.5 * STEP, 2 * STEP], abs=0.01)
    assert pois.survey.route[-1] == pytest.approx([0.03, 0, 3 * STEP], abs=0.01)
    assert pois.survey.coordinates[1] == pytest.approx([0.02, 0.0002])


@pytest.mark.parametrize(
    "content",
    [
        geojson([LINE], POINTS).read(),
        KML.encode(),
        KML.encode("utf-16"),
        zipped(**{"doc.kml": KML}),
    ],
    ids=["geojson", "kml", "utf-16", "kmz"],
)
def test_single_file_formats(content):
    assert_is_the_example(read_pois(io.BytesIO(content)))


@pytest.mark.parametrize("line", [TRACK, ROUTE])
def test_gpx(line):
    assert_is_the_example(read_pois(io.StringIO(GPX.format(line)), period=60), (60, 60))


def test_a_geopackage_in_another_crs(tmp_path):
    write_layers(tmp_path / "a b.gpkg", tmp_path / "a b.gpkg")
    assert_is_the_example(read_pois((tmp_path / "a b.gpkg").rename(tmp_path / "a!b.gpkg")))


def test_shapefiles(tmp_path):
    points, line = tmp_path / "points.shp", tmp_path / "line.shp"
    write_layers(points, line)
    assert_is_the_example(read_pois(points, route=line))
    assert_is_the_example(
        read_pois(io.BytesIO(zipped(**{p.name: p.read_bytes() for p in tmp_path.iterdir()})))
    )
    points.with_suffix(".prj").unlink()
    with pytest.raises(sc.InputError, match="crs="):
        read_pois(points, route=line)
    assert_is_the_example(read_pois(points, route=line, crs="EPSG:32631"))


def test_a_table_of_coordinates_on_a_route():
    table = "name,lon,lat,period_min\n" + "".join(",".join(map(str, row)) + "\n" for row in POINTS)
    assert_is_the_example(read_pois(io.StringIO(table), route=geojson([LINE])))


def test_a_table_of_chainages_on_a_route():
    pois = read_pois(io.StringIO(f"position_m\n{STEP}"), route=geojson([LINE]))
    assert pois.survey.coordinates[0] == pytest.approx([0.01, 0])
    with pytest.raises(sc.InputError, match=r"row 2 .* off the route"):
        read_pois(io.StringIO("km\n9"), route=geojson([LINE]))


def test_a_named_column_wins_and_the_route_follows_it():
    table = io.StringIO("km,lon,lat\n50,0.02,0\n52,0,0")
    pois = read_pois(table, position_column="km", route=geojson([LINE]))
    assert pois.positions.tolist() == [50000, 52000]
    assert pois.survey.route[:, [0, 2]] == pytest.approx(
        np.array([[0.02, 50e3], [0.01, 51e3], [0, 52e3]])
    )


def test_pois_made_on_a_line():
    assert read_pois(geojson([LINE]), every="1.5km").positions == pytest.approx(
        [0, 1500, 3000, 3 * STEP]
    )
    assert read_pois(geojson([LINE]), vertices=True).positions == pytest.approx([0, STEP, 3 * STEP])
    for options, message in [({}, "every=.500m. or vertices=True"), ({"every": 1e-9}, "limit")]:
        with pytest.raises(sc.InputError, match=message):
            read_pois(geojson([LINE]), **options)


@settings(max_examples=25)
@given(st.permutations(range(6)), st.lists(st.booleans(), min_size=6, max_size=6))
def test_pieces_join_in_any_order_and_direction(order, flips):
    # Some pieces are shorter than the widest gap that may be bridged.
    cuts = [0, 0.01, 0.01002, 0.01004, 0.02, 0.025, 0.03]
    lines = [
        [(cuts[n], 0), (cuts[n + 1], 0)][:: -1 if flip else 1]
        for n, flip in zip(order, flips, strict=True)
    ]
    route = read_pois(geojson(lines), vertices=True).survey.route
    assert route[-1, 2] == pytest.approx(3 * STEP) and route[0, 0] == (0.03 if flips[0] else 0)


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ([[(0.04, 0), (0.05, 0)]], "1,113.2 m from"),
        ([LINE], "duplicates"),
        ([LINE[::-1]], "duplicates"),
        ([LINE[1:]], "duplicates"),
        ([[(0.03, 0), (0.04, 0)], [(0.03, 0), (0.03, 0.01)]], "branch"),
        ([[(0.01, 0), (0.01, 0.01)]], "piece 2 leaves piece 1 in a branch"),
        ([[(0.02, 0.01), (0.02, 0.00005)]], "piece 2 leaves piece 1 in a branch"),
        ([[(0.02, 0.01), (0.02, 0.001)]], "2 parts"),
    ],
)
def test_what_is_not_one_path_is_listed_for_the_user_to_pick(others, message):
    with pytest.raises(sc.InputError, match=f'(?s){message}.*pieces=.*2: "line 2"'):
        read_pois(geojson([LINE, *others], POINTS))
    for choice in ({"pieces": [1]}, {"where": {"name": "line 1"}}):
        assert_is_the_example(read_pois(geojson([LINE, *others], POINTS), **choice))


@pytest.mark.parametrize(
    ("lines", "point", "notice"),
    [
        ([LINE], (0.01, 0.004), 'far off the line, and placed at its nearest point: "P" (442 m)'),
        ([[*LINE, (0.005, 0)]], (0.01, 0), "two passes"),
        ([[*LINE, (0.03, 0.01), (0, 0)]], (0.01, 0), "closed loop"),
        ([LINE, [(0.03005, 0), (0.04, 0)]], (0.01, 0), "bridging 1 gap"),
    ],
)
def test_doubts_are_reported(lines, point, notice):
    pois = read_pois(geojson(lines, [("P", *point, 1)]))
    assert pois.positions == pytest.approx([STEP], abs=0.01)
    assert notice in "\n".join(pois.notices)


def test_a_plain_bend_raises_no_doubt():
    pois = read_pois(geojson([[(0, 0), (0.01, 0), (0.01, 0.01)]], [("P", 0.0098, 0.0002, 1)]))
    assert not any("Warning" in notice for notice in pois.notices)


def test_a_long_line_across_the_antimeridian():
    geod = pyproj.Geod(ellps="WGS84")
    lon, lat, back = geod.fwd(179, 60, 80, 90_000)
    beside = geod.fwd(lon, lat, back + 90, 50)[:2]
    pois = read_pois(
        geojson([[(179, 60), geod.fwd(179, 60, 80, 200_000)[:2]]], [("P", *beside, 1)])
    )
    assert pois.positions == pytest.approx([90_000], abs=0.5)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.geojson", VRT, "not a GPX"),
        (
            "a.geojson",
            '{"type": "gdal_streamed_alg", "command_line": "read other.geojson"}',
            "not a GPX",
        ),
        (
            "a.geojson",
            geojson([LINE], crs={"type": "link", "properties": {"href": "other.prj"}})
            .read()
            .decode(),
            "never followed",
        ),
        ("a.kml", '<!DOCTYPE kml [<!ENTITY x SYSTEM "other.geojson">]>' + KML, "DOCTYPE"),
        (
            "a.kml",
            "<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>",
            "no points|cannot be read",
        ),
        ("a.geojson", '{"type": "FeatureCollection", "features": [{}]}', "feature 1 lacks"),
        ("a.gpx", GPX.format(TRACK)[:-30], "damaged"),
        ("a.geojson", geojson([[(500000, 0), (500100, 0)]]).read().decode(), "crs="),
    ],
)
def test_references_and_damage_are_refused(tmp_path, monkeypatch, name, content, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.geojson").write_bytes(geojson([LINE], POINTS).read())
    (tmp_path / "other.kml").write_text(KML)
    (tmp_path / name).write_text(content)
    with pytest.raises(sc.InputError, match=message):
        read_pois(name)


def test_a_url_is_not_opened():
    with pytest.raises(sc.InputError, match="only local files"):
        read_pois("file:///map.geojson")


@settings(max_examples=150)
@given(
    st.sampled_from(
        [
            geojson([LINE], POINTS).read(),
            KML.encode(),
            GPX.format(TRACK).encode(),
            zipped(**{"doc.kml": KML}),
        ]
    ),
    st.integers(0, 600),
    st.sampled_from([b"", b"9", b"-", b"e99", b"null", b"[", b'"', b"\xff", b"<"]),
    st.integers(0, 5),
)
def test_a_damaged_map_gives_a_result_or_our_own_error(content, at, new, cut):
    with contextlib.suppress(sc.InputError):
        pois = read_pois(io.BytesIO(content[:at] + new + content[at + cut :]), period=1)
        assert len(pois.to_problem([1])) > 0


@pytest.mark.parametrize(
    "name",
    [
        "+init=./other:1",
        "+proj=longlat +ellps=GRS80 +nadgrids=other.gsb",
        "other.prj",
        'GEOGCS["a",EXTENSION["PROJ4","+init=./other:1"]]',
        'GEOGCS["a",EXTENSION["PROJ4_GRIDS","other.gsb"]]',
        'BOUNDCRS[PARAMETERFILE["shift","other.gsb"]]',
    ],
)
def test_a_coordinate_system_cannot_name_a_file(tmp_path, name):
    write_layers(shapefile := tmp_path / "p.shp", tmp_path / "l.shp")
    shapefile.with_suffix(".prj").write_text(name)
    write_layers(package := tmp_path / "a.gpkg", package)
    with contextlib.closing(sqlite3.connect(package)) as database, database:
        database.execute("UPDATE gpkg_spatial_ref_sys SET definition = ?", [name])
    named = geojson([LINE], POINTS, crs={"type": "name", "properties": {"name": name}})
    for file in (named, shapefile, package):
        with pytest.raises(sc.InputError, match="never followed"):
            read_pois(file)


@pytest.mark.parametrize("code", [3857, 2263, 27700, 28992, 2056, 31467, 7415])
def test_the_usual_spellings_of_a_coordinate_system_pass(code):
    crs = pyproj.CRS.from_epsg(code)
    spellings = [f"urn:ogc:def:crs:EPSG::{code}", f"http://www.opengis.net/def/crs/EPSG/0/{code}"]
    spellings += [crs.to_wkt(), crs.to_wkt("WKT1_ESRI"), crs.to_wkt("WKT1_GDAL")]
    assert [check_crs(Source("map", b""), text) for text in spellings] == [None] * len(spellings)


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE VIRTUAL TABLE t USING /* a comment */ VirtualOGR('other.geojson')",
        "CREATE VIRTUAL TABLE t USING -- rtree(a)\n VirtualShape(other, 'UTF-8', 4326)",
        "CREATE /**/ VIRTUAL TABLE t USING VirtualText('other.csv')",
        "CREATE VIEW t AS SELECT BlobFromFile('other.geojson') AS geom",
    ],
)
def test_a_geopackage_holds_only_plain_tables(tmp_path, sql):
    write_layers(package := tmp_path / "a.gpkg", package)
    with contextlib.closing(sqlite3.connect(package)) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        kind = "view" if "VIEW" in sql else "table"
        database.execute("INSERT INTO sqlite_master VALUES (?, 't', 't', 0, ?)", [kind, sql])
    with pytest.raises(sc.InputError, match=r'table "t".*never followed'):
        read_pois(package)


def kml(*placemarks):
    return io.StringIO(f"<kml><Document>{''.join(placemarks)}</Document></kml>")


def test_kml_is_read_in_the_files_order_through_any_folders():
    folders = [
        f"<Folder><name>f{n}</name><Placemark><name>{n}</name><Point><coordinates>"
        f"{n / 100}, 0</coordinates></Point></Placemark>{'</Folder>' * (2 * (n % 2))}"
        for n in range(3000)
    ]
    pois = read_pois(kml(*folders))
    assert pois.names == tuple(map(str, range(3000))) and not pois.survey.warnings
    assert read_pois(kml(*folders), layer="F7").names == ("7",)


@pytest.mark.parametrize(
    "line",
    [
        "<LineString><coordinates>5,52,5.01,52,5.02,52</coordinates></LineString>",
        "<LineString><coordinates>5,52,0, 5.02,52,0</coordinates></LineString>",
        "<LineString><coordinates>5,52,900,5.02,52,900,</coordinates></LineString>",
        "<LineString><coordinates>\n5, 52\n\t5.02 ,52\n</coordinates></LineString>",
        "<gx:Track><gx:coord>5 52 9</gx:coord><gx:coord/><gx:coord>5.02 52 9</gx:coord></gx:Track>",
        "<MultiGeometry><LineString><coordinates>5,52 5.02,52</coordinates></LineString>"
        "<LineString><coordinates>7,52</coordinates></LineString></MultiGeometry>",
    ],
)
def test_kml_lines_as_they_are_written(line):
    route = read_pois(kml(f"<Placemark>{line}</Placemark>"), vertices=True).survey.route
    assert route[-1] == pytest.approx([5.02, 52, 1373.56], abs=0.01)


def test_kml_with_decimal_commas_is_refused_with_the_cause():
    line = "<LineString><coordinates>5,1,52,1 5,2,52,1</coordinates></LineString>"
    with pytest.raises(sc.InputError, match=r"feature 1.*a point for decimals"):
        read_pois(kml(f"<Placemark>{line}</Placemark>"), vertices=True)


def test_a_line_of_one_point_spoils_nothing():
    assert_is_the_example(read_pois(geojson([[(0.5, 0.5)], LINE], POINTS)))


def test_a_geojson_column_of_times_is_kept():
    points = [("B", 0.02, 0.0002, "00:10:00"), ("A", 0.005, 0, "00:05:00")]
    assert_is_the_example(read_pois(geojson([LINE], points)))


@pytest.mark.parametrize(
    ("crs", "place", "ballpark"),
    [
        ("EPSG:2383", (500_000, 3_400_000), True),
        ("EPSG:4547", (500_000, 3_400_000), False),
        ("EPSG:27700", (530_000, 180_000), False),
    ],
)
def test_a_ballpark_datum_shift_is_announced(crs, place, ballpark):
    pois = read_pois(geojson(points=[("A", *place, 1)]), crs=crs)
    assert any("Warning" in text and "ballpark" in text for text in pois.notices) == ballpark
