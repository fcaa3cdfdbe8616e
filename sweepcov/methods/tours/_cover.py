"""Few bases that reach every POI, and a proof that there must be so many."""

import numpy as np

from ..._clock import Clock
from ..._types import Floats, Ints
from ._facts import Facts


def sweep_cover(facts: Facts, radii: Floats, clock: Clock, among: Ints | None = None) -> Ints:
    """Sites that put each POI, or each of some, within its radius. On a tree, no fewer would.

    Of the POIs not yet covered, take the one whose ball stops farthest from the root, and open the
    site in that ball nearest the root. On a tree, that site is in every later ball that meets this
    one (Kolen, 1983), so the POIs taken have no site in common.
    """
    metric, sites, pois = facts.problem.space._metric, facts.sites, facts.problem.pois
    places, place_of = np.unique(pois, return_inverse=True)
    depths = _depths(facts, np.concatenate([pois, sites]))
    sites_near, places_near = metric.balls(sites), metric.balls(places)
    # A ball with no bound takes its whole part, and any site there will do.
    radii = np.minimum(radii, 2 * facts.problem.space._longest_way())
    widest, away, opened = float(radii.max()), np.full(len(places), np.inf), []
    order = np.argsort(radii - depths[: len(pois)], kind="stable")
    for poi in (order if among is None else order[np.isin(order, among)]).tolist():
        if away[place_of[poi]] <= radii[poi]:
            continue
        found = sites_near(pois[poi], radii[poi])[0]
        opened.append(
            sites[found[np.argmin(depths[len(pois) + found])]]
            if len(found)
            else facts.homes[0][poi]
        )
        reached, distances = places_near(opened[-1], widest)
        away[reached] = np.minimum(away[reached], distances)
        clock.charge(40_000 + 150 * (len(found) + len(reached)))
    return np.array(opened, np.int32)


def far_apart(facts: Facts, radii: Floats, clock: Clock) -> int:
    """The number of some POIs of which no two are within their radii of one place."""
    metric, pois = facts.problem.space._metric, facts.problem.pois
    places, place_of = np.unique(pois, return_inverse=True)
    places_near = metric.balls(places)
    radii = np.minimum(radii, 2 * facts.problem.space._longest_way())
    widest, clearance, count = float(radii.max()), np.full(len(places), np.inf), 0
    for poi in np.argsort(radii - _depths(facts, pois), kind="stable").tolist():
        if clearance[place_of[poi]] > radii[poi]:
            count += 1
            reached, distances = places_near(pois[poi], radii[poi] + widest)
            clearance[reached] = np.minimum(clearance[reached], distances - radii[poi])
            clock.charge(20_000 + 150 * len(reached))
    return count


def _depths(facts: Facts, places: Ints) -> Floats:
    """Distances from a POI at the edge of each part."""
    metric, pois = facts.problem.space._metric, facts.problem.pois
    away = metric.closest(pois[np.unique(facts.parts, return_index=True)[1]], pois)[1]
    order = np.argsort(-away, kind="stable")
    roots = pois[order[np.unique(facts.parts[order], return_index=True)[1]]]
    return metric.closest(roots, places)[1]
