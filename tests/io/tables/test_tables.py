import contextlib
import csv
import datetime
import io
import re
import zipfile

import numpy as np
import openpyxl
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcov as sc
from sweepcov.io import parse_quantity, read_fleet, read_pois


def read(content, **options):
    return read_pois(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "options", "positions"),
    [
        ("position_m\n0\n1500.5", {}, [0, 1500.5]),
        ("Chainage (km)\n0\n1.5", {}, [0, 1500]),
        ("KM\n0,5\n1,25", {}, [500, 1250]),
        ("distanceKm\n2", {}, [2000]),
        ("Distance in km\n2", {}, [2000]),
        ("Chainage, km;Name\n1,5;A\n2,75;B", {}, [1500, 2750]),
        ("log dist. [ft],t [in]\n-100,1\n100,1", {}, [-30.48, 30.48]),
        ("Milepost\n1", {}, [1609.344]),
        ("name,position\nA,2", {"unit": "nmi"}, [3704]),
        ("name,position\nA,2 km\nB,3000ft\nC,0", {}, [0, 914.4, 2000]),
        ("name,position\n,km\nA,2", {}, [2000]),
        ('name,position_m\nA,0\nB,"1,200"\nC,"1,234,567"', {}, [0, 1200, 1234567]),
        ('name,position_m\nA,850\nB,"1,200"', {}, [850, 1200]),
        ("name;position_m\nA;850\nB;1.200", {}, [850, 1200]),
        ("name;position_m\nA;1.200,5\nB;2 400\nC;3'600", {}, [1200.5, 2400, 3600]),
        ("name;km\nA;1,200\nB;2,400", {}, [1200, 2400]),
        ("name;km;depth\nA;1.200;0.5\nB;2.400;0.7", {}, [1200, 2400]),
        ("name;km\nA;1.200\nB;2.400", {"decimal": "point"}, [1200, 2400]),
        ("name\tposition_m\nA\t1,200", {"decimal": "point"}, [1200]),
        ("name,km\nA,\u22121.5\nB,1e1", {}, [-1500, 10000]),
        ("chainage\nK12+345\n013K+005.5\n14+000\n-0+050", {}, [-50, 12345, 13005.5, 14000]),
        ("Station\n123+45.00\n0+00", {"unit": "ft"}, [0, 12345 * 0.3048]),
        ("PK\nPK 12+300\nP.K. 13+100\nKm 14+050 m\nDK15+000", {}, [12300, 13100, 14050, 15000]),
        ("name;chainage\nA;PK 12,5\nB;KP 13.25\nC;km 14", {}, [12500, 13250, 14000]),
        ("name;km\nA;1,1 + 82\nB;2,0+5\nC;2.0 + 140", {}, [1182, 2005, 2140]),
        ("name,km,note\nA,1,x;id\nB,2,y;5\nC,3,z;6", {}, [1000, 2000, 3000]),
        ("station,km\nCentral,1\nNorth,2", {}, [1000, 2000]),
        ("name,gap_m\nA,100\nB,50\nC,", {}, [0, 100, 150]),
        ("name,gap_m\nA,0\nB,100\nC,50", {}, [0, 100, 150]),
        ("name,gap_m\nA,100\nB,50\nC,9", {"gap_to": "next"}, [0, 100, 150]),
        ("name,km from previous\nA,9\nB,1", {}, [0, 1000]),
        ("seq,distance_to_next_m\n2,50\n1,100\n3,0", {}, [0, 100, 150]),
        ("km,position_m\n1,2", {"position_column": " POSITION_M"}, [2]),
        ("a,b\n1,2", {"position_column": "b", "unit": "m"}, [2]),
        (
            "Chainage report\nPeriod:,15 min\n\n name , km \n\n A , 1 \n,\nB,2\nTotal,3\n",
            {},
            [1000, 2000],
        ),
        ('sep=;\nname;km\n"A;1" ;1\n"B\nb";2', {}, [1000, 2000]),
        ("line,km\nred,1\nBlue ,2\nblue,3", {"where": {"Line": "blue"}}, [2000, 3000]),
        ("name,km\nA,1\nB,\nC,x", {"skip_incomplete": True}, [1000]),
    ],
)
def test_positions(text, options, positions):
    assert read(text, **options).positions == pytest.approx(positions)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,position\nA,5", r'row 2, column "position": "5" has no unit.*unit='),
        ("km_m\n5", "no unit"),
        ("position (100 m)\n5", "no unit"),
        ("name,km\nA,1\nB,", r"row 3.*blank cell.*skip_incomplete="),
        ("name,km\nA,1\nB,R9.53", r'row 3.*"R9.53" is not a number'),
        ("name,km\nM,\nB,2", r"row 2.*blank cell"),
        ("name,km\nA,1\nB,nan", "row 3"),
        ("name,km\nA,1\nB,1e999", "row 3.*finite"),
        ("name,km\nA,1\nB,1_0", "row 3"),
        ("name,km\nA,1\nB,3 furlongs", "unknown unit"),
        ("km,position_m\n1,2", r'"km", "position_m".*position_column='),
        ("a,b\n1,2", r'position_column=.*"a", "b"'),
        ("x_m,y_m\n1,2", "no column has a usual name"),
        ("name;position_m\nA;1.200\nB;2.400", "ambiguous.*decimal="),
        ("name\tposition_m\nA\t1,200", "ambiguous.*decimal="),
        ("name;km\nA;1,5\nB;2.5", "ambiguous"),
        ("name,position_m\nA,5\nB,1,200", "row 3 has 3 cells"),
        ('name,km\n"A,1\nB,2\nC,3', "row 2 has a quote"),
        ("station\n123+45", "unit=.ft"),
        ("gap_m\n1\n2", "gap_to="),
        ("name,gap_m\nA,1\nB,\nC,3\nD,", "row 3.*later POIs"),
        ("name,gap_m\nA,-1\nB,2\nC,", "row 2.*non-negative"),
        ("line,seq,gap_m\nr,1,5\nr,2,\nb,1,5\nb,2,", "several lines.*where="),
        ("km,period\n1,15", "no unit.*period_unit="),
        ("km,period\n1,15:00", "h:mm:ss"),
        ("km,period_s\n1,0", "must be positive"),
        ("km,period_s\n1,5\n2,", "row 3.*period="),
        ("km,period_s,interval_s\n1,2,3", "period_column="),
        ("km,weight\n1,high", "not a number"),
        ("lat,lon\n116.4,39.9", "swapped"),
        ("lat,lon\n0,0\n0,180", "opposite sides"),
        ("1,2\n3,4", "no header row"),
        ("name,km\n", "no rows"),
        ("", "empty"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(text, message):
    with pytest.raises(sc.InputError, match=message):
        read(text)


def test_attributes_follow_their_rows():
    pois = read(
        "ID,Name,km,Period (min),weight,dwell\n1,C,3,0:15:00,2,1 min\n2,A,1,,,\n3,B,1,1.5,0,0",
        period="1h 30min",
        dwell="5s",
    )
    assert (pois.names, pois.survey.rows.tolist()) == (("A", "B", "C"), [3, 4, 2])
    assert pois.periods.tolist() == [5400, 90, 900]
    assert (pois.weights.tolist(), pois.dwells.tolist()) == ([1, 0, 2], [5, 0, 60])
    assert 'Positions: "km", in km.' in pois.notices


def test_a_row_of_units_is_announced():
    notices = read("name,position\n-,km\nA,2").notices
    assert "Row 2 is read as the columns' units, not as data." in notices


def test_skipped_rows_are_counted():
    notices = read("name,km\nA,1\nB,\nC,x", skip_incomplete=True).notices
    assert "Skipped 2 rows with no readable position: 3, 4." in notices


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["São João", "Müller", "Estação"]),
        ("gbk", ["一号塔", "阀室", "终点站"]),
        ("gbk", ["起点", "A", "B"]),
        ("cp1251", ["Северная станция", "Мост через реку", "Южная подстанция"]),
        ("cp1251", ["A", "Мост реки"]),
        ("cp932", ["東京の鉄塔です", "おおさか変電所", "ポンプ場"]),
        ("utf-16-le", ["一号塔", "Süd", "c"]),
        ("utf-16-be", ["一号塔", "Süd", "c"]),
    ],
)
def test_encodings_with_no_mark(encoding, names):
    text = "name,km\n" + "".join(f"{name},{km}\n" for km, name in enumerate(names))
    assert read(text.encode(encoding)).names == tuple(names)


