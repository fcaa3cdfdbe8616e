"""The checks against geometry, on made-up winding lines. No header here is a known word."""

import io
import json

import numpy as np
import pytest

import sweepcov as sc
from sweepcov.geo._geodesy import measured
from sweepcov.io import read_pois

SEEDS = range(12)


def line(size, seed, start=(-3.0, 40.0), spacing=300.0):
    """Unevenly spaced places on a line that winds, but never turns back."""
    rng = np.random.default_rng(seed)
    heading = rng.uniform(0, 7) + np.sin(np.cumsum(rng.normal(0, 0.25, size)))
    steps = spacing * rng.uniform(0.5, 1.5, size) / 111_000
    east = np.cumsum(steps * np.cos(heading)) / np.cos(np.radians(start[1]))
    return np.column_stack([east, np.cumsum(steps * np.sin(heading))]) + start


def table(places, **columns):
    rows = zip(*np.round(places, 7).T.tolist(), *columns.values(), strict=True)
    lines = [["lon", "lat", *columns], *rows]
    return io.StringIO("\n".join(",".join(map(str, row)) for row in lines))


def track(places):
    return io.StringIO(json.dumps({"type": "LineString", "coordinates": places.tolist()}))


def points(places, **columns):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": place},
            "properties": dict(zip(columns, values, strict=True)),
        }
        for place, *values in zip(places.tolist(), *columns.values(), strict=True)
    ]
    return io.StringIO(json.dumps({"type": "FeatureCollection", "features": features}))


def along(places):
    return measured(places)[:, 2]


def warning_of(file, **options):
    [warning] = read_pois(file, **options).survey.warnings
    return warning


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 3, 5, 30, 400])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_clean_file_gets_no_warning(size, seed):
    places = line(size, seed, start=[(-3, 40), (179.99, -17), (0.001, 0.001)][seed % 3])
    county, kind = np.arange(size) // 7, np.arange(size) % 2
    for pois in (
        read_pois(table(places, okres=county, typ=kind)),
        read_pois(table(places, okres=county, km=(1.04 * along(places) / 1000).round(2))),
        read_pois(table(places, road=county)),
        read_pois(track(places), every="1km"),
    ):
        assert not any("Warning" in notice for notice in pois.notices)


@pytest.mark.parametrize("shape", ["ring", "closed", "horseshoe", "lawnmower"])
def test_a_route_that_bends_back_gets_no_warning(shape):
    ends = {"ring": (6.0, 24), "closed": (2 * np.pi, 7)}
    end, size = ends.get(shape, (4.5, 24))
    turns = end * np.linspace(0, 1, size) ** 1.2
    places = np.column_stack([np.cos(turns), np.sin(turns)])
    if shape == "lawnmower":
        places = np.array([(x if y % 2 else 9 - x, y) for y in range(5) for x in range(10)]) / 9
    assert read_pois(table(10 + places / 100)).survey.warnings == ()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "moved"), [(6, 2), (40, 3), (3000, 8), (30_000, 8), (30_000, 9000)]
)
@pytest.mark.parametrize("seed", range(4))
def test_one_stray_row_is_named_and_mended(size, moved, seed):
    places, stray = line(size, seed, spacing=100), size // 3
    order = np.insert(np.delete(np.arange(size), stray), stray + moved, stray)
    lengths = [f"{along(each.round(7))[-1]:,.0f} m" for each in (places, places[order])]
    warning = warning_of(table(places[order]))
    assert f"row {stray + moved + 2}" in warning and all(length in warning for length in lengths)
    mended = read_pois(table(places[order]), order="shortest")
    assert (order[mended.survey.rows - 2] == np.arange(size)).all() and not mended.survey.warnings


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_the_shortest_order_of_a_shuffled_line_is_the_line(seed):
    places = line(500, seed)
    shuffled = np.random.default_rng(seed).permutation(np.vstack([places, places[::9]]))
    assert "path order" in warning_of(table(shuffled))
    length = read_pois(table(shuffled), order="shortest").positions[-1]
    assert length == pytest.approx(along(places)[-1], abs=1)


