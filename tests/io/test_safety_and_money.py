"""Where a value bears on safety or on money, nothing is assumed in silence."""

import io
import json

import numpy as np
import pytest
import rasterio
from conftest import ROOT
from flown import flown
from maps import degrees, drawn

import sweepcov as sc
from sweepcov.flying._raster import Raster
from sweepcov.flying._terrain import Terrain
from sweepcov.io import export, read_fleet, read_network, read_pois

FILES = ROOT / "tests/data/flying"
ROUND_THE_AIRFIELD, ROUND_THE_CIRCLE = 2025, 2177  # Seconds a lap. Straight through takes 1,912.


def lap(avoid, **options):
    """And what the reader said."""
    options |= {"travel": "straight", "period": "1d", "on_notice": (heard := []).append}
    found = read_network(FILES / "two_masts.csv", avoid=avoid, **options)
    return sc.solve(found.to_problem([15])).plan.lap_times[0], " ".join(heard)


def features(*shapes):
    each = [{"type": "Feature", "properties": own, "geometry": shape} for shape, own in shapes]
    return io.StringIO(json.dumps({"type": "FeatureCollection", "features": each}))


def airstrip(**own):
    return features(({"type": "Point", "coordinates": [10, 50]}, own))


@pytest.mark.parametrize(
    ("files", "seconds", "words"),
    [
        ("radius_nm.geojson", ROUND_THE_CIRCLE, "in nmi"),
        ("two_radii.geojson", ROUND_THE_CIRCLE, "the largest of"),
        ("ed269.json", ROUND_THE_CIRCLE, "ED-269"),
        ("circles.csv", ROUND_THE_CIRCLE, "1 zone"),
        ("world_with_hole.geojson", 2040, "2 zones"),
        ("airfield.geojson shed.geojson", ROUND_THE_AIRFIELD, "2 zones"),
        ("unclosed_ring.geojson", ROUND_THE_AIRFIELD, "were open are closed"),
        ("tiny_loop.geojson", ROUND_THE_AIRFIELD, "but only slightly"),
        ("walls_3d.kml", ROUND_THE_AIRFIELD, "1 zone"),
    ],
)
def test_zones_as_they_are_published(files, seconds, words):
    found, said = lap([FILES / file for file in files.split()])
    assert found == pytest.approx(seconds, abs=1) and words in said


@pytest.mark.parametrize(
    "own",
    [
        {"Radius (NM)": 2},
        {"radius_nautical_miles": 2},
        {"radius": "2 NM"},
        {"radius": 2, "radius_unit": "NM"},
        {"diameter_km": 7.408},
        {"radius_ft": 12152},
    ],
    ids=str,
)
def test_a_radius_in_any_known_unit(own):
    assert lap(airstrip(**own))[0] == pytest.approx(ROUND_THE_CIRCLE, abs=1)


@pytest.mark.parametrize(
    "own",
    [
        {"radius_sm": 2},
        {"radius (cables)": 20},
        {"radius": 2, "uom": "chains"},
        {"radius": "2 leagues"},
    ],
    ids=str,
)
def test_a_unit_that_is_not_known_is_never_metres(own):
    with pytest.raises(sc.InputError, match="unit"):
        lap(airstrip(**own))


def test_walls_with_no_roof_close_what_they_stand_round():
    text = (FILES / "walls_3d.kml").read_text().splitlines()
    walls = io.StringIO("\n".join(line for line in text if line.count(",300") < 5))
    assert lap(walls)[0] == pytest.approx(ROUND_THE_AIRFIELD, abs=1)


def test_a_vast_zone_over_the_pois_is_not_far_away_and_one_elsewhere_is():
    def continent(west):
        ring = [[west, 0], [west + 70, 0], [west + 70, 80], [west, 80], [west, 0]]
        return features(({"type": "Polygon", "coordinates": [ring]}, {"name": "Land"}))

    with pytest.raises(sc.InputError, match='in the zone "Land"'):
        lap(continent(-30))
    assert "none near the POIs" in lap(continent(60))[1]


@pytest.mark.parametrize(
    "where", ["ceiling<=100", "ceiling!=400", "ceiling<400", "name=Core|Edge", "ceiling=0,100"]
)
def test_a_choice_of_zones_names_those_that_it_leaves_out(where):
    found, said = lap(FILES / "ceiling_grid.geojson", avoid_where=[where])
    assert found == pytest.approx(ROUND_THE_AIRFIELD, abs=1.5)
    assert 'may cross: the zone "Rim".' in said


