"""The colours of patrols and tours, the same in pictures, on the page and in Google Earth."""

import colorsys
from collections.abc import Iterator

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Ints
from ._labels import sensor_label

# Okabe and Ito's colours for colour-blind readers. Vermilion is kept for lateness alone.
COLOURS = ("#0072B2", "#009E73", "#E69F00", "#56B4E9", "#CC79A7", "#000000")
LATE = "#D55E00"
ZONE = "#B0185C"
GREY = "#767676"
_GOLDEN = 0.381966  # Steps of this share of a turn never come back to where they were.


def sensor_groups(plan: AnyPlan) -> list[tuple[str, str, Ints]]:
    """The label, colour and patrols of each type in use; many types are banded by speed."""
    problem = plan.problem
    kinds = sorted(set(plan.sensor_types.tolist()), key=lambda kind: -problem.fleet[kind].speed)
    groups: list[tuple[str, str, Ints]] = []
    bands = np.array_split(kinds, len(kinds) if len(kinds) <= len(COLOURS) else 4)
    for band, colour in zip(bands, COLOURS, strict=False):
        label = " to ".join(sensor_label(problem, kind) for kind in dict.fromkeys(band[[-1, 0]]))
        chosen = np.flatnonzero(np.isin(plan.sensor_types, band))
        groups.append((f"{len(chosen):,} \N{MULTIPLICATION SIGN} {label}", colour, chosen))
    return groups


def tour_colours(count: int) -> list[str]:
    """A colour for each tour. Past the safe ones, hues are spread apart and away from vermilion."""
    if count < len(COLOURS):
        return list(COLOURS[:count])
    colours = []
    for index in range(count):
        hue = 0.12 + 0.8 * ((0.57 + index * _GOLDEN) % 1)
        shades = colorsys.hls_to_rgb(hue, (0.34, 0.55, 0.44)[index % 3], 0.7)
        colours.append("#" + "".join(f"{round(255 * shade):02x}" for shade in shades))
    return colours


def lighter(colour: str) -> str:
    """The shade for every other patrol, which tells neighbours of one type apart."""
    shades = bytes.fromhex(colour[1:])
    return "#" + bytes(round(shade + (255 - shade) * 0.5) for shade in shades).hex()


def colours_of(plan: AnyPlan) -> list[str]:
    """For each patrol or tour."""
    if not plan.schedule().shuttles:
        return tour_colours(len(plan))
    colours = [""] * len(plan)
    for _, colour, chosen in sensor_groups(plan):
        shades = colour, lighter(colour)
        for patrol in chosen.tolist():
            colours[patrol] = shades[patrol > 0 and colours[patrol - 1] == colour]
    return colours


def shaded_groups(plan: AnyPlan) -> Iterator[tuple[str, str, Ints]]:
    """As `sensor_groups`, with the patrols in a lighter shade as groups of no label."""
    colours = np.array(colours_of(plan))
    for label, colour, chosen in sensor_groups(plan):
        for name, shade in ((label, colour), ("_lighter", lighter(colour))):
            if (own := chosen[colours[chosen] == shade]).size:
                yield name, shade, own