@pytest.mark.parametrize("order", [np.roll(range(20), 7), sorted(range(20), key=str)], ids=repr)
def test_blocks_out_of_order_are_noticed(order):
    assert "path order" in warning_of(points(line(20, 0)[order], nr=range(20)))


def test_a_route_that_really_doubles_back_is_read_as_it_is():
    there_and_back = np.vstack([line(9, 0), line(9, 0)[-2::-1]])
    for options in ({}, {"order": "file"}):
        pois = read_pois(table(there_and_back), **options)
        assert pois.positions == pytest.approx(along(there_and_back), abs=0.2)
        assert len(pois.survey.warnings) == (not options)


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda place: 0 * place, "0, 0"),
        (lambda place: place * (-1, 1), "sign of its longitude"),
        (lambda place: place * (1, -1), "sign of its latitude"),
        (lambda place: place[::-1], "swapped"),
    ],
)
@pytest.mark.parametrize("rows", [[0], [11], [29], [4, 5], [3, 9, 20, 21, 27]], ids=str)
@pytest.mark.parametrize("start", [(-3, 40), (-0.4, 51)])
def test_a_slip_is_named_in_a_table_or_a_track(slip, cause, rows, start):
    places = line(30, 1, start)
    sound = np.delete(places, rows, axis=0)
    places[rows] = [slip(place) for place in places[rows]]
    for make, options, name in (
        (table, {}, f"row {rows[0] + 2} "),
        (track, {"vertices": True}, f"vertex {rows[0] + 1} "),
    ):
        with pytest.raises(sc.InputError, match=f"{name}.*{cause}"):
            read_pois(make(places), **options)
        pois = read_pois(make(places), skip_incomplete=True, **options)
        assert pois.positions == pytest.approx(along(sound), abs=0.2)


@pytest.mark.parametrize(("at", "off"), [(0, 1), (0, 0.05), (99, 30), (50, 30), (50, 0.01)])
def test_one_far_fix_is_named(at, off):
    places = line(100, 2, spacing=20)
    places[at] += off
    assert f"vertex {at + 1} " in warning_of(track(places), vertices=True)
    assert f"row {at + 2} is" in read_pois(table(places)).survey.warnings[0]


def test_a_slip_beside_good_positions_only_costs_the_coordinates():
    places = line(9, 0)
    metres = along(places)
    places[4] = 0
    pois = read_pois(table(places, position_m=metres))
    assert pois.survey.coordinates is None and not pois.survey.warnings
    assert "row 6 is at 0, 0" in "".join(pois.notices)


def several(count, size, apart):
    lines = [line(size, seed, start=(10 + seed * apart, 50)) for seed in range(count)]
    metres = np.concatenate([along(each) for each in lines]).round()
    return np.vstack(lines), metres, np.repeat([f"L{n}" for n in range(count)], size)


