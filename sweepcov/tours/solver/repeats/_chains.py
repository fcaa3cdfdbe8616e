"""Periods rounded down to chains, in which each divides the next."""

from typing import NamedTuple

import numpy as np

from ...._lib.types import Floats, Ints
from ... import MOST_TURNS
from .. import _tuning
from .._neighbourhood import bins, extremes

_SLACK = 1 + 1e-12


class Chains(NamedTuple):
    """A tour keeps to one of them, whose first level is its beat. There is one for each period."""

    periods: Floats  # By level, chain after chain.
    fanouts: Ints  # How many times each goes into the next of its chain.
    beats: Ints  # By chain.
    deepest: Ints  # For a tour with no base and with one: the last level of each chain.
    levels: Ints  # In each chain, each POI's; -1 if even the beat is too slow for it.
    slowest: Ints  # For each POI, the last chain that has a level for it.

    @classmethod
    def drawn(cls, periods: Floats, widest: int, rng: np.random.Generator | None) -> "Chains":
        """With no generator, those that ask for the fewest visits; otherwise nearly so."""
        groups = bins(periods, _tuning.CHAIN_PERIODS)
        classes, counts = extremes(np.minimum, periods, groups), np.bincount(groups)
        chains = [_chosen(classes[at:], counts[at:], widest, rng) for at in range(len(classes))]
        beats = np.cumsum([0, *map(len, chains[:-1])])
        limits = np.array([_tuning.MOST_TURNS_IN_A_WALK, MOST_TURNS]) * (1 + 1e-9)
        deepest = np.array([_levels(chain, limits * chain[0]) for chain in chains]).T + beats
        levels = np.array([_levels(chain, periods) for chain in chains])
        levels = np.where(levels < 0, -1, levels + beats[:, None])
        fanouts = np.concatenate([[*np.round(own[1:] / own[:-1]), 1] for own in chains])
        wholes = (
            np.ascontiguousarray(own, np.int32) for own in (fanouts, beats, deepest, levels, groups)
        )
        return cls(np.concatenate(chains), *wholes)


def _levels(chain: Floats, periods: Floats) -> Ints:
    return np.searchsorted(chain, periods * _SLACK, side="right") - 1


def _chosen(classes: Floats, counts: Ints, widest: int, rng: np.random.Generator | None) -> Floats:
    own, found = np.random.default_rng(0), {}
    for draw in range(min(_tuning.CHAIN_DRAWS, len(classes) ** 3)):
        chain = _drawn(classes.tolist(), widest, own if draw else None)
        rounded = np.array(chain)[_levels(np.array(chain), classes)]
        # A class's travel grows about as the root of its size.
        found[tuple(chain)] = float(np.sqrt(counts) @ (classes[0] / rounded))
    best = sorted(found, key=found.__getitem__)
    good = [chain for chain in best if found[chain] <= _tuning.CHAIN_WASTE * found[best[0]]]
    return np.array(good[0 if rng is None else int(len(good) * rng.random() ** 2)])


def _drawn(classes: list[float], widest: int, rng: np.random.Generator | None) -> list[float]:
    """With no generator, each period in turn is rounded down as little as it can be."""
    chain, aim = [classes[0]], classes[0]
    if rng is not None:  # The chain is made to pass through one of the periods.
        aim = classes[int(rng.integers(len(classes)))]
        chain = [aim / max(np.ceil(aim / classes[0] / _SLACK), 1)]
    for period in classes[1:]:
        if rng is not None and period != aim and rng.random() < _tuning.CHAIN_SKIPS:
            continue
        if len(chain) < _tuning.CHAIN_LEVELS and (ratio := period / chain[-1] * _SLACK) >= 2:
            chain.append(chain[-1] * int(min(ratio, widest)))
    return chain
