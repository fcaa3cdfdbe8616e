"""The main method: maximise the Lagrangian dual, and then close its gap by branch and bound."""

import numpy as np

from ..._lib.types import Floats
from . import _tuning
from ._diving import Diver
from ._dual import Dual, Priced
from ._incumbent import Incumbent
from ._polish import fitted, is_assignable, polish_cuts
from ._sample import sampled_prices
from ._smoothing import smoothed_prices
from ._tree import Outcome, Tree


def relax_and_branch(best: Incumbent) -> str:
    """Plans and bounds go to `best`, which raises when they meet. Returns why they could not."""
    dual, priced, prices = _best_prices(best)

    if best.model.types > _tuning.MOST_TYPES_FOR_CUTTING_PLANES and is_assignable(best.model):
        diver = Diver(best, dual.scan(prices, _tuning.DIVE_MARGIN * priced.unit))
        diver.run_until_stalled()
        best.pacers.append(diver.keep_pace)

    # Each tree rules out the plans within its graph's margin, or gives way; then the margin grows.
    while True:
        if best.model.types >= _tuning.MANY_TYPES:
            dual, priced, prices = _with_fewer_types(best, dual, priced, prices)
        tree = Tree(best, priced, prices)
        patience = _tuning.QUICK_PASS + _tuning.SCANS_A_TREE * dual.scan_work
        if tree.close(patience) is Outcome.OUT_OF_MEMORY:
            return "the search would need more labels than its memory holds"
        widest = max(_tuning.MARGIN_GROWTH * priced.margin, _tuning.SECOND_MARGIN * priced.unit)
        wider = dual.scan(priced.prices, min(_gap(best, priced), widest))
        if wider.margin <= priced.margin:
            tree.exhaust()
            return "too many patrols are nearly as good as the best to hold them in memory"
        priced, prices = wider, tree.prices


def _best_prices(best: Incumbent) -> tuple[Dual, Priced, Floats]:
    """Start from a sample's prices if the path is long, or from coarse scans' if patrols are."""
    strides = best.strides(_tuning.COARSE_NODES_A_PATROL)
    guess, radius, coarser = sampled_prices(best), _tuning.FIRST_RADIUS, None
    if guess is not None:
        strides, radius = [1], _tuning.SAMPLED_RADIUS
    for stride in strides:
        dual = _dual(best, stride)
        prices, unit = guess or dual.first_prices(best.marginal_price())
        priced, prices = _maximised(best, dual, prices, unit, radius)
        if stride == 1:
            break
        Tree(best, priced, prices).find_a_plan()
        if (patrols := best.patrols) is not None:
            best.offer(polish_cuts(best.model, patrols, best.clock))
        guess, radius = (prices, priced.unit), _tuning.COARSE_RADIUS
        if coarser is not None:
            # The prices' error is in proportion to the stride: Richardson extrapolation.
            step = (prices - coarser) / _tuning.STRIDE_RATIO
            guess = np.maximum(prices + step, best.model.costs), priced.unit
            radius = max(float(np.abs(step).max()) / priced.unit / 4, _tuning.LEAST_RADIUS)
        coarser = prices
    return dual, priced, prices


def _dual(best: Incumbent, stride: int) -> Dual:
    def pass_on(priced: Priced) -> None:
        best.offer(priced.patrols)
        best.prove(priced.bound, "Lagrangian")

    return Dual(
        best.model,
        stride=stride,
        typical=best.typical_cost,
        clock=best.clock,
        on_scan=pass_on,
        threads=best.threads,
    )


def _gap(best: Incumbent, priced: Priced) -> float:
    """The margin at which a graph holds every plan under the target."""
    return (best.target - priced.bound) * (1 + 1e-6) + 1e-12 * best.target


def _maximised(
    best: Incumbent, dual: Dual, prices: Floats, unit: float, radius: float
) -> tuple[Priced, Floats]:
    def seek_a_plan(priced: Priced, prices: Floats) -> None:
        Tree(best, priced, prices).find_a_plan()

    if best.model.types <= _tuning.MOST_TYPES_FOR_CUTTING_PLANES:
        return dual.boxstep(
            prices, radius=radius * unit, tolerance=best.tolerance, on_near=seek_a_plan
        )
    temperatures = _tuning.TEMPERATURES
    if radius < _tuning.FIRST_RADIUS:
        temperatures = temperatures[_tuning.SAMPLE_TEMPERATURES :]
    for priced, path in smoothed_prices(dual, prices, unit, temperatures):
        best.offer(fitted(best.model, path, priced.prices, best.clock))
    return priced, priced.prices


def _with_fewer_types(
    best: Incumbent, dual: Dual, priced: Priced, prices: Floats
) -> tuple[Dual, Priced, Floats]:
    """Reduced-cost fixing: a type with no arc within the gap is in no plan under the target."""
    gap = _gap(best, priced)
    if len(priced.graph.kinds) > _tuning.FEWER_TYPES * best.model.types or gap > priced.unit:
        return dual, priced, prices
    wide = dual.scan(priced.prices, gap)
    kept = wide.graph.kinds
    if wide.margin < gap or len(kept) > _tuning.FEWER_TYPES * best.model.types:
        return dual, priced, prices
    best.drop_types(kept)
    dual = _dual(best, stride=1)
    return dual, dual.scan(priced.prices[kept], priced.margin), prices[kept]
