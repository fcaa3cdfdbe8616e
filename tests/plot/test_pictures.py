import numpy as np
import pytest
from matplotlib.figure import Figure
from problems import EXAMPLE

import sweepcov as sc
from sweepcov.io import export


def lines_by_label(draw, subject):
    ax = Figure().add_subplot()
    assert draw(subject, ax=ax) is ax
    return {line.get_label().strip(): line.get_xydata() for line in ax.lines}, ax


def test_the_pictures_show_the_plans_figures():
    result = sc.solve(EXAMPLE.replace(survey=sc.Survey("km")))
    lines, ax = lines_by_label(sc.plot.gaps, result)
    assert lines["late (3)"] == pytest.approx(np.array([[0, 80], [0.1, 60], [0.4, 80]]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Position (km)", "Wait between visits (s)")
    zigzag = next(iter(lines_by_label(sc.plot.patrols, result)[0].values()))
    assert {(0, 0), (0.4, 40), (0, 80), (0.9, 160)} <= set(map(tuple, zigzag.round(9).tolist()))
    assert lines_by_label(sc.plot.convergence, result)[0]["exact"][-1, 1] == pytest.approx(9)
    curve = lines_by_label(sc.plot.sizing, sc.size_fleet(EXAMPLE))[0]
    assert curve["some POIs late"][1] == pytest.approx([2, 9])
    with pytest.raises(sc.InputError, match="needs coordinates"):
        sc.plot.route_map(result)


@pytest.mark.parametrize("pois", [1, 400, 20_000])
def test_a_vector_picture_stays_small_at_any_size(tmp_path, pois):
    problem = sc.generate(pois, pois // 6 + 1, types=min(pois, 8)).replace(dwells=1)
    assert export(sc.solve(problem, "greedy"), tmp_path / "plan.svg")[0].stat().st_size < 10**6
