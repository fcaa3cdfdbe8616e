"""Edge tables, loops, the plane, POIs and bases."""

import io
import re

import numpy as np
import pytest
from maps import MAIN, SQUARE, TEE, degrees, drawn, located

import sweepcov as sc
from sweepcov.io import read_fleet, read_network, read_pois

EDGES = "from,to,length_m\nyard,tee,850\ntee,pump,400\ntee,mast,920"
NODES = "name,period_min\nYard,5\ntee,6\npump,7\nmast,8"


def read(file, **options):
    def opened(value):
        return io.StringIO(value) if isinstance(value, str) and "\n" in value else value

    return read_network(opened(file), **{key: opened(value) for key, value in options.items()})


def lap(found):
    """The length of one sensor's shortest cycle."""
    plan = sc.solve(found.to_problem([1], periods=1e9)).plan
    return round(plan.lengths.sum(), 1)


def refused(message):
    return pytest.raises(sc.InputError, match=re.escape(message))


def test_the_last_bits_of_a_measurement_do_not_reach_the_network():
    def lengths(noise):
        lines = drawn(*(np.multiply(line, 1 + noise).tolist() for line in TEE))
        found = read(lines, every=300, bases=located(("yard", 1234.5 + 1000 * noise, 80)))
        return found.to_problem([1], periods=1e9).space.lengths.tolist()

    assert lengths(0) == lengths(1e-12) != lengths(1e-6)


@pytest.mark.parametrize(
    ("edges", "options"),
    [
        (EDGES, {}),
        ("Feeder 7\n\nVon;Nach;Länge (km)\nYARD;tee;0,85\ntee; pump ;0,4\nmast;Tee;0,92", {}),
        (
            EDGES.replace("from,to,length_m", "source\ttarget\tdistance").replace(",", "\t"),
            {"unit": "m"},
        ),
        (EDGES.replace("from,to", "node1,node2") + "\ntee,yard,999\nmast,mast,5", {}),
        (
            EDGES.replace("from,to,length_m", "p,q,r (m)"),
            {"from_column": "p", "to_column": "q", "length_column": "r"},
        ),
        ("bus0,bus1,length,length_m\nyard,tee,0.85,850\ntee,pump,0.4,400\ntee,mast,0.92,", {}),
    ],
)
def test_an_edge_table_reads_like_any_other(edges, options):
    found = read(NODES, edges=edges, **options)
    assert (lap(found), found.periods.tolist()) == (4340, [300, 360, 420, 480])
    assert found.names == ("Yard", "tee", "pump", "mast") and not found.survey.warnings
    assert lap(read(edges, **options)) == 4340


def test_numbered_nodes_are_told_from_other_numbers():
    found = read("weight,node\n1,3\n2,1\n3,2", edges="from,to,length_m\n1,2,10\n2,3,10")
    assert (found.names, found.weights.tolist()) == (("3", "1", "2"), [1, 2, 3])


def test_a_junction_needs_no_poi_and_a_base_may_stand_there():
    found = read("name\nyard\npump\nmast", edges=EDGES, base="TEE")
    assert (len(found), found.survey.place_names) == (3, {1: "tee"})


def test_edges_take_lengths_and_bends_from_the_ground():
    nodes = located(("a", 0, 0), ("b", 300, 400), ("c", 300, 0))
    bent = ", ".join(f"{lon} {lat}" for lon, lat in degrees([(300, 400), (0, 400), (0, 0)]))
    found = read(nodes, edges=f'from,to,wkt\na,b,"LINESTRING({bent})"\nb,c,')
    assert (lap(found), len(found.space)) == (2200, 4)


@pytest.mark.parametrize(
    ("nodes", "edges", "message"),
    [
        (NODES, f"{EDGES}\npump,mats,5", 'row 5, column "to": "mats" is an unknown node'),
        (f"{NODES}\nwell,9", EDGES, 'row 6, column "name": "well" is on no edge'),
        (NODES, f"{EDGES}\npump,,5", 'row 5, column "to": the blank cell needs a node'),
        (NODES, f"{EDGES}\npump,mast,-5", 'row 5, column "length_m": "-5" must be non-negative'),
        (NODES, f"{EDGES}\npump,mast,", 'row 5, column "from": "pump" has no coordinates'),
        (NODES, EDGES.replace("_m", ""), "has no unit"),
        (NODES, "p,q,length_m\na,b,1", 'needs columns such as "from" and "to"'),
        ("name\nx\ny", EDGES, "no column names the network's nodes (yard, tee, pump)"),
    ],
)
def test_bad_edge_tables(nodes, edges, message):
    with refused(message):
        read(nodes, edges=edges)


def test_an_edge_table_is_no_path():
    with refused("read_network plans tours on it"):
        read_pois(io.StringIO(EDGES))
    [warning] = read_pois(io.StringIO(EDGES.replace("length", "distance"))).survey.warnings
    assert "edges of a network" in warning


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("name,gap_to_next_m\na,100\nb,200\nc,300", {}),
        ("name,step,position_m\na,300,300\nb,100,400\nc,200,600", {}),
        ("name,step_m,total\na,300,300\nb,100,400\nc,200,600", {"gap_column": "step_m"}),
        ("name,position_m\na,0\nb,100\nc,300\nA,600", {}),
        ("span,length_m\na-b,100\nb-c,200\nc-a,300", {"gap_column": "length_m", "spans": True}),
        (located(("a", 0, 0), ("b", 150, 0), ("c", 150, 200)).getvalue(), {}),
        (located(("a", 0, 0), ("b", 150, 0), ("c", 150, 200), ("a", 0, 0)).getvalue(), {}),
    ],
)
def test_a_loop_is_closed_by_what_the_table_shows(table, options):
    found = read(table, loop=True, **options)
    assert found.names == ("a", "b", "c") and found.space.lengths.sum() == pytest.approx(600)