@pytest.mark.parametrize(("count", "size", "apart"), [(2, 3, 5), (3, 40, 0.02), (200, 5, 0.1)])
@pytest.mark.parametrize("make", [table, points])
def test_lines_that_share_a_chainage_column_are_told_by_their_values(count, size, apart, make):
    places, metres, names = several(count, size, apart)
    order = np.random.default_rng(0).permutation(len(places))
    decoys = {"typ": (order % 3).tolist(), "dvojice": (order // 2).tolist()}
    columns = decoys | {"trať": names[order].tolist(), "position_m": metres[order].tolist()}
    with pytest.raises(sc.InputError, match=r"several lines.*where=\{'trať': 'L"):
        read_pois(make(places[order], **columns))
    pois = read_pois(make(places[order], **columns), where={"trať": "L1"})
    assert (len(pois), pois.survey.warnings) == (size, ())


def test_two_columns_may_part_the_lines_together():
    places, metres, _ = several(4, 6, 1)
    file = table(places, position_m=metres, a=np.repeat([*"xxyy"], 6), b=np.repeat([*"uvuv"], 6))
    with pytest.raises(sc.InputError, match=r"where=\{'[ab]': '.', '[ab]': '.'\}"):
        read_pois(file)


@pytest.mark.parametrize(("count", "size", "apart"), [(2, 3, 5), (2, 30, 0.3), (3, 40, 0.02)])
def test_groups_of_coordinates_are_noticed(count, size, apart):
    places, _, names = several(count, size, apart)
    assert "where={'trať': 'L0'}" in warning_of(table(places, trať=names))
    assert f"row {size + 1} to row {size + 2}" in warning_of(table(places))


def test_positions_that_start_again_are_noticed_without_coordinates():
    text = "trať,typ,km\n" + "".join(f"{n // 5},{n % 2},{n % 5}\n" for n in range(15))
    assert "start again at row 7, row 12" in warning_of(io.StringIO(text))
    sections = "úsek,km\n" + "".join(f"{n // 5},{(n + 5) % 15}\n" for n in range(15))
    assert read_pois(io.StringIO(sections)).survey.warnings == ()


@pytest.mark.parametrize("factor", [1 / 1000, 1 / 1.609, 3.281, 1000])
@pytest.mark.parametrize("spacing", [30, 900])
def test_a_wrong_unit_shows_against_the_coordinates(factor, spacing):
    places = line(100, 3, spacing=spacing)
    assert "unit" in warning_of(table(places, position_m=along(places) * factor))


@pytest.mark.parametrize("spacing", [40, 900])
@pytest.mark.parametrize("to_next", [False, True])
def test_spans_are_not_positions(spacing, to_next):
    places = line(25, 4, spacing=spacing)
    spans = np.roll(np.diff(along(places), prepend=0), -to_next).round().tolist()
    with pytest.raises(sc.InputError, match='gap_column="distance_m"'):
        read_pois(table(places, distance_m=spans))
    # In a map the points themselves give the path.
    pois = read_pois(points(places, distance_m=spans))
    assert pois.positions == pytest.approx(along(places)) and not pois.survey.warnings


@pytest.mark.parametrize(
    ("text", "positions"),
    [
        ("PK (km),PK (m)\n3,50\n4,0", [3050, 4000]),
        ("km;+ m\n3;50,5\n3;1020\n4;0", [3050.5, 4000, 4020]),
        ("m,name,km\n50,A,3\n0,B,4", [3050, 4000]),
        ("miles,chains\n1,0\n1,40", [1609.344, 2414.016]),
        ("miles,yards\n0,100\n1,0", [91.44, 1609.344]),
        ("km,height_m\n3,50\n4,20", [3000, 4000]),
        ("km,m\n3,3000\n4,4000", [3000, 4000]),
    ],
)
def test_a_position_in_two_columns(text, positions):
    assert read_pois(io.StringIO(text)).positions == pytest.approx(positions)


def test_metres_under_an_unknown_header_are_suspected():
    assert '"metry"' in warning_of(io.StringIO("km,metry\n0,100\n0,900\n1,400\n1,450"))


def test_a_poi_between_two_spans_is_due_as_often_as_either():
    text = "od,do,span_m,period_s\nA,B,10,5\nB,C,20,9\nC,D,30,7"
    pois = read_pois(io.StringIO(text), spans=True)
    assert (pois.names, pois.periods.tolist()) == ((*"ABCD",), [5, 5, 7, 7])


def test_a_sequence_against_the_line_is_a_doubt():
    places = line(6, 0)
    assert not read_pois(table(places, seq=range(6, 0, -1)), route=track(places)).survey.warnings
    assert '"seq"' in warning_of(table(places, seq=[1, 2, 5, 4, 3, 6]), route=track(places))


def test_a_grid_table_on_a_route_in_degrees():
    grid = io.StringIO("x,y\n500000,5761038\n500000,5762150")
    pois = read_pois(grid, crs="EPSG:32631", route=track(np.array([(3, 51.99), (3, 52.02)])))
    assert pois.positions == pytest.approx([1112.5, 2225], abs=1)
