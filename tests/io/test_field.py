"""Small inputs, each with a trouble seen in real files, and their right readings."""

import json
import tracemalloc

import numpy as np
import pytest
from conftest import ROOT

import sweepcov as sc

FIELD = ROOT / "tests/data/field"
USUAL = ["--period", "1h", "--sensor", "15m/s"]


def solved(cli, words):
    name, *options = words.split()
    status, out, err = cli("solve", FIELD / name, *USUAL, *options, "--json")
    assert status == 0, err
    return json.loads(out), err


@pytest.mark.parametrize(
    ("words", "pois", "metres"),
    [
        ("end_substations_appended_last.csv --order shortest", 22, 7211),
        ("end_substations_appended_last.csv --order file", 22, 20603),
        ("map_points_with_milepost_unordered.geojson", 12, 17703),
        ("point_in_a_folder.kml", 3, 1521),
        ("two_lines_one_chainage_column.csv --where Code_ligne=200", 2, 2500),
        ("distance_column_holds_spans.csv --gap-column Distance", 5, 1373),
        ("one_zero_zero_row.csv --skip-incomplete", 19, 6524),
        ("km_and_m_in_two_columns.csv", 3, 1300),
        ("hidden_row.xlsx --skip-hidden", 2, 2000),
        ("kml_2d_commas_between_tuples.kml", 2, 2454),
        ("route_and_track_of_same_path.gpx --every 500m", 6, 2366),
        ("route_and_track_of_same_path.gpx --every 500m --pieces 1", 6, 2060),
        ("gtfs_style_headers.csv", 2, 2060),
        ("shape_points_unsorted.csv", 12, 3777),
        ("easting_northing.csv --crs EPSG:32631", 3, 1501),
        ("wkt_column.csv", 2, 2060),
        ("dms_spanish_west_O.csv", 2, 1750),
        ("pk_prefix_stations.csv", 2, 800),
        ("german_km_plus_metres.csv", 3, 958),
        ("one_row_per_span.csv --spans", 4, 7000),
        ("tiny_piece_makes_false_branch.geojson --every 500m", 6, 2060),
        ("one_point_segment.gpx", 2, 761),
    ],
)
def test_the_path_is_read_rightly_and_with_no_warning(cli, words, pois, metres):
    plan, err = solved(cli, words)
    positions = plan["problem"]["positions"]
    assert (len(positions), round(np.ptp(positions))) == (pois, metres)
    assert "Warning" not in err and "warnings" not in plan


@pytest.mark.parametrize(
    ("words", "key", "values", "notice"),
    [
        ("merged_period_cells.xlsx", "periods", [300, 300, 300, 1800], "merged cell"),
        ("simpledata_without_schema.kml", "periods", [180, 240], "period_min"),
        ("named_route_points.gpx --vertices", "names", ["T1", "T2"], "2 POIs"),
        ("one_row_per_span.csv --spans", "names", [*"ABCD"], "Each row is a span"),
        ("point_in_a_folder.kml", "names", [*"ABC"], "order given"),
        ("retraced_line_sequence_ignored.geojson", "names", [*"ABCDE"], "says which pass"),
        ("route_and_track_of_same_path.gpx", "names", [*"AB"], "The track is used"),
    ],
)
def test_attributes(cli, words, key, values, notice):
    plan, err = solved(cli, words)
    assert plan["problem"][key] == values and notice in err and "Warning" not in err


def test_the_sequence_settles_the_pass(cli):
    positions = solved(cli, "retraced_line_sequence_ignored.geojson")[0]["problem"]["positions"]
    assert np.round(positions).tolist() == [343, 1374, 2060, 3091, 4547]


def test_o_is_west_in_spanish(cli):
    plan, err = solved(cli, "dms_spanish_west_O.csv")
    assert plan["problem"]["coordinates"][0][0] == pytest.approx(-99.13333) and "as west" in err


def test_a_table_of_vertices_serves_as_a_route():
    pois = sc.io.read_pois(
        FIELD / "gtfs_style_headers.csv", route=FIELD / "shape_points_unsorted.csv"
    )
    assert round(pois.survey.route[-1, 2]) == 3777 and round(pois.positions[1]) == 1717


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (
            "end_substations_appended_last.csv",
            ["row 22", "20,603 m", "7,211 m", "--order shortest"],
        ),
        ("hidden_row.xlsx", ["row 4", "--skip-hidden"]),
    ],
)
def test_a_doubt_stays_with_the_result(cli, name, words):
    plan, err = solved(cli, f"{name} -o plan.json")
    [warning] = plan["warnings"]
    assert all(word in warning for word in words) and f"Warning: {warning}" in err
    assert sc.io.read_plan("plan.json").problem.survey.warnings == (warning,)
    commands = [[each, FIELD / name, *USUAL] for each in ("solve", "size")]
    commands += [["compare", FIELD / name, *USUAL, "--method", "greedy"]]
    for command in [*commands, ["check", "plan.json"], ["export", "plan.json", "-o", "p.csv"]]:
        assert "in doubt (1 warning)" in cli(*command).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("two_lines_one_chainage_column.csv", "--where 'Code ligne=100'"),
        ("distance_column_holds_spans.csv", "--gap-column 'Distance (m)'"),
        ("one_zero_zero_row.csv", 'row 11 ("T10") is at 0, 0'),
        ("formulas_never_calculated.xlsx", "formula with no saved value"),
        ("clock_like_periods.geojson", '"15:00" could be h:mm or m:ss'),
        ("easting_northing.csv", "--crs EPSG"),
        ("one_row_per_span.csv", "--spans"),
        ("mission_input.waypoints", "this is a MAVLink mission"),
        ("one_stray_far_cell.xlsx", "stray cell"),
    ],
)
def test_what_stops_the_reading(cli, words, message):
    name, *options = words.split()
    status, out, err = cli("solve", FIELD / name, *USUAL, *options)
    assert (status, out) == (2, "") and message in err


def test_a_lateral_is_a_branch_and_not_a_break():
    with pytest.raises(sc.InputError, match="piece 2 leaves piece 1 in a branch"):
        sc.io.read_pois(FIELD / "lateral_joins_mid_line.geojson", every="1km")


@pytest.mark.memory
def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded():
    tracemalloc.start()
    try:
        with pytest.raises(sc.InputError, match="stray cell"):
            sc.io.read_pois(FIELD / "one_stray_far_cell.xlsx")
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()