def test_a_stray_byte_does_not_spoil_utf8():
    pois = read("name,km\nSüd,1\nSão,2\nB".encode() + b"\x92,3")
    assert pois.names == ("Süd", "São", "B\ufffd") and "line 4" in pois.notices[0]


def test_error_values_in_a_workbook_are_announced():
    pois = read(workbook(Data=[["km", "period_s"], [1, "#DIV/0!"]]), period=5)
    assert "1 error value" in pois.notices[0]


def test_coordinates_are_measured_on_the_ellipsoid_and_across_the_antimeridian():
    pois = read("Latitude;Longitude\n-16,5;179,9\n16°30'0\"S;179.9 W\n-17;190\n80;20")
    steps = pyproj.Geod(ellps="WGS84").line_lengths(
        [179.9, -179.9, -170, 20], [-16.5, -16.5, -17, 80]
    )
    assert np.diff(pois.positions) == pytest.approx(steps, abs=1e-3)


def test_coordinates_out_of_order_get_a_warning():
    text = "lat,lon\n" + "".join(f"0,{lon}\n" for lon in (1, 5, 2, 6, 3, 7))
    assert any("path order" in notice for notice in read(text).notices)


def test_a_workbook_gives_its_one_table():
    rows = [["Register"], [], [None, "id", "km", "period"], [None, 7, 1.234, datetime.time(0, 15)]]
    rows += [[None, "B", "2,5", datetime.timedelta(hours=30)]]
    pois = read(workbook(Notes=[["Distances were surveyed in May"]], Data=rows, Empty=[]))
    assert (pois.names, pois.survey.rows.tolist()) == (("7", "B"), [4, 5])
    assert (pois.positions.tolist(), pois.periods.tolist()) == ([1234, 2500], [900, 108000])


