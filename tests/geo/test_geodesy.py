import numpy as np
import pyproj
import pytest

from sweepcov.geo._geodesy import measured


@pytest.mark.parametrize("size", [50, 20_000])
@pytest.mark.parametrize("latitude", [0, 52, -85])
def test_legs_are_geodesics_to_within_ten_micrometres(size, latitude):
    rng = np.random.default_rng(0)
    places = (179.9, latitude) + rng.normal(size=(size, 2)) * rng.choice(
        [1e-4, 1e-2, 0.3], (size, 1)
    )
    exact = pyproj.Geod(ellps="WGS84").line_lengths(*places.T)
    assert np.abs(np.diff(measured(places)[:, 2]) - exact).max() < 1e-5
