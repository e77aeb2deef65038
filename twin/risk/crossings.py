"""Encounters drawn from the flux, for spans and fleets that are too long or too many to screen."""

import math
from typing import NamedTuple

import numpy as np

from twin.core.arrays import Floats
from twin.risk.encounter import orbit_axes, unit_rows
from twin.risk.traffic import Traffic


class Crossing(NamedTuple):
    """How another object passes, wherever the craft then is."""

    share: float
    """Of the span, at which it passes."""
    angle_rad: float
    radial_m: float
    sideways_m: float
    radius_m: float

    def state_beside(self, state: Floats) -> Floats:
        """At the same speed, on a heading that differs by its angle."""
        axes = orbit_axes(state)
        radial_m_s, along_m_s, _ = axes @ state[3:]
        velocity = [
            radial_m_s,
            along_m_s * math.cos(self.angle_rad),
            along_m_s * math.sin(self.angle_rad),
        ] @ axes
        sideways = unit_rows(np.cross(axes[0], velocity - state[3:]))
        return np.concatenate([state[:3] + self.radial_m * axes[0] + self.sideways_m * sideways, velocity])


def drawn_crossings(
    traffic: Traffic,
    inclination_rad: float,
    shares: Floats,
    span_s: float,
    reach_m: tuple[float, float],
    draw: np.random.Generator,
) -> list[Crossing]:
    """Those that pass within so far radially and sideways, for an orbit with these shares of the shells."""
    expected = float(shares @ traffic.flux(inclination_rad).sum(axis=1)) * 4 * math.prod(reach_m) * span_s
    if not (count := draw.poisson(expected)):
        return []
    angles_rad, flux = traffic.crossings(inclination_rad, shares)
    by_plane = flux.sum(axis=2).ravel()
    found = []
    for plane in draw.choice(len(by_plane), count, p=by_plane / by_plane.sum()):
        by_class = flux.reshape(len(by_plane), -1)[plane]
        radius_m = draw.choice(traffic.radii_m, p=by_class / by_class.sum())
        angle_rad = max(angles_rad.flat[plane], 1e-3) * draw.choice([-1, 1])
        radial_m, sideways_m = draw.uniform(-1, 1, 2) * reach_m
        found.append(Crossing(draw.random(), angle_rad, radial_m, sideways_m, radius_m))
    return sorted(found)
