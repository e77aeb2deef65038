"""Linear motion near a body on a Kepler orbit.

The state transition is that of Yamanaka and Ankersen (2002), which holds for any eccentricity below one. With
the eccentricity taken as zero it is that of Hill, Clohessy and Wiltshire. States go in and come out in GCRF
axes, with rates as an inertial observer sees them.
"""

import math
from typing import NamedTuple

from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.ellipse import true_anomaly
from twin.astro.frames import lvlh_axes
from twin.core.jit import compiled
from twin.geometry.vectors import Mat, Vec, cross, dot, norm, transposed


class KeplerPoint(NamedTuple):
    """The reference orbit at one end of an arc."""

    axes: Mat
    turn_rad_s: float
    sin: float
    cos: float
    """Of the true anomaly."""


class KeplerArc(NamedTuple):
    start: KeplerPoint
    end: KeplerPoint
    eccentricity: float
    k_squared: float
    """h / p², the mean motion of a circular orbit."""
    duration_s: float


@compiled
def kepler_arc(r_gcrf: Vec, v_gcrf: Vec, duration_s: float, as_circular: bool) -> KeplerArc:
    radius = norm(r_gcrf)
    h = norm(cross(r_gcrf, v_gcrf))
    p = h * h / MU_EARTH_M3_S2
    e_cos = p / radius - 1.0
    e_sin = dot(r_gcrf, v_gcrf) * h / (radius * MU_EARTH_M3_S2)
    e = math.hypot(e_cos, e_sin)
    start = math.atan2(e_sin, e_cos)
    n = math.sqrt(MU_EARTH_M3_S2 * ((1.0 - e * e) / p) ** 3)
    eccentric = math.atan2(math.sqrt(1.0 - e * e) * math.sin(start), e + math.cos(start))
    end = true_anomaly(eccentric - e * math.sin(eccentric) + n * duration_s, e)

    axes = lvlh_axes(r_gcrf, v_gcrf)
    sin = math.sin(end - start)
    cos = math.cos(end - start)
    end_axes = Mat(axes.x * cos + axes.y * sin, axes.y * cos - axes.x * sin, axes.z)
    start_turn = h / radius**2
    end_turn = h * ((1.0 + e * math.cos(end)) / p) ** 2
    k_squared = h / p**2
    if as_circular:
        e = 0.0
        k_squared = n
        start = 0.0
        end = n * duration_s
    return KeplerArc(
        KeplerPoint(axes, start_turn, math.sin(start), math.cos(start)),
        KeplerPoint(end_axes, end_turn, math.sin(end), math.cos(end)),
        e,
        k_squared,
        duration_s,
    )


@compiled
def coast(arc: KeplerArc, offset_gcrf: Vec, rate_gcrf: Vec) -> tuple[Vec, Vec]:
    """A relative state at the end of the arc, from that at its start."""
    start = arc.start
    end = arc.end
    e = arc.eccentricity
    k2 = arc.k_squared
    offset = start.axes @ offset_gcrf
    rate = start.axes @ rate_gcrf - Vec(-offset.y, offset.x, 0.0) * start.turn_rad_s
    rho = 1.0 + e * start.cos
    scaled, slope = _advance_scaled(arc, offset * rho, rate / (k2 * rho) - offset * (e * start.sin))
    rho = 1.0 + e * end.cos
    offset = scaled / rho
    rate = (scaled * (e * end.sin) + slope * rho) * k2
    to_gcrf = transposed(end.axes)
    return to_gcrf @ offset, to_gcrf @ (rate + Vec(-offset.y, offset.x, 0.0) * end.turn_rad_s)


@compiled
def _advance_scaled(arc: KeplerArc, scaled: Vec, slope: Vec) -> tuple[Vec, Vec]:
    """Solve the Tschauner-Hempel equations. The paper's x is along the track, and its z points down."""
    e = arc.eccentricity
    start = arc.start
    end = arc.end
    x = scaled.y
    z = -scaled.x
    dx = slope.y
    dz = -slope.x

    rho = 1.0 + e * start.cos
    s = rho * start.sin
    c = rho * start.cos
    plus = 1.0 + 1.0 / rho
    scale = 1.0 / (1.0 - e * e)
    shift = x + scale * (3.0 * e * s * plus / rho * z - e * s * plus * dx + (2.0 - e * c) * dz)
    sine = scale * (-3.0 * s * (1.0 + e * e / rho) / rho * z + s * plus * dx + (c - 2.0 * e) * dz)
    cosine = scale * (-3.0 * (c / rho + e) * z + (c * plus + e) * dx - s * dz)
    drift = scale * ((3.0 * rho + e * e - 1.0) * z - rho * rho * dx + e * s * dz)

    rho = 1.0 + e * end.cos
    j = arc.k_squared * arc.duration_s
    s = rho * end.sin
    c = rho * end.cos
    plus = 1.0 + 1.0 / rho
    ds = end.cos + e * (end.cos * end.cos - end.sin * end.sin)
    dc = -end.sin * (1.0 + 2.0 * e * end.cos)
    x = shift + plus * (s * cosine - c * sine) + 3.0 * rho * rho * j * drift
    z = s * sine + c * cosine + (2.0 - 3.0 * e * s * j) * drift
    dx = 2.0 * s * sine + (2.0 * c - e) * cosine + 3.0 * (1.0 - 2.0 * e * s * j) * drift
    dz = ds * sine + dc * cosine - 3.0 * e * (ds * j + s / (rho * rho)) * drift

    cos = end.cos * start.cos + end.sin * start.sin
    sin = end.sin * start.cos - end.cos * start.sin
    return Vec(-z, x, scaled.z * cos + slope.z * sin), Vec(-dz, dx, slope.z * cos - scaled.z * sin)
