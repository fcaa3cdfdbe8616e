"""Which sites can serve which POIs, and the cheapest set of sites that serves them all."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._lib.clock import Clock
from ..._lib.types import Flags, Floats, Ints
from ...model.arrays import ranges
from . import _tuning

if TYPE_CHECKING:
    from ._data import ProblemData


class Cover(NamedTuple):
    """Sites that serve every POI, and a lower bound on the weight of any such set."""

    sites: Ints  # Their rows among the problem's.
    bound: float  # No set of sites that serves every POI weighs less.


class Coverage:
    """The pairs of a site and a POI that some type can serve from it, in the order of the POIs."""

    def __init__(self, sites: Ints, pois: Ints, away: Floats, poi_order: Ints, site_ranks: Ints):
        from scipy.sparse import csr_matrix

        # Sparse matrices sort by counting, in a tenth of the time.
        numbers, shape = np.arange(len(pois)), (len(poi_order), len(site_ranks))
        by_poi = csr_matrix((numbers, (pois, site_ranks[sites])), shape)
        order = by_poi.data
        self.sites, self.pois, self.away = sites[order], pois[order], away[order]
        self._poi_order, self._site_ranks = poi_order, site_ranks
        self._firsts = by_poi.indptr
        by_site = csr_matrix((numbers, self.sites, self._firsts), shape).tocsc()
        self._by_site, self._site_firsts = by_site.data, by_site.indptr

    @classmethod
    def of(cls, data: "ProblemData", slack: float) -> "Coverage | None":
        """None if there are too many pairs."""
        places, place_of = np.unique(data.problem.pois, return_inverse=True)
        by_place, counts = np.argsort(place_of, kind="stable"), np.bincount(place_of)
        firsts, near = np.cumsum(counts) - counts, data.problem.space._metric.balls(places)
        reach = np.minimum(data.longest_reach(slack), 2 * data.problem.space._longest_way())
        pairs, total, widest = [], 0, float((reach + data.half_chords).max())
        for row, site in enumerate(data.sites.tolist()):
            found, away = near(site, widest)
            pois, away = by_place[ranges(firsts[found], counts[found])], away.repeat(counts[found])
            if data.problem.ends is not None:
                away = data.away(np.full(len(pois), site), pois)
            is_served = data.can_serve(np.full(len(pois), site), pois, away, slack)
            pairs.append(
                (np.full(is_served.sum(), row, np.int32), pois[is_served], away[is_served])
            )
            data.clock.charge(100_000 + 150 * len(pois))
            # The first few sites show early whether all would be too many.
            total += len(pois) + _tuning.PAIRS_A_SITE
            if total > _tuning.MOST_PAIRS * min(1, 0.02 + 3 * (row + 1) / len(data.sites)):
                return None
        sites, pois, away = map(np.concatenate, zip(*pairs, strict=True))
        depths = data.depths(np.concatenate([data.problem.pois, data.sites]))
        poi_order = np.argsort(reach - depths[: data.size], kind="stable")
        ranks = np.argsort(np.argsort(-depths[data.size :], kind="stable"))
        return cls(sites, pois, away, poi_order, ranks)

    def within(self, share: float) -> "Coverage":
        """Only the pairs no farther apart than this share of a POI's farthest, and its nearest."""
        served = np.flatnonzero(np.diff(self._firsts))
        sizes, firsts = np.diff(self._firsts)[served], self._firsts[served]
        nearest = np.minimum.reduceat(self.away, firsts)
        limits = np.maximum(nearest, share * np.maximum.reduceat(self.away, firsts))
        kept = self.away <= limits.repeat(sizes)
        pairs = self.sites[kept], self.pois[kept], self.away[kept]
        return Coverage(*pairs, self._poi_order, self._site_ranks)

    def cheapest(self, weights: Floats, clock: Clock) -> Cover:
        """Kolen's algorithm. Its bound holds anywhere, and on a tree its sites meet that bound.

        Each POI in turn, from those whose reach stops farthest from the root, pays all that it can
        towards every site that serves it. Then the sites that are paid for open, the last first.
        """
        left, paid, offers = weights.astype(float), [], []
        is_blocked = np.zeros(len(self._poi_order), bool)
        for poi in self._poi_order.tolist():
            if is_blocked[poi]:
                continue
            sites = self.sites[self._firsts[poi] : self._firsts[poi + 1]]
            if not len(sites):
                continue
            paid.append(float(left[sites].min()))
            left[sites] -= paid[-1]
            offers.append((poi, int(sites[left[sites] <= 0][-1])))
            is_blocked[self._pois_of(offers[-1][1])] = True
            clock.charge(10_000 + 10 * len(sites))
        servers, opened = np.zeros(len(self._poi_order), int), []
        # Off a tree, the sites of the POIs that paid may leave others for a second pass.
        for is_second in (False, True):
            for poi, site in reversed(offers):
                if not (servers[self._pois_of(site)].all() if is_second else servers[poi]):
                    servers[self._pois_of(site)] += 1
                    opened.append(site)
        for site in sorted(opened, key=lambda site: -weights[site]):
            if servers[self._pois_of(site)].min() > 1:
                servers[self._pois_of(site)] -= 1
                opened.remove(site)
        return Cover(np.array(opened, np.intp), sum(paid) * (1 - 1e-12))

    def nearest(self, is_open: Flags) -> tuple[Ints, Floats]:
        """For each POI, the nearest open site that serves it, and how far that is; or else -1."""
        chosen = self.best(np.where(is_open[self.sites], self.away, np.inf), 1)[:, 0]
        return np.append(self.sites, -1)[chosen], np.append(self.away, np.inf)[chosen]

    def best(self, keys: Floats, count: int) -> Ints:
        """For each POI, the pairs with the least keys that are finite, and then -1."""
        pairs = np.flatnonzero(keys < np.inf)
        pairs = pairs[np.lexsort((self.away[pairs], keys[pairs], self.pois[pairs]))]
        ranks = ranges(0, np.bincount(self.pois[pairs]))
        table = np.full((len(self._poi_order), count), -1)
        table[self.pois[pairs[ranks < count]], ranks[ranks < count]] = pairs[ranks < count]
        return table

    def _pois_of(self, site: int) -> Ints:
        pairs = self._by_site[self._site_firsts[site] : self._site_firsts[site + 1]]
        return np.asarray(self.pois[pairs])