def test_a_zone_with_no_value_to_compare_is_kept():
    files = [FILES / "ceiling_grid.geojson", FILES / "circles.csv"]
    found, said = lap(files, avoid_where={"ceiling>": 300})
    assert found >= ROUND_THE_CIRCLE - 1 and 'to compare: the zone "Airstrip"' in said


def test_no_advice_drops_a_zone():
    broken = (None, {"name": "Lost"}), ({"type": "Point", "coordinates": [10, 50]}, {"radius_m": 9})
    with pytest.raises(sc.InputError, match="redraw it, as it may be a zone"):
        lap(features(*broken))
    assert "Warning: flights may cross zones" in lap(features(*broken), skip_incomplete=True)[1]
    with pytest.raises(sc.InputError, match="the zone in row 3 has no radius"):
        lap(io.StringIO("lat,lon,radius_m\n50,10,5\n50.1,10,"), skip_incomplete=True)


def test_openair_is_named_with_a_way_on():
    text = "* Made up\nAC R\nAN Range\nAL GND\nAH 2000ft\nV X=50:00:00 N 010:00:00 E\nDC 2\n"
    with pytest.raises(sc.InputError, match=r"an OpenAir file of airspace.*GeoJSON or KML"):
        lap(io.StringIO(text))


TOWERS = """name,km,kV,height (ft),built
A,0,33,100,2001-05-01
B,1,110,60,2019-01-31
C,2,220,,
D|E,3,110,150,2020-02-02"""


@pytest.mark.parametrize(
    ("where", "names"),
    [
        (["name!=B"], "A C D|E"),
        (["kV>=110", "kV<220"], "B D|E"),
        (["name=A", "name=C"], "A C"),
        (["name=D|E"], "D|E"),
        (["name != a, b"], "C D|E"),
        (["height>30m"], "A D|E"),
        (["built>2010-01-01"], "B D|E"),
        ({"kV": [33, 220]}, "A C"),
        ({"kV<": 110, "name!=": "B"}, "A"),
    ],
    ids=str,
)
def test_filters_compare_and_choose(where, names):
    assert read_pois(io.StringIO(TOWERS), where=where, period=1).names == tuple(names.split())


@pytest.mark.parametrize(
    ("where", "words"), [("name<5", "row 2.*is not a number"), ("kV>high", "cannot be compared")]
)
def test_what_cannot_be_compared_is_refused(where, words):
    with pytest.raises(sc.InputError, match=words):
        read_pois(io.StringIO(TOWERS), where=[where], period=1)


def test_the_command_leaves_one_site_out_and_refuses_an_option_that_is_given_twice(cli):
    sites = ROOT / "examples/dock_sites.csv"
    words = (
        "solve",
        ROOT / "examples/feeder.geojson",
        "--every",
        "9km",
        "--period",
        "1d",
        "--sensor",
        "9m/s",
    )
    assert "keeps 6 of 7 rows" in cli(*words, "--bases", sites, "--bases-where", "name!=Quarry").err
    for twice in (
        ["--bases", sites, "--bases", "other.csv"],
        ["--base-cost", "1", "--base-cost", "2"],
    ):
        status, _, err = cli(*words, *twice)
        assert status == 2 and "is given twice" in err
    assert "--period is given twice, and the last counts" in cli(*words, "--period", "2d").err
    assert "endurance is given twice" in cli(*words, "--sensor", "9m/s,endurance=1h,battery=2h").err


def heights_over(terrain, folder, **options):
    problem = read_pois(FILES / "near_masts.csv", period="1d").to_problem([12])
    options |= {"altitude": 60, "terrain": terrain, "on_notice": (heard := []).append}
    [file] = export(sc.solve(problem), folder / "m.plan", **options)
    return np.array(flown(file).places)[:, 2], " ".join(heard)


@pytest.mark.parametrize(
    "files",
    [
        "hill.tif",
        "hill.asc",
        "hill_survey_feet.tif",
        "hill_west.tif hill_east.tif",
        "hill_25km_cells.tif hill.tif",
    ],
)
def test_a_hill_in_any_form(files, tmp_path):
    heights, said = heights_over([FILES / file for file in files.split()], tmp_path)
    assert (heights.min(), heights.max()) == pytest.approx((60, 210), abs=1) and not said


