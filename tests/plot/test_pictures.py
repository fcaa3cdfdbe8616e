import warnings
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from problems import EXAMPLE

import sweepcov as sc
from sweepcov.geo._geodesy import measured
from sweepcov.io import export
from sweepcov.plot._files import figure_of
from sweepcov.plot._fonts import _family_with


def lines_by_label(draw, subject):
    ax = Figure().add_subplot()
    assert draw(subject, ax=ax) is ax
    return {line.get_label().strip(): line.get_xydata() for line in ax.lines}, ax


def test_the_pictures_show_the_plans_figures():
    result = sc.solve(EXAMPLE.replace(survey=sc.Survey("km")))
    lines, ax = lines_by_label(sc.plot.gaps, result)
    assert lines["late (3)"] == pytest.approx(np.array([[0, 80], [0.1, 60], [0.4, 80]]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Position (km)", "Wait between visits (s)")
    zigzag = np.vstack([*lines_by_label(sc.plot.patrols, result)[0].values()][:2])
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


def on_the_ground(places, sensors, period, names=None):
    positions = measured(places)[:, 2]
    survey, fleet = sc.Survey("km", None, places), [sc.SensorType(10, sensors)]
    return sc.solve(sc.Problem(positions, period, fleet, names=names, survey=survey))


def wavy(pois, heading):
    along = np.linspace(0, 0.2, pois)
    return np.column_stack([along, 0.01 * np.sin(80 * along)])[
        :, :: 1 if heading == "east" else -1
    ].copy()


def test_a_title_gives_the_totals_once():
    result = sc.solve(EXAMPLE.replace(survey=sc.Survey("m")))
    title = "2 sensors leave 3 of 5 POIs late, by up to 30 s; cost 9"
    assert lines_by_label(sc.plot.patrols, result)[1].get_title() == title
    figure = figure_of(result, "overview")
    assert figure.get_suptitle() == title and not any(ax.get_title() for ax in figure.axes)


def test_the_sizing_curve_has_the_worst_lateness():
    sizing = sc.size_fleet(EXAMPLE)
    [curve] = lines_by_label(sc.plot.sizing, sizing)[1].figure.axes[1].lines
    assert curve.get_ydata().tolist() == [size.worst_lateness for size in sizing.sizes]


def test_neighbours_of_one_type_differ_in_colour():
    result = on_the_ground(wavy(40, "east"), 5, 600)
    ax = lines_by_label(sc.plot.route_map, result)[1]
    strokes = [line for line in ax.lines if line.get_linewidth() == 3]
    colours = [
        next(line.get_color() for line in strokes if np.isclose(line.get_xdata(), x).any())
        for x in result.problem.survey.coordinates[result.plan.firsts, 0]
    ]
    assert len(colours) == 5 and all(one != other for one, other in pairwise(colours))


@pytest.mark.parametrize("heading", ["east", "north"])
def test_a_route_fills_its_map_and_no_label_lies_on_it(heading):
    places = wavy(300, heading)
    figure = figure_of(on_the_ground(places, 12, 300), "overview")
    FigureCanvasAgg(figure).draw()
    ax = figure.axes[0]
    line = ax.transData.transform(places)
    assert np.ptp(line, axis=0).max() > 0.55 * figure.bbox.size[int(heading == "north")]
    boxes = [label.get_bbox_patch().get_window_extent() for label in ax.texts]
    assert len(boxes) == 12 and not any(box.count_contains(line) for box in boxes)
    ticks = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(box.count_overlaps(ticks) == 1 for box in ticks)


def test_cjk_names_are_drawn_where_a_font_has_them():
    if _family_with("塔") is None:
        pytest.skip("no font here has CJK characters; .ci/run installs one")
    figure = figure_of(on_the_ground(wavy(3, "east"), 1, 600, ["铁塔", "タワー", "탑"]), "patrols")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        FigureCanvasAgg(figure).draw()
    assert [label.get_text() for label in figure.axes[0].texts] == ["铁塔", "タワー", "탑"]


def test_late_pois_among_many_are_drawn_as_shares():
    periods = np.where(np.arange(600) < 300, 1, 1e9)
    result = sc.solve(sc.generate(600, 10).replace(periods=periods))
    ax = lines_by_label(sc.plot.patrols, result)[1]
    whole, late = ([bar.get_height() for bar in bars] for bars in ax.containers)
    assert late[:24] == pytest.approx(whole[:24], rel=0.2) and not any(late[26:])


def test_a_large_plan_is_summed_up():
    result = sc.solve(sc.generate(20_000, 3500, types=3))
    ax = lines_by_label(sc.plot.patrols, result)[1]
    assert sum(bar.get_height() for bar in ax.patches) == len(result.plan)
    lines = lines_by_label(sc.plot.gaps, result)[0]
    assert max(map(len, lines.values())) == 50
    worst = 100 * (result.plan.gaps / result.problem.periods).max()
    assert lines["worst, late"][:, 1].max() == pytest.approx(worst)
