"""Throws drawn at random: nets, ranges and targets, over a third of which end in a catch."""

import math
from collections.abc import Iterator

import numpy as np

from subsystems.capture.net import NetSettings
from subsystems.capture.throw.contact import FreeBody
from subsystems.capture.throw.envelope import staged
from subsystems.capture.throw.mesh import NetDesign


def drawn_throws(count: int, seed: int = 1) -> Iterator[tuple[NetDesign, FreeBody]]:
    for number in range(count):
        yield _drawn(np.random.default_rng([seed, number]))


def _drawn(draw: np.random.Generator) -> tuple[NetDesign, FreeBody]:
    def between(least: float, most: float) -> float:
        return least * (most / least) ** draw.uniform()

    diameter_m = between(1.5, 6.0)
    design = NetSettings(
        mass_kg=between(0.005, 0.05) * diameter_m**2,
        diameter_m=diameter_m,
        speed_m_s=between(1.0, 4.0),
        opening_angle_deg=draw.uniform(12.0, 30.0),
        weights_share=draw.uniform(0.5, 0.85),
        friction=draw.uniform(0.1, 0.6),
        line_m=60.0,
    ).design
    open_m = diameter_m / 2 / math.tan(design.opening_angle_rad)
    return design, staged(
        range_m=diameter_m + open_m * draw.uniform(0.0, 1.8),
        miss_m=diameter_m * draw.uniform(0.0, 0.45),
        size_m=diameter_m * between(0.04, 1.2),
        spin_rad_s=math.radians(between(1.0, 1000.0)),
        draw=draw,
        cylinder=draw.uniform() < 0.3,
    )
