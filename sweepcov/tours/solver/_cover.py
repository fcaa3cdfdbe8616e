"""Few bases that reach every POI, and a proof that there must be so many."""

import numpy as np

from ..._lib.clock import Clock
from ..._lib.types import Floats, Ints
from ._data import ProblemData


def sweep_cover(data: ProblemData, radii: Floats, clock: Clock, among: Ints | None = None) -> Ints:
    """Sites that put each POI, or each of some, within its radius. On a tree, no fewer would.

    Of the POIs not yet covered, take the one whose ball stops farthest from the root, and open the
    site in that ball nearest the root. On a tree, that site is in every later ball that meets this
    one (Kolen, 1983), so the POIs taken have no site in common.
    """
    metric, sites, pois = data.problem.space._metric, data.sites, data.problem.pois
    places, place_of = np.unique(pois, return_inverse=True)
    depths = data.depths(np.concatenate([pois, sites]))
    sites_near, places_near = metric.balls(sites), metric.balls(places)
    # A ball with no bound takes its whole part, and any site there will do.
    radii = np.minimum(radii, 2 * data.problem.space._longest_way())
    widest, away, opened = float(radii.max()), np.full(len(places), np.inf), []
    order = np.argsort(radii - depths[: len(pois)], kind="stable")
    for poi in (order if among is None else order[np.isin(order, among)]).tolist():
        if away[place_of[poi]] <= radii[poi]:
            continue
        found = sites_near(pois[poi], radii[poi])[0]
        opened.append(
            sites[found[np.argmin(depths[len(pois) + found])]] if len(found) else data.homes[0][poi]
        )
        reached, distances = places_near(opened[-1], widest)
        away[reached] = np.minimum(away[reached], distances)
        clock.charge(40_000 + 150 * (len(found) + len(reached)))
    return np.array(opened, np.int32)


def far_apart(data: ProblemData, radii: Floats, clock: Clock) -> int:
    """The number of some POIs of which no two are within their radii of one place."""
    metric, pois = data.floor_metric, data.problem.pois
    places, place_of = np.unique(pois, return_inverse=True)
    places_near = metric.balls(places)
    radii = np.minimum(radii, 2 * data.problem.space._longest_way())
    widest, clearance, count = float(radii.max()), np.full(len(places), np.inf), 0
    for poi in np.argsort(radii - data.depths(pois), kind="stable").tolist():
        if clearance[place_of[poi]] > radii[poi]:
            count += 1
            reached, distances = places_near(pois[poi], radii[poi] + widest)
            clearance[reached] = np.minimum(clearance[reached], distances - radii[poi])
            clock.charge(20_000 + 150 * len(reached))
    return count
