"""Places that cannot be right: 0, 0, a lost minus sign, or one fix far from the rest."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure, listed
from ..._lib.types import Flags, Floats, Ints
from ...errors import InputError
from ...geo import cartesian, norms
from .._options import Reading
from .._source import Doubt
from ._chain import Chain, thinned, usual

_FAR = 50_000.0  # Metres. Nearer than this, only the order of the places can show one to be wild.
_SPIKE = 200.0  # Metres; the least that is more than a receiver's noise.
_SPIKE_SPACINGS = 10
_LONGEST_SPIKE = 3  # Places.
_MOST_SUSPECTS = 20

_MENDS: dict[str, Callable[[float, float], tuple[float, float]]] = {
    "the sign of its longitude seems wrong": lambda lon, lat: (-lon, lat),
    "the sign of its latitude seems wrong": lambda lon, lat: (lon, -lat),
    "both its signs seem wrong": lambda lon, lat: (-lon, -lat),
    "its latitude and longitude seem swapped": lambda lon, lat: (lat, lon),
}


class Wild(NamedTuple):
    """A place that looks like a mistake, with what is wrong with it."""

    at: int
    fault: str
    certain: bool  # Whether it is surely a slip, and not only a lonely place.


def tame(
    chain: Chain,
    source_name: str,
    labels: Callable[[Sequence[int]], list[str]],
    reading: Reading,
    in_order: bool,
    only_far: bool = False,
    may_go: bool = True,
) -> Flags | None:
    """Which places to keep, if not all. A sure slip is an error, unless it may be left out.

    Leaving it out is offered only if it `may_go`: a network cannot do without a node.
    """
    keep, wild = np.ones(len(chain), bool), wild_places(chain, only_far)
    # One slip can hide the next, so look again until there is none.
    while any(each.certain for each in wild):
        slips = [each for each in wild if each.certain]
        indices = np.flatnonzero(keep)[[each.at for each in slips]].tolist()
        if not reading.options.get("skip_incomplete"):
            more = f" (and {len(slips) - 1:,} more like it)" if len(slips) > 1 else ""
            skip = f", or leave it out with {option('skip_incomplete', True)}" if may_go else ""
            raise InputError(
                f"{source_name}: {labels(indices[:1])[0]} {slips[0].fault}{more}. Correct it{skip}"
            )
        reading.notify(
            f"Skipped {counted(len(slips), 'place')} that cannot be right: "
            f"{listed(labels(indices[:_MOST_SUSPECTS]), 5, len(indices))}."
        )
        keep[indices] = False
        chain = Chain(np.delete(chain.places, [each.at for each in slips], axis=0))
        wild = wild_places(chain, only_far)
    if wild and in_order:  # Beside a route, a lonely place is judged by its distance from that.
        names = labels(np.flatnonzero(keep)[[each.at for each in wild]].tolist())
        faults = (f"{name} {each.fault}" for name, each in zip(names, wild, strict=True))
        reading.notify(Doubt(f"{listed(faults, 4)}. Check the coordinates."))
    return None if keep.all() else keep


def wild_places(chain: Chain, only_far: bool = False) -> list[Wild]:
    """`only_far` is for places in no order, among which a near one cannot be told to be wild."""
    if (nowhere := _at_zero(chain)).size:
        return [Wild(at, "is at 0, 0, which stands for no place", True) for at in nowhere.tolist()]
    if len(chain) < 3:
        return []
    outliers = _outliers(chain.points)
    lonely = np.union1d(_spikes(chain), outliers if len(outliers) <= _LONGEST_SPIKE else [])
    suspects = np.union1d(lonely, outliers[:_MOST_SUSPECTS]).astype(int)
    ends = [at for at, leg in ((0, 0), (len(chain) - 1, -1)) if _is_jump(chain, chain.chords[leg])]
    suspects = outliers[:_MOST_SUSPECTS] if only_far else np.union1d(suspects, ends).astype(int)
    if len(suspects) == 0 or len(chain) - len(np.union1d(suspects, outliers)) < 2:
        return []
    rest = np.delete(chain.points, np.union1d(suspects, outliers), axis=0)
    spacing = min(usual(norms(np.diff(rest, axis=0))), chain.spacing)

    found = []
    for at in suspects.tolist():
        away = float(norms(rest - chain.points[at]).min())
        if away < max(_SPIKE_SPACINGS * spacing / 2, _SPIKE / 2):
            continue  # It is among the rest, and only out of its order.
        fault = f"is {_length(away)} from the rest"
        if mend := _mend(chain.places[at], rest, min(away / 10, 50 * spacing)):
            found.append(Wild(at, f"{fault}: {mend}", True))
        elif at in lonely or (at in ends and _is_false_start(chain, away)):
            found.append(Wild(at, fault, False))
    return found


def _at_zero(chain: Chain) -> Ints:
    """The places at 0, 0, unless the others lead there."""
    is_zero = (chain.places[:, 0] == 0) & (chain.places[:, 1] == 0)
    if is_zero.any() and chain.places[:, 1].any():
        others = chain.points[~is_zero]
        away = norms(others - chain.points[np.argmax(is_zero)]).min()
        if away > max(
            _FAR, min(_SPIKE_SPACINGS * usual(norms(np.diff(others, axis=0))), 10 * _FAR)
        ):
            return np.flatnonzero(is_zero)
    return np.empty(0, int)


def _outliers(points: Floats) -> Ints:
    """A minority that is several times as far from the middle as any of the others."""
    away = norms(points - np.median(thinned(points), axis=0))
    if away.max() < max(_FAR, 4 * np.median(thinned(away))):
        return np.empty(0, int)
    ranked = np.sort(away)[len(away) // 2 :]
    steps = np.flatnonzero(ranked[1:] > np.maximum(5 * ranked[:-1], _FAR))
    return np.flatnonzero(away > ranked[steps[0]]) if steps.size else np.empty(0, int)


def _is_jump(chain: Chain, length: float) -> bool:
    return length > max(_SPIKE_SPACINGS * chain.spacing, _SPIKE)


def _spikes(chain: Chain) -> Ints:
    """Short runs that the chain jumps out to, and back from to about where it was."""
    jumps = np.flatnonzero(chain.chords > max(_SPIKE_SPACINGS * chain.spacing, _SPIKE))
    out, back = jumps[:-1], jumps[1:]
    reach = np.minimum(chain.chords[out], chain.chords[back])
    shortcut = norms(chain.points[back + 1] - chain.points[out])
    spikes = np.flatnonzero((back - out <= _LONGEST_SPIKE) & (reach > 5 * shortcut))
    worst = spikes[np.argsort(-reach[spikes], kind="stable")[:_MOST_SUSPECTS]]
    runs = [range(out[at] + 1, back[at] + 1) for at in worst]
    return np.array([at for run in runs for at in run], int)


def _is_false_start(chain: Chain, away: float) -> bool:
    """Whether an end is so far off that it is no more likely a POI than a receiver's first fix."""
    inner = chain.chords[1:-1]
    if len(inner) < 3:
        return False
    return bool(away > max(100 * chain.spacing, 10 * inner.max(), 5 * _SPIKE))


def slip_in(place: Floats, rest: Floats) -> str | None:
    """What is surely wrong with a place that should be near the rest, which are in metres."""
    away = float(norms(rest - cartesian(place[None])).min())
    if away < _FAR:
        return None
    return "0, 0 stands for no place" if not place.any() else _mend(place, rest, away / 10)


def _mend(place: Floats, rest: Floats, within: float) -> str | None:
    for fault, mend in _MENDS.items():
        mended = np.array([mend(*place)])
        if abs(mended[0, 1]) <= 90 and norms(rest - cartesian(mended)).min() <= within:
            return fault
    return None


def _length(metres: float) -> str:
    return f"{figure(metres / 1000, 0)} km" if metres >= 10_000 else f"{figure(metres, 0)} m"