def test_a_loop_is_never_closed_by_a_guess():
    with refused("needs the distance from the last POI back to the first"):
        read("position_m\n50\n100\n300", loop=True)
    with refused("these branch"):
        read(drawn(*TEE), vertices=True, loop=True)
    assert lap(read(drawn(SQUARE[:-1]), vertices=True, loop=True)) == 2000


def test_a_polygon_is_its_outline():
    fence = ("Polygon", [SQUARE, [(9, 9), (9, 20), (20, 9), (9, 9)]], {"name": "fence"})
    assert lap(read(drawn(fence), every=100)) == 2000
    assert lap(read(drawn(fence, [(0, 0), (70, 0)]), every=100)) == 140
    assert lap(read(drawn(fence, MAIN), every=100, where={"name": "fence"})) == 2000


CORNERS = [("a", 0, 0), ("c", 500, 500), ("b", 500, 0), ("d", 0, 500)]


@pytest.mark.parametrize(
    "file",
    [
        lambda: located(*CORNERS),
        lambda: drawn(*[("Point", at, {"name": name}) for name, *at in CORNERS], MAIN),
        lambda: "name,x_km,y_km\na,0,0\nc,0.5,0.5\nb,0.5,0\nd,0,0.5",
    ],
)
def test_with_straight_travel_points_need_no_line_and_no_order(file):
    found = read(file(), travel="straight")
    assert isinstance(found.space, sc.Plane) and lap(found) == 2000 and not found.survey.warnings


def test_pois_stand_at_their_nearest_place_on_a_line():
    pois = [("near", 500, 20), ("tip", 1000, 500), ("far", 1600, -300)]
    for found in (
        read(located(*pois), route=drawn(*TEE)),
        read(located(*pois), edges=drawn(*TEE)),
        read(drawn(*TEE, *[("Point", at, {"name": name}) for name, *at in pois])),
    ):
        assert lap(found) == 2 * (1100 + 500)
        assert '("far") at 300 m' in found.survey.warnings[0]


@pytest.mark.parametrize(
    "bases",
    [
        lambda: located(("Dock", 1500, -60)),
        lambda: located(("Dock", 1500, -60), header="base"),
        lambda: drawn(("Point", (1500, -60), {"name": "Dock"})),
    ],
)
def test_a_base_beside_the_line_is_flown_from(bases):
    found = read(drawn(*TEE), vertices=True, bases=bases())
    assert lap(found) == 5120 and list(found.survey.place_names.values()) == ["Dock"]
    assert found.survey.places[found.bases[0]] == pytest.approx(degrees((1500, -60)))


def test_bases_by_name_and_by_position():
    line = "name,position_km\na,1\nb,2\nc,4"
    assert read(line, base=["c", "A"]).bases.tolist() == [2, 0]
    assert read(line, bases="dock\nb").survey.place_names == {1: "b"}
    halfway = read(line, bases="name,position_m\nyard,3000")
    plan = sc.TourPlan(halfway.to_problem([3], periods=1), [(0, 1, 3, [[0], [1], [2]])])
    assert plan.sortie_lengths.tolist() == [4000, 2000, 2000]
    spare = read(drawn(*TEE, ("Point", (0, 30), {"name": "Yard"})), every=500, base="yard")
    assert lap(spare) == 5060


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bases": located(("in", 0, 0), ("out", 0, -5000))}, 'row 3 ("out") is 5,000 m from'),
        ({"bases": "name\npole\npoll"}, 'row 3, column "name": "poll" is no POI'),
        ({"base": "poll"}, 'no POI is called "poll"; there are "pole"'),
        ({"travel": "straight", "loop": True}, "no line for loop=True to close"),
        ({"travel": "direct"}, "travel must be one of network, straight"),
    ],
)
def test_bad_bases_and_options(options, message):
    with refused(message):
        read(drawn(*TEE, ("Point", (0, 0), {"name": "pole"})), **options)


def test_a_poi_that_no_base_reaches_is_named_with_its_row():
    problem = read(NODES, edges=EDGES, base="pump").to_problem([sc.SensorType(10, endurance=255)])
    assert "No base can reach 1 POI: mast (row 5)" in sc.solve(problem).message


def test_a_route_keeps_its_bends_as_tours():
    table, bend = "position_m\n100\n700", [(0, 0), (400, 0), (400, 400)]
    path = read_pois(io.StringIO(table), route=drawn(bend), period=60).to_problem([10])
    for problem in (
        read(table, route=drawn(bend), period=60).to_problem([10]),
        sc.TourProblem.from_path(path),
    ):
        assert np.isclose(problem.survey.places, degrees((400, 0)), 0, 1e-9).all(axis=1).any()
        assert sc.solve(problem).plan.lengths.sum() == pytest.approx(1200)


@pytest.mark.parametrize(
    "table",
    [
        "speed (m/s),battery (min),recharge (min)\n10,35,30",
        "Speed m/s;Flight time;Charging time (h)\n10;35 min;0,5",
        "speed (m/s),endurance_s,charge_time,battery (mAh)\n10,2100,0:30:00,5880",
    ],
)
def test_a_fleet_has_batteries(table):
    assert read_fleet(io.StringIO(table)) == (sc.SensorType(10, endurance=2100, recharge=1800),)


def test_a_battery_that_is_no_time_is_not_passed_over_in_silence():
    notices = []
    [sensor] = read_fleet(
        io.StringIO("speed (m/s),battery (mAh)\n10,5880"), on_notice=notices.append
    )
    assert sensor.endurance is None and "no battery limits the plan" in notices[-1]
    with refused('"35" has no unit'):
        read_fleet(io.StringIO("speed (m/s),battery\n10,35"))
