from dataclasses import replace

import pytest
from tour_problems import DOCKED, FEEDER

import sweepcov as sc
from sweepcov.replay import TourClaims, check_claims

PROBLEM = sc.TourProblem(FEEDER, 220, [replace(DOCKED, count=3)], bases=[1], penalty=sc.OnTime())
TOUR = (0, 3, 1, [[0], [1, 2, 3]])


def test_a_sound_plan_replays():
    replay = sc.check(sc.TourPlan(PROBLEM, [TOUR]))
    assert (replay.ok, replay.cost, replay.late_pois) == (True, 3, 0)
    assert replay.waits == pytest.approx([634 / 3] * 4)


@pytest.mark.parametrize(
    ("tour", "figures", "fault"),
    [
        ((0, 3, 1, [[0], [1, 2]]), {}, "no visit serves POI 3"),
        ((0, 3, 1, [[0, 1], [1, 2, 3]]), {}, "more than one visit serves POI 1"),
        ((0, 3, 1, [[0, 1, 2, 3]]), {}, "takes 434, past its endurance of 300"),
        ((0, 3, 0, [[0], [1, 2, 3]]), {}, "may not be a base"),
        ((0, 3, None, [[0, 1, 2, 3]]), {}, "needs a base"),
        ((0, 4, 1, [[0], [1, 2, 3]]), {}, "the fleet's count is 3"),
        ((0, 2, 1, [[0], [1, 2, 3]]), {}, "lateness is forbidden"),
        (TOUR, {"cost": 2}, "the cost is stated as 2, but replays as 3"),
        (TOUR, {"lap_times": [600]}, "the lap time of tour 1 is stated as 600"),
        (TOUR, {"lower_bound": 3.5}, "above the plan's own cost"),
    ],
)
def test_faults_are_named(tour, figures, fault):
    [found] = check_claims(TourClaims(PROBLEM, [tour], **figures)).faults
    assert fault in found
