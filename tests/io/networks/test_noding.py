"""Networks as they are drawn."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from maps import MAIN, SQUARE, TEE, drawn
from scipy.sparse import csgraph

import sweepcov as sc
from sweepcov.io import read_network
from sweepcov.replay._distances import adjacency


def census(read):
    """Metres, parts, junctions and cycles, as the notice gives them."""
    pattern = r"has ([\d,.]+) (k?m) of line: ([\d,]+) parts?, ([\d,]+) junctions?, ([\d,]+) cycle"
    length, unit, *counts = re.search(pattern, "\n".join(read.notices)).groups()
    figures = [float(text.replace(",", "")) for text in (length, *counts)]
    return round(figures[0] * (1000 if unit == "km" else 1)), *figures[1:]


def named(line, start, end, headers=("from_node", "to_node")):
    return "LineString", line, dict(zip(headers, (start, end), strict=True))


RUNG = [(0, 300), (2000, 300)]
DRAWINGS = {
    "a shared inner vertex": (TEE, (2500, 1, 1, 0)),
    "an end between vertices": ([MAIN, [(600, 0), (600, 500)]], (2500, 1, 1, 0)),
    "an end that falls short": ([MAIN, [(600, 4), (600, 504)]], (2500, 1, 1, 0)),
    "an end that overshoots": ([MAIN, [(600, -4), (600, 496)]], (2500, 1, 1, 0)),
    "too wide a break": ([MAIN, [(600, 14), (600, 514)]], (2500, 2, 0, 0)),
    "a mere crossing": ([MAIN, [(600, -250), (600, 250)]], (2500, 2, 0, 0)),
    "a crossing at one line's vertex": ([MAIN, [(1000, -250), (1000, 250)]], (2500, 2, 0, 0)),
    "a crossing at a shared vertex": (
        [MAIN, [(1000, -250), (1000, 0), (1000, 250)]],
        (2500, 1, 1, 0),
    ),
    "three ends pulled back": (
        [[(3, 0), (503, 0)], [(-3, 0), (-503, 0)], [(0, 3), (0, 503)]],
        (1500, 1, 1, 0),
    ),
    "two ends either side of a line": (
        [MAIN, [(600, 3), (600, 503)], [(600, -3), (600, -503)]],
        (3000, 1, 1, 0),
    ),
    "a copy": ([*TEE, MAIN[::-1]], (2500, 1, 1, 0)),
    "a copy with other vertices": ([*TEE, [(0, 0), (400, 0)]], (2500, 1, 1, 0)),
    "a ring with a break": ([[*SQUARE[:-1], (0, 5)]], (1995, 1, 0, 1)),
    "a line that comes back to itself": ([[(-200, 0), *SQUARE[1:-1], (0, 5)]], (2195, 1, 1, 1)),
    "a ladder": ([MAIN, RUNG, [(500, 2), (500, 298)], [(1500, 2), (1500, 298)]], (4592, 1, 4, 1)),
    "short spurs side by side": (
        [MAIN, [(600, 0), (600, 30)], [(608, 0), (608, 30)]],
        (2060, 1, 2, 0),
    ),
    "a double track in pieces": (
        [MAIN, [(0, 0), (0, 5), (700, 5)], [(700, 5), (1400, 5)], [(1400, 5), (2500, 5)]],
        (4505, 1, 1, 1),  # Only the one loose end is tied, and not each joint.
    ),
}


@pytest.mark.parametrize(("lines", "expected"), DRAWINGS.values(), ids=DRAWINGS)
def test_where_lines_meet(lines, expected):
    assert census(read_network(drawn(*lines), vertices=True)) == expected
    assert (
        census(read_network(drawn(*[line[::-1] for line in lines[::-1]]), vertices=True))
        == expected
    )


@settings(max_examples=30)
@given(st.integers(0, 2**32), st.booleans())
def test_a_grid_with_every_end_pulled_back_keeps_its_shape(seed, has_names):
    rng = np.random.default_rng(seed)
    nodes = 300 * np.mgrid[:4, :4].reshape(2, -1).T + rng.uniform(-60, 60, (16, 2))
    pairs = [(n, n + 1) for n in range(16) if n % 4 < 3] + [(n, n + 4) for n in range(12)]
    shapes = []
    for one, other in rng.permutation(pairs).tolist():
        ends, cuts = nodes[[one, other]], rng.uniform(0.003, 0.01, (2, 1))
        line = (ends + cuts * (ends[::-1] - ends))[:: rng.choice([1, -1])].tolist()
        shapes.append(named(line, f"N{one}", f"N{other}") if has_names else line)
    assert census(read_network(drawn(*shapes), vertices=True))[1:] == (1, 12, 9)


def test_what_was_changed_and_the_narrowest_break_are_told():
    lines = [MAIN, MAIN, [(600, 4), (600, 500)], [(1500, 37), (1500, 90)], [(5000, 0), (6000, 0)]]
    told = "\n".join(read_network(drawn(*lines), vertices=True).notices)
    assert "2,000 m that is drawn again counts once" in told
    assert "1 break of up to 4 m" in told and "narrowest break left is 37 m" in told
    assert census(read_network(drawn(*lines), vertices=True, join_within="40m"))[1] == 2


def test_names_of_nodes_win_over_the_drawing():
    shapes = [
        named([(0, 0), (1000, 0)], "a", "b"),
        named([(1030, 0), (2000, 0)], "B", "c"),
        named([(500, 0), (500, 500)], "d", "e"),
    ]
    read = read_network(drawn(*shapes), vertices=True)
    assert census(read)[1:] == (2, 0, 0) and read.names[:2] == ("a", "b")
    assert census(read_network(drawn(*shapes), vertices=True, ignore_nodes=True))[1:] == (2, 1, 0)


def test_columns_that_only_look_like_nodes_are_passed_over():
    shapes = [named(line, 0, 100, ("FromMeas", "ToMeas")) for line in TEE]
    assert census(read_network(drawn(*shapes), vertices=True)) == (2500, 1, 1, 0)


@pytest.mark.parametrize("name", DRAWINGS)
@pytest.mark.parametrize("spacing", [70, 250, 10_000])
def test_every_dead_end_is_a_poi_and_no_place_is_far_from_one(name, spacing):
    read = read_network(drawn(*DRAWINGS[name][0]), every=spacing)
    dead_ends = np.flatnonzero(np.bincount(read.space.ends.ravel()) == 1)
    assert set(dead_ends) <= set(read.pois) and len(set(read.pois)) == len(read)
    away = csgraph.dijkstra(adjacency(read.space), indices=read.pois, min_only=True)
    assert away[read.space.ends].max() <= spacing + 0.01
    assert len(read) <= read.space.lengths.sum() / spacing + len(dead_ends) + 3


def test_one_line_gets_the_pois_that_it_gets_as_a_path():
    path, network = (read(drawn(MAIN), every=300) for read in (sc.io.read_pois, read_network))
    assert network.survey.coordinates == pytest.approx(path.survey.coordinates)


def test_a_wild_vertex_is_named():
    lost = [(0, 0), (-30 * 111_319.490793, 0), (0, 300)]
    with pytest.raises(sc.InputError, match=r"a vertex of feature 3 .* is at 0, 0"):
        read_network(drawn(*[[(x, y + 1e6) for x, y in line] for line in TEE], lost), vertices=True)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("river_walker.gpkg", {}, (123_200, 1, 25, 0)),
        ("river_new_hope.gpkg", {}, (577_100, 1, 307, 84)),
        ("power_katsina_33kv.shp", {"join_within": 0}, (65_500, 3, 14, 0)),
        ("power_katsina_33kv.shp", {}, (65_500, 2, 15, 0)),
        ("power_katsina_33kv.shp", {"join_within": 100}, (65_500, 1, 16, 0)),
        ("water_ky4_pipes.geojson", {}, (260_200, 2, 590, 194)),
        (
            "water_ky4_pipes.geojson",
            {"ignore_nodes": True, "join_within": 0},
            (260_200, 1, 597, 201),
        ),
        ("water_ky4_disconnected_pipes.geojson", {}, (255_800, 2, 590, 194)),
        ("water_ky4_disconnected_pipes.geojson", {"ignore_nodes": True}, (255_800, 5, 584, 189)),
        ("rail_bangor.geojson", {"join_within": 0}, (24_200, 14)),
        ("trails_bangor.geojson", {}, (61_000,)),
        ("scigrid_de_lines.csv", {}, (25_198_400, 18, 222, 138)),
    ],
)
def test_real_networks(real_data, name, options, expected):
    read = read_network(real_data / "networks" / name, vertices=True, **options)
    assert census(read)[: len(expected)] == expected and not read.survey.warnings