def test_a_workbook_of_two_tables_needs_a_sheet():
    book = workbook(North=[["km"], [1]], South=[["km"], [2]], Fleet=[["speed_kmh"], [36]])
    with pytest.raises(sc.InputError, match=r'"North", "South"\. .*sheet='):
        read(book)
    assert read(book, sheet="south").positions.tolist() == [2000]
    assert read_fleet(io.BytesIO(book))[0].speed == pytest.approx(10)


def test_limits(tmp_path):
    with (huge := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(sc.InputError, match="limit of 256 MiB"):
        read_pois(huge)
    with pytest.raises(sc.InputError, match="the limit is 10,000,000"):
        read("km\n" + "1\n" * 10_000_200)

    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "km", 1
    book.save(stray := io.BytesIO())
    with pytest.raises(sc.InputError, match="stray cell"):
        read(stray.getvalue())

    with zipfile.ZipFile(bomb := io.BytesIO(), "w") as archive:
        archive.writestr("doc.kml", "x")
        archive.infolist()[0].file_size = 2**31
    with pytest.raises(sc.InputError, match="unpacks to 2,048 MiB"):
        read(bomb.getvalue())


def test_a_fleet_table():
    text = "Type;Speed [km/h];Qty;Cost;Max length (km)\nwing;54;4;2,5 €;5\nquad;10 m/s;unlimited;;"
    assert read_fleet(io.StringIO(text)) == (
        sc.SensorType(15, 4, 2.5, 5000, "wing"),
        sc.SensorType(10, None, name="quad"),
    )
    for bad, message in [("speed\n5", "no unit"), ("speed_m_s,count\n5,1.5", "row 2.*whole")]:
        with pytest.raises(sc.InputError, match=message):
            read_fleet(io.StringIO(bad))


@settings(max_examples=400)
@given(
    rows=st.lists(
        st.tuples(st.text("ab ,;\"'-", max_size=8), st.integers(-(10**8), 10**8)),
        min_size=1,
        max_size=8,
    ),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([".", ",", ".,", ",.", ", ", ".'", ",\xa0"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    header=st.sampled_from(["position_m", " CHAINAGE (M) ", "Distance [metres]"]),
    titles=st.sampled_from([[], [["Line 7, north; survey"], []]]),
)
def test_any_dialect_reads_back(rows, delimiter, marks, encoding, newline, quoting, header, titles):
    spelling = {ord("."): marks[0], ord(","): marks[1:]}
    writer = csv.writer(
        text := io.StringIO(), delimiter=delimiter, lineterminator=newline, quoting=quoting
    )
    writer.writerows([*titles, ["Name", header]])
    writer.writerows([f"Pé{name}", f"{cm / 100:,.2f}".translate(spelling)] for name, cm in rows)
    pois = read(text.getvalue().encode(encoding))
    rows = sorted(rows, key=lambda row: row[1])
    assert pois.positions.tolist() == [cm / 100 for _, cm in rows]
    assert pois.names == tuple(f"Pé{name}".strip() for name, _ in rows)


PIECES = st.sampled_from(
    [
        *"km lat lon gap_m period speed_kmh seq weight count name".split(),
        *"1 0.5 1,000 K1+2 0:00:01 1e999".split(),
        *'\n\n\n,,,;\t"-+ ()\0é²',
        "PK\x03\x04",
        "<gpx>",
        '{"type":',
    ]
)


@settings(max_examples=1500)
@given(
    st.binary()
    | st.text().map(str.encode)
    | st.lists(PIECES, max_size=25).map("".join).map(str.encode)
)
def test_any_bytes_give_a_result_or_our_own_error(data):
    with contextlib.suppress(sc.InputError):
        assert np.isfinite(read(data, period="1s").to_problem([1]).positions).all()
    with contextlib.suppress(sc.InputError):
        assert read_fleet(io.BytesIO(data))


@settings(max_examples=500)
@given(
    st.text() | st.text("0123456789.,:e+- hminsk/"), st.sampled_from(["length", "time", "speed"])
)
def test_any_text_gives_a_quantity_or_our_own_error(text, dimension):
    try:
        assert np.isfinite(parse_quantity(text, dimension))
    except sc.InputError as error:
        assert not re.search("[\x00-\x1f]", str(error))


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("4min", "time", 240),
        ("1h30m", "time", 5400),
        ("26:00:01", "time", 93601),
        ("2 Days", "time", 172800),
        ("60mph", "speed", 26.8224),
        ("36 KM/H", "speed", 10),
        ("1kn", "speed", 1852 / 3600),
        (".5mi", "length", 804.672),
    ],
)
def test_quantities(text, dimension, value):
    assert parse_quantity(text, dimension) == pytest.approx(value)


def test_an_archive_that_understates_its_size_is_refused():
    honest = zipfile.ZipFile(io.BytesIO(workbook(Data=[["km"], [1]])))
    with zipfile.ZipFile(liar := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in honest.namelist():
            archive.writestr(name, honest.read(name) + b" " * 10**6 * ("sheet1" in name))
            archive.getinfo(name).file_size = honest.getinfo(name).file_size
    with pytest.raises(sc.InputError, match="more than the archive states"):
        read(liar.getvalue())


@pytest.mark.parametrize(
    ("header", "cells", "longitudes", "notice"),
    [
        ("Longitud", ["99º30'O", "99.25 O"], [-99.5, -99.25], "taken as west"),
        ("Längengrad", ["O 8°30'", "8°15' o"], [8.5, 8.25], "taken as east"),
        ("lon", ["0°30' O", "0°15' E"], [-0.5, 0.25], "taken as west"),
        ("lon", ["0°30' O", "0°15' W"], [0.5, -0.25], "taken as east"),
        ("lon", ["1°30' O", "1°15' O"], [-1.5, -1.25], "nothing confirms that"),
        ("lon", ["8.5º", "8o15'"], [8.5, 8.25], "2 POIs"),
    ],
)
def test_the_letter_o_is_settled_aloud(header, cells, longitudes, notice):
    pois = read(f"lat;{header}\n" + "".join(f"20;{cell}\n" for cell in cells))
    assert pois.survey.coordinates[:, 0].tolist() == longitudes
    assert notice in "".join(pois.notices)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        (b"999\nmade by hand\n0\nSECTION\n2\nENTITIES\n", "DXF"),
        (b"AC1032\0\0", "DWG"),
        (b'{\n "fileType": "Plan", "mission": {}}', "QGroundControl"),
        (b'<?xml version="1.0"?>\n<osm version="0.6"/>', "OpenStreetMap"),
        (b"%PDF-1.7", "PDF"),
        (b"\x1f\x8b\x08\0", "unpack it"),
    ],
)
def test_a_file_of_another_kind_is_named(content, kind):
    with pytest.raises(sc.InputError, match=kind):
        read(content)
