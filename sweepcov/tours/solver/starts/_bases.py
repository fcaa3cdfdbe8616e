"""Sets of bases to start from."""

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from ....geo import Metric
from .. import _tuning
from .._cover import sweep_cover
from .._data import STRICT, ProblemData


def radii_for(data: ProblemData, kinds: Ints) -> Floats:
    """Each POI's reach by the first of the types that reaches it from some site."""
    radii, away = np.full(data.size, -np.inf), data.homes[1]
    for kind in kinds[data.travel.based[kinds]]:
        radii = np.where(radii < away, data.reach(kind, STRICT), radii)
    # What none of them reaches is for a type that needs no base.
    radii = np.where(radii < away, np.where(data.travel.based.all(), away, np.inf), radii)
    return np.asarray(radii - data.half_chords)  # A span is in reach if its start is this near.


def _based(data: ProblemData) -> Ints:
    return np.asarray(data.kinds[data.travel.based[data.kinds]])


def can_choose_sites(data: ProblemData) -> bool:
    return bool(data.travel.based[data.kinds].all()) and data.coverage is not None


def cheapest_sites(data: ProblemData, weights: Floats, share: float, clock: Clock) -> Ints:
    """Sites that serve every POI within this share of its reach. Each needs a sensor too."""
    assert data.coverage is not None
    pairs = data.coverage if share == 1 else data.coverage.within(share)
    sensor = float(data.model.costs[data.kinds].min())
    weights = (weights + sensor).clip(0)
    return data.sites[pairs.cheapest(weights + (1e-6 * weights.max() or 1), clock).sites]


def served_from(data: ProblemData, bases: Ints) -> tuple[Ints, Floats]:
    """Each POI's nearest of these that can serve it, or else its own home."""
    assert data.coverage is not None
    rows, away = data.coverage.nearest(np.isin(data.sites, bases))
    homes = np.where(rows < 0, data.homes[0], data.sites[rows]).astype(np.int32)
    return homes, np.where(rows < 0, data.homes[1], away)


def homes_among(data: ProblemData, bases: Ints, radii: Floats) -> tuple[Ints, Floats]:
    """Each POI's nearest of these bases, or its nearest site where that is out of its reach."""
    homes, away = data.nearest_of(bases)
    far = ~(away <= radii + data.half_chords) | (homes < 0)
    if data.is_radius_apart:
        far |= ~data.can_serve(homes.clip(0), np.arange(data.size), away, STRICT, _based(data))
    if far.any():
        own, own_away = data.homes
        return np.where(far, own, homes), np.where(far, own_away, away)
    return homes, away


def spaced_along(data: ProblemData, chain: Ints, radii: Floats) -> Ints:
    """The homes of POIs at even steps along the chain: many bases, but found at once."""
    pois = data.problem.pois[chain]
    legs = data.problem.space._metric.fork().distances(pois[:-1], pois[1:])
    steps = np.cumsum(np.append(0, np.fmin(legs / radii[chain[1:]].clip(1e-100, 1e300), 1)))
    return np.unique(data.homes[0][chain[np.diff(np.floor(steps), prepend=-1) > 0]])


def centred(
    data: ProblemData,
    metric: Metric,
    homes: Ints,
    radii: Floats,
    rng: np.random.Generator,
    clock: Clock,
) -> tuple[Ints, Floats]:
    """Lloyd's method: move each base towards the middle of its POIs, and assign them again."""
    pois, sites = data.problem.pois, data.homes[0]
    for _ in range(_tuning.CENTRINGS):
        order = np.argsort(homes, kind="stable")
        bases = []
        for members in np.split(order, np.flatnonzero(np.diff(homes[order])) + 1):
            sample = rng.permutation(members)[: _tuning.MEMBERS_WEIGHED]
            tried = np.append(homes[members[0]], sites[sample[: _tuning.SITES_TRIED]])
            away = metric.distances(
                tried.repeat(len(sample)), np.tile(pois[sample], len(tried)), clock
            )
            bases.append(tried[np.argmin(away.reshape(len(tried), -1).sum(axis=1))])
            clock.charge(40_000)
        homes, away = reaching(data, np.unique(bases), radii, clock)
    return homes, away


def reaching(data: ProblemData, bases: Ints, radii: Floats, clock: Clock) -> tuple[Ints, Floats]:
    """The homes among these bases and a few more, for the POIs that these leave out of reach."""
    away = data.problem.space._metric.closest(bases, data.problem.pois)[1]
    if (far := away > radii).any():
        bases = np.union1d(bases, sweep_cover(data, radii, clock, np.flatnonzero(far)))
    return homes_among(data, bases, radii)
