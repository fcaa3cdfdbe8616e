import datetime
import inspect
import io

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import ROOT

import sweepcov as sc
from sweepcov.io._options import NetworkOptions, Options
from sweepcov.planning import Settings

EXAMPLES = ROOT / "examples"
MINUTES = [datetime.timedelta(minutes=2), np.timedelta64(2, "m"), pd.Timedelta("2min")]


def test_a_frame_reads_as_its_file_does():
    frame = pd.read_csv(EXAMPLES / "power_line.csv", index_col="name")
    ours, theirs = map(sc.io.read_pois, (frame, EXAMPLES / "power_line.csv"))
    assert ours.names == theirs.names
    for name in ("positions", "periods", "weights", "dwells"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name))
    fleet = EXAMPLES / "fleet.csv"
    assert sc.io.read_fleet(pd.read_csv(fleet)) == sc.io.read_fleet(fleet)


def test_typed_columns_need_no_guessing():
    frame = pd.DataFrame(
        {
            "id": [2**60 + 1, 7],
            "km": [1.234, 2.5],
            "period": pd.to_timedelta(["90s", None]),
            "weight": pd.array([None, 3], "Int64"),
        }
    )
    pois = sc.io.read_pois(frame, period=MINUTES[2])
    assert pois.names == (str(2**60 + 1), "7") and pois.positions.tolist() == [1234, 2500]
    assert (pois.periods.tolist(), pois.weights.tolist()) == ([90, 120], [1, 3])
    with pytest.raises(sc.InputError, match='the DataFrame, row 2, column "km"'):
        sc.io.read_pois(frame.assign(km=[1, np.nan]), period=60)
    with pytest.raises(sc.InputError, match="no rows"):
        sc.io.read_pois(frame[:0])


def test_a_geoframe_reads_as_its_file_does_in_any_coordinate_system():
    lines = geopandas.read_file(EXAMPLES / "feeder.geojson").to_crs(32630)
    sites = pd.read_csv(EXAMPLES / "dock_sites.csv")
    bases = geopandas.GeoDataFrame(
        sites[["name"]], geometry=shapely.points(sites.longitude, sites.latitude), crs=4326
    )
    before = lines.copy()
    ours = sc.io.read_network(lines, every="1km", bases=bases)
    theirs = sc.io.read_network(
        EXAMPLES / "feeder.geojson", every="1km", bases=EXAMPLES / "dock_sites.csv"
    )
    assert len(ours) == len(theirs) and ours.survey.place_names == theirs.survey.place_names
    assert ours.space.lengths.sum() == pytest.approx(theirs.space.lengths.sum())
    assert lines.equals(before)
    with pytest.raises(sc.InputError, match="no coordinate system"):
        sc.io.read_pois(bases.set_crs(None, allow_override=True))


def test_routes_and_edges_may_be_frames():
    route = geopandas.GeoSeries([shapely.LineString([(0, 0), (0.1, 0)])], crs=4326)
    pois = sc.io.read_pois(pd.DataFrame({"km": [1, 5]}), route=route, order="file")
    assert pois.survey.coordinates[1, 0] == pytest.approx(5 / 111.3195)
    edges = pd.DataFrame({"from": [1, 2], "to": [2, 3], "length_m": [100, 50]})
    found = sc.io.read_network(io.StringIO("node\n1\n3\n2"), edges=edges)
    assert found.space.lengths.tolist() == [100, 50]


@pytest.mark.parametrize("time", MINUTES)
def test_a_timedelta_is_its_seconds(time):
    sensor = sc.SensorType(1, endurance=time, recharge=time)
    assert (sensor.endurance, sensor.recharge) == (120, 120)
    for periods in (time, [time, 120], pd.Series([time] * 2), np.array([time] * 2)):
        path = sc.Problem([0, 1], periods, [1], dwells=periods)
        tours = sc.TourProblem(sc.Plane([(0, 0), (0, 1)]), periods, [1], dwells=periods)
        assert {*path.periods, *path.dwells, *tours.periods, *tours.dwells} == {120}
    assert sc.Piecewise([(time, 5)]).points == ((120, 5),)
    assert sc.solve(path, time_limit=time).status == "optimal"
    with pytest.raises(sc.InputError, match="must be a number"):
        sc.SensorType(speed=time)


@pytest.mark.parametrize(
    "time", [np.timedelta64(1, "M"), np.timedelta64("NaT", "s"), pd.NaT, datetime.timedelta(-1)]
)
def test_a_time_that_is_none_is_refused(time):
    with pytest.raises(sc.InputError, match="periods"):
        sc.Problem([0, 1], time, [1])


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (sc.io.read_pois, Options),
        (sc.io.read_network, NetworkOptions),
        (sc.solve, Settings),
        (sc.io.read_fleet, None),
        (sc.io.export, None),
    ],
)
def test_help_lists_every_option(function, options):
    names = {*inspect.signature(function).parameters, *getattr(options, "__annotations__", ())}
    described = {
        name for line in inspect.getdoc(function).splitlines() for name in line.split(", ")
    }
    assert names - described <= {"options", "settings"}