def test_a_mosaic_of_local_tiles_is_read(tmp_path):
    import rasterio.shutil

    rasterio.shutil.copy(FILES / "hill.tif", tmp_path / "mosaic.vrt", driver="VRT")
    assert heights_over(tmp_path / "mosaic.vrt", tmp_path)[0].max() == pytest.approx(210, abs=1)


def rewritten(folder, change=lambda cells: cells, unit=None):
    with (
        rasterio.open(FILES / "hill.tif") as hill,
        rasterio.open(folder / "new.tif", "w", **hill.profile) as new,
    ):
        new.write(change(hill.read(1)), 1)
        new.units = [unit or ""]
    return folder / "new.tif"


def test_terrain_that_cannot_be_flown_by_is_refused_or_warned_of(tmp_path):
    for terrain, words in (
        (FILES / "hill_zero_fill.tif", "to exactly 0 at latitude 50.00000, longitude 9.99"),
        (FILES / "hill_shaded.tif", "such as a hillshade"),
        (rewritten(tmp_path, unit="fathom"), '"fathom", which is unknown'),
    ):
        with pytest.raises(sc.InputError, match=words):
            heights_over(terrain, tmp_path)
    assert "cells 25 km wide" in heights_over(FILES / "hill_25km_cells.tif", tmp_path)[1]
    lowland = rewritten(tmp_path, lambda cells: np.where(cells > 305, 0, cells - 260))
    assert "to exactly 0" in heights_over(lowland, tmp_path)[1]
    assert not heights_over(rewritten(tmp_path, lambda cells: cells - 300), tmp_path)[1]  # A shore.


def test_only_the_cells_along_the_route_are_read(tmp_path, monkeypatch):
    read, tiles = Raster._read_tile, []
    monkeypatch.setattr(Raster, "_read_tile", lambda *given: tiles.append(1) or read(*given))
    (left, top), (right, bottom) = degrees((0, 1000)), degrees((0.03, 999.97))
    transform = rasterio.Affine(right - left, 0, left, 0, bottom - top, top)
    shape = 33_000, 33_000, 1, "EPSG:4326", transform, "float32"
    rasterio.open(tmp_path / "fine.tif", "w", "GTiff", *shape, tiled=True, sparse_ok=True).close()
    terrain = Terrain(tmp_path / "fine.tif")
    terrain.known_heights(np.array(degrees(np.linspace((20, 20), (980, 980), 1400))))
    assert 0 < len(tiles) * 256**2 < 0.02 * 33_000**2


def site_prices(header, *cells, **options):
    rows = [f'S{at};{50 + at / 1000};10;"{cell}"' for at, cell in enumerate(cells)]
    sites = io.StringIO("\n".join([f"name;lat;lon;{header}", *rows]))
    options |= {"travel": "straight", "period": "1d", "on_notice": (heard := []).append}
    found = read_network(FILES / "near_masts.csv", bases=sites, **options)
    return found.to_problem([12]).base_costs.tolist(), [each for each in heard if "Warning" in each]


@pytest.mark.parametrize(
    ("header", "cells", "prices"),
    [
        ("cost", ["12.000 €", "900 €"], [12_000, 900]),
        ("cost (EUR)", ["12.000", "1.250.000"], [12_000, 1_250_000]),
        ("cost", ["$12,000", "USD 9,500.50"], [12_000, 9500.5]),
        ("cost (k€)", ["12", "8.5"], [12_000, 8500]),
        ("cost in thousands", ["12", "8,5"], [12_000, 8500]),
        ("price ('000 GBP)", ["12", "8"], [12_000, 8000]),
        ("cost_MEUR", ["1.5", "2"], [1.5e6, 2e6]),
        ("cost", ["25k", "EUR 9000"], [25_000, 9000]),
        ("cost", ["R$ 1.200,50", "R$ 3 mio"], [1200.5, 3e6]),
        ("cost", ["₹1,20,000", "INR 2 lakh"], [120_000, 200_000]),
        ("cost", ["CHF 12'500.-", "Fr. 900"], [12_500, 900]),
        ("cost", ["0.125", "1.250"], [0.125, 1.25]),
    ],
    ids=str,
)
def test_money_as_people_write_it(header, cells, prices):
    assert site_prices(header, *cells) == (prices, [])


