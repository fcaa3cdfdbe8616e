"""What the solver's parts all need to know of a problem, each worked out once."""

import math
from functools import cached_property

import numpy as np

from ..._lib.clock import Clock
from ..._lib.types import Flags, Floats, Ints
from ...errors import InputError
from ...geo import Metric
from ...model.proofs import HOLDS_UNDER, features_of
from ...model.survey import Survey
from ...path.problem import MAX_COST
from ..problem import TourProblem
from ..space import Network, Plane
from ._coverage import Coverage
from ._shape import Shape

#: The model's slack on a period, an endurance or a length is 1e-9. A bound allows a little more,
#: and a plan a little less, so that rounding can make neither false.
LOOSE, STRICT = 1 + 1.2e-9, 1 + 0.8e-9


class ProblemData:
    """A problem with the arrays that the solver derives from it, each cached."""

    def __init__(
        self, problem: TourProblem, shape: Shape | None = None, clock: Clock | None = None
    ) -> None:
        self.clock = clock or Clock(math.inf)  # For what takes long to work out.
        self.problem, self.size = problem, len(problem)
        #: No lap is this long, so the limit changes no plan, and a period can be stretched.
        self.periods = problem.periods.clip(max=MAX_COST)
        self.model = model = problem._model()
        self.travel = model.travel
        self.features = features_of(problem)
        #: The types that have a sensor, those that fly farthest for their cost first.
        order = np.lexsort((-self.travel.flows, self.travel.distance_costs(model.costs)))
        self.kinds: Ints = order[model.counts[order] > 0].astype(np.int32)
        #: The least time that any of them takes at each POI.
        self.stays = self.travel.least_stays(self.kinds, problem)
        self.shape = shape
        if shape is None and isinstance(problem.space, Network) and problem.ends is None:
            self.shape = Shape(problem.space, problem.pois, problem.bases)

    def like(self, problem: TourProblem) -> "ProblemData":
        """The data of a problem with the same space, POIs and bases."""
        data, shared = (
            ProblemData(problem, self.shape, self.clock),
            {"parts", "sites", "nearest_sites", "half_chords"},
        )
        if problem.fleet == self.problem.fleet:
            shared |= {"homes", "coverage", "least_site_cost"}
        vars(data).update({name: vars(self)[name] for name in vars(self).keys() & shared})
        return data

    @cached_property
    def pauses(self) -> Floats:
        """The least time at each POI beyond what flying its length at full speed would take."""
        if (lengths := self.problem.lengths) is None:
            return self.stays
        halts = self.travel.halts(
            self.kinds[np.argmin(self.travel.brakings[self.kinds])], self.problem
        )
        return halts + self.travel.least_slowing(self.kinds, lengths, lengths)

    @cached_property
    def as_points(self) -> "ProblemData | None":
        """A problem with no spans, of which every plan of this one gives a plan that is no dearer.

        Each span becomes a point at its start, which takes all the time that the span does, less
        that of a leg between its ends. An end with no POI becomes one that is free to be late.
        """
        problem = self.problem
        assert problem.ends is not None and problem.lengths is not None
        bare, spans = np.unique(problem.ends, return_index=True)
        is_bare = ~np.isin(bare, problem.pois)
        bare, spans = bare[is_bare], spans[is_bare]
        slowing = self.travel.least_slowing(self.kinds, problem.lengths, 2 * self.half_chords)
        try:
            points = problem.replace(
                pois=np.append(problem.pois, bare),
                periods=np.append(problem.periods, problem.periods[spans]),
                weights=np.pad(problem.weights, (0, len(bare))),
                dwells=np.pad(problem.dwells, (0, len(bare))),
                delays=np.pad(problem.delays + slowing * (1 - 1e-12), (0, len(bare))),
                survey=Survey(places=problem.survey.places),
                names=None,
                ends=None,
                lengths=None,
            )
        except InputError:  # It is past a limit on size or scale.
            return None
        return ProblemData(points)

    def allows(self, proof: str) -> bool:
        """Whether this bound or exact case has been argued for all that the problem uses."""
        return self.features <= HOLDS_UNDER[proof]

    @property
    def floor_metric(self) -> Metric:
        """No longer than the space's own. Among many places, it leaves the zones out."""
        space = self.problem.space
        return (
            space._straight
            if isinstance(space, Plane) and not space._metric.is_quick
            else space._metric
        )

    @property
    def tree(self) -> Shape | None:
        return self.shape if self.shape is not None and self.shape.is_forest else None

    @cached_property
    def sites(self) -> Ints:
        """The places that can hold a sensor."""
        return self.problem._sites.places[self.problem._sites.capacities > 0]

    @cached_property
    def site_costs(self) -> Floats:
        return self.problem._sites.costs[self.problem._sites.capacities > 0]

    @cached_property
    def capacities(self) -> Floats:
        return self.problem._sites.capacities[self.problem._sites.capacities > 0]

    @property
    def has_site_terms(self) -> bool:
        return self.problem._has_site_terms and bool(self.travel.based[self.kinds].any())

    @cached_property
    def site_terms(self) -> tuple[Floats, Floats]:
        """Each place's cost and capacity as a site; empty if no site has terms."""
        costs, room = np.zeros((2, len(self.problem.space) if self.has_site_terms else 0))
        if self.has_site_terms:
            costs[self.sites], room[self.sites] = self.site_costs, self.capacities
        return costs, room

    @cached_property
    def coverage(self) -> Coverage | None:
        """Where sites differ by more than how near they are, and there are not too many."""
        if self.has_site_terms or self.is_radius_apart:
            return Coverage.of(self, LOOSE)
        return None

    @cached_property
    def least_site_cost(self) -> float:
        """What the sites of any plan cost at the least."""
        if not (self.has_site_terms and self.travel.based[self.kinds].all()):
            return 0.0
        if self.coverage is None:
            return float(self.site_costs.min())
        return self.coverage.cheapest(self.site_costs, self.clock).bound

    @cached_property
    def nearest_sites(self) -> tuple[Ints, Floats]:
        """Each POI's nearest site for a base, and how far away it is from there."""
        if self.problem.bases is None:
            return self.problem.pois, self.half_chords
        return self.nearest_of(self.sites)

    def nearest_of(self, sites: Ints) -> tuple[Ints, Floats]:
        """The same among these. For a span it is the better of those nearest to its two ends."""
        metric, every = self.problem.space._metric, np.arange(self.size)
        found, away = metric.closest(sites, self.problem.pois)
        if self.problem.ends is not None:
            others = metric.closest(sites, self.problem.ends)[0]
            away, other_away = (self.away(each.clip(0), every) for each in (found, others))
            found = np.where(other_away < away, others, found)
            away = np.where(found < 0, np.inf, np.minimum(away, other_away))
        return found.astype(np.int32), away

    def away(self, sites: Ints, pois: Ints) -> Floats:
        """How far each POI is from its site. For a span, that is the mean over its two ends."""
        metric = self.problem.space._metric.fork()
        away = metric.distances(sites, self.problem.pois[pois])
        if self.problem.ends is None:
            return away
        return (away + metric.distances(sites, self.problem.ends[pois])) / 2

    @cached_property
    def half_chords(self) -> Floats:
        """Half the distance between each POI's ends: the most that `away` and its start differ."""
        if self.problem.ends is None:
            return np.zeros(self.size)
        return self.away(self.problem.pois, np.arange(self.size))

    @cached_property
    def homes(self) -> tuple[Ints, Floats]:
        """The same, but another site where only that one can serve the POI."""
        sites, away = self.nearest_sites
        if not self.is_radius_apart and self.problem.ends is None:
            return sites, away
        sites, away, pois = sites.copy(), away.copy(), np.arange(self.size)
        radii = self.longest_reach(LOOSE) + self.half_chords
        radii = np.minimum(radii, 2 * self.problem.space._longest_way())
        is_unserved = (away < np.inf) & ~self.can_serve(sites.clip(0), pois, away, LOOSE)
        # No other site is nearer than the nearest, or for a span than that less its chord.
        is_unserved &= away - 2 * self.half_chords <= radii
        metric: Metric = self.problem.space._metric
        if (widest := self.travel.radii[self.kinds].max() * LOOSE) < np.inf:
            metric, radii = self.problem._radio, np.full(self.size, widest)
        near = metric.balls(self.sites)
        for poi in pois[is_unserved]:
            others = self.sites[near(self.problem.pois[poi], radii[poi])[0]]
            self.clock.charge(100_000 + 100 * len(others))
            own = np.full(len(others), poi)
            ways = self.away(others, own)
            ways[~self.can_serve(others, own, ways, LOOSE)] = np.inf
            if ways.min(initial=np.inf) < np.inf:
                sites[poi], away[poi] = others[np.argmin(ways)], ways.min()
        return sites, away

    @property
    def is_radius_apart(self) -> bool:
        """Whether a radius is measured otherwise than `away` is."""
        if self.problem.ends is not None:
            return self.model.radio is not None
        return self.model.radio not in (None, self.problem.space._metric)

    @cached_property
    def parts(self) -> Ints:
        """Each POI's part of the space, numbered from 0."""
        names = self.problem.space._metric.parts(self.problem.pois)
        return np.unique(names, return_inverse=True)[1]

    def reach(self, kind: int, slack: float) -> Floats:
        """How far from its base, or from another POI of its tour, the type can serve each POI."""
        reach = self.travel.reach(kind, self.problem, slack)
        return reach if self.is_radius_apart else reach.clip(max=self.travel.radii[kind] * slack)

    def can_serve(
        self, sites: Ints, pois: Ints, away: Floats, slack: float, kinds: Ints | None = None
    ) -> Flags:
        """Whether any of the types can serve each POI from its site, which is so far away."""
        apart, is_served = away, np.zeros(len(pois), bool)
        if self.is_radius_apart:
            apart = self.by_radio(sites, pois)
        for kind in self.kinds if kinds is None else kinds:
            is_in_reach = away <= self.travel.reach(kind, self.problem, slack, pois)
            is_served |= is_in_reach & (apart <= self.travel.radii[kind] * slack)
        return is_served & (away < np.inf)

    def by_radio(self, sites: Ints, pois: Ints) -> Floats:
        """What a radius is held to: the distance from each site to its POI's farther end."""
        radio = self.problem._radio.fork()
        apart = radio.distances(sites, self.problem.pois[pois])
        if self.problem.ends is None:
            return apart
        return np.maximum(apart, radio.distances(sites, self.problem.ends[pois]))

    def depths(self, places: Ints) -> Floats:
        """Distances from a POI at the edge of each part."""
        metric, pois = self.floor_metric, self.problem.pois
        away = metric.closest(pois[np.unique(self.parts, return_index=True)[1]], pois)[1]
        order = np.argsort(-away, kind="stable")
        roots = pois[order[np.unique(self.parts[order], return_index=True)[1]]]
        return metric.closest(roots, places)[1]

    def longest_reach(self, slack: float) -> Floats:
        longest = np.full(self.size, -np.inf)
        for kind in self.kinds:
            np.maximum(longest, self.reach(kind, slack), out=longest)
        return longest

    def out_of_reach(self) -> Ints:
        """The POIs that no sensor can visit from any base."""
        sites, away = self.homes
        is_served = self.can_serve(sites.clip(0), np.arange(self.size), away, LOOSE)
        return np.flatnonzero(~is_served | self.problem._is_barred)