@pytest.mark.parametrize("cells", [["n/a", "9000"], ["", "9000"], ["12.000", "15.500"]], ids=str)
def test_a_price_that_is_in_doubt_is_warned_of(cells):
    assert len(site_prices("cost", *cells)[1]) == 1


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("cost", ["¥900000", "$9000"], "one currency"),
        ("cost (€)", ["900", "£900"], "one currency"),
        ("cost", ["USD 5", "CAD 5"], "one currency"),
        ("cost (k€)", ["12", "8k"], "has a multiple, and so has its header"),
        ("cost", ["tbd", "9000"], "is not a price"),
    ],
)
def test_prices_that_cannot_be_compared_are_refused(header, cells, words):
    with pytest.raises(sc.InputError, match=words):
        site_prices(header, *cells)


def test_the_fleet_and_the_sites_must_share_a_currency(cli):
    words = "solve", FILES / "near_masts.csv", "--travel", "straight", "--period", "1d"
    words += "--bases", FILES / "sites_25k.csv"
    assert "Cost 29,000" in cli(*words, "--sensor", "15m/s,cost=€20k").out
    assert "one currency" in cli(*words, "--fleet", FILES / "fleet_units_row.csv").err


def fleet_in(file):
    fleet = read_fleet(file, on_notice=(heard := []).append)
    return fleet, [each for each in heard if each.startswith("Warning")]


@pytest.mark.parametrize(
    ("file", "reserve"), [("fleet_usual_headers.csv", 0.25), ("fleet_units_row.csv", 0.2)]
)
def test_a_fleet_as_makers_list_it(file, reserve):
    [quad], warnings = fleet_in(FILES / file)
    assert (quad.cost, quad.reserve, quad.radius, warnings) == (25_000, reserve, 7000, [])


def test_a_row_of_units_may_hold_a_remark(tmp_path):
    rows = ["name,speed,cost,endurance,note", ",km/h,$,min,list prices", "quad,54,25000,40,new"]
    (file := tmp_path / "fleet.csv").write_text("\n".join(rows))
    [quad], _ = fleet_in(file)
    assert (quad.speed, quad.cost, quad.endurance) == (pytest.approx(15), 25_000, 2400)


def test_what_is_assumed_of_a_fleet_is_warned_of():
    [quad], [warning] = fleet_in(FILES / "fleet_max_speed.csv")
    assert quad.speed == 21 and "is taken as the speed" in warning
    price, battery = fleet_in(FILES / "fleet_unknown_cells.csv")[1]
    assert "row 3, so a price of 1" in price and "row 3, so a battery that never" in battery
    text = "speed (m/s),endurance (min),recharge (min),cost per hour,video range (km)\n12,40,9,5,7"
    assert [each.split(", so ")[1][:10] for each in fleet_in(io.StringIO(text))[1]] == [
        "a price of",
        "no limit o",
    ]


def covered(file, **options):
    found = read_network(
        file, cover_lines=True, period=1, on_notice=(heard := []).append, **options
    )
    return round(found.to_problem([9]).lengths.sum()), " ".join(heard)


def test_line_that_is_drawn_twice_counts_once_whatever_its_vertices():
    assert covered(FILES / "same_line_other_vertices.geojson")[0] == 2252
    assert covered(drawn([(0, 0), (700, 0), (1000, 0)], [(1500, 0), (850, 0), (300, 0)]))[0] == 1500
    assert covered(drawn([(0, 0), (1000, 0)], [(500, -99), (500, 0.2), (500, 101)]))[0] == 1200


def test_line_that_runs_side_by_side_is_told_of_with_a_way_to_count_it_once():
    length, said = covered(FILES / "double_circuit.geojson")
    assert length == 4504 and "2,249.3 m of line has another side by side" in said
    length, said = covered(
        FILES / "double_circuit.geojson", merge_within=said.split('merge_within="')[1][:2]
    )
    assert length == 2252 and "side by side" not in said


def test_tables_that_were_refused_for_the_wrong_reason():
    assert read_pois(FILES / "negative_station.csv", period=1).positions.tolist() == [
        -420,
        315,
        1240,
    ]
    with pytest.raises(sc.InputError, match="it has no header row"):
        read_network(FILES / "edges_no_header.csv", unit="ft", period=1)


def test_one_way_edges_are_not_passed_over_without_a_word():
    edges = io.StringIO("from,to,length_m,oneway\na,b,5,yes\nb,c,5,no")
    read_network(edges, period=1, on_notice=(heard := []).append)
    assert any('"oneway" is not kept to' in each for each in heard)
