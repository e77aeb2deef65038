"""Eidel's equations: those of Clohessy and Wiltshire, and a term of the first order in the eccentricity.

They are equations 1 to 10 of Peters et al. on ADReS-A, with ξ along the flight, η along the orbit normal and
ζ radial. A prime is a derivative by τ.
"""

import cmath

from agents.navigation.linear_motion import KeplerArc
from twin.core.jit import compiled
from twin.geometry.vectors import Vec, transposed

_TINY = 1e-30
"""An imaginary step this small gives a derivative exact to rounding (Squire and Trapp 1998)."""


@compiled
def coast_eidel(arc: KeplerArc, offset_gcrf: Vec, rate_gcrf: Vec) -> tuple[Vec, Vec]:
    """As `linear_motion.coast`."""
    start = arc.start
    end = arc.end
    omega = arc.k_squared
    offset = start.axes @ offset_gcrf
    slope = (start.axes @ rate_gcrf - Vec(-offset.y, offset.x, 0.0) * start.turn_rad_s) / omega
    tau = complex(omega * arc.duration_s, _TINY)
    theta = cmath.phase(complex(start.cos, start.sin))
    zeta0, xi0, eta0 = _circular(offset, slope, tau)
    zeta1, xi1, eta1 = _first_order(offset, slope, tau, theta)
    e = arc.eccentricity
    zeta = zeta0 + e * zeta1
    xi = xi0 + e * xi1
    eta = eta0 + e * eta1
    offset = Vec(zeta.real, xi.real, eta.real)
    rate = Vec(zeta.imag, xi.imag, eta.imag) * (omega / _TINY)
    to_gcrf = transposed(end.axes)
    return to_gcrf @ offset, to_gcrf @ (rate + Vec(-offset.y, offset.x, 0.0) * end.turn_rad_s)


@compiled
def _circular(offset: Vec, slope: Vec, tau: complex) -> tuple[complex, complex, complex]:
    zeta, xi, eta = offset
    d_zeta, d_xi, d_eta = slope
    sin = cmath.sin(tau)
    cos = cmath.cos(tau)
    drift = 2.0 * zeta + d_xi
    return (
        -(3.0 * zeta + 2.0 * d_xi) * cos + d_zeta * sin + 2.0 * drift,
        2.0 * d_zeta * (cos - 1.0) + (6.0 * zeta + 4.0 * d_xi) * sin - 3.0 * drift * tau + xi,
        eta * cos + d_eta * sin,
    )


@compiled
def _first_order(offset: Vec, slope: Vec, tau: complex, theta: float) -> tuple[complex, complex, complex]:
    zeta, xi, eta = offset
    d_zeta, d_xi, d_eta = slope
    sin = cmath.sin(tau)
    cos = cmath.cos(tau)
    s = cmath.sin(theta)
    c = cmath.cos(theta)
    sin1 = cmath.sin(tau + theta)
    cos1 = cmath.cos(tau + theta)
    sin2 = cmath.sin(2.0 * tau + theta)
    cos2 = cmath.cos(2.0 * tau + theta)
    drift = 2.0 * zeta + d_xi
    swing = 3.0 * zeta + 2.0 * d_xi
    first = (5.0 * zeta + d_xi) * c - (xi - 2.0 * d_zeta) * s
    second = 2.0 * d_zeta * c + d_xi * s
    radial = (
        -2.0 * first * cos - second * sin - swing * cos2 + d_zeta * sin2 - 3.0 * drift * tau * sin1
        + (13.0 * zeta + 4.0 * d_xi) * c + (3.0 * d_zeta - 2.0 * xi) * s
    )  # fmt: skip
    along = (
        4.0 * first * sin - 2.0 * second * cos + 1.5 * (swing * sin2 + d_zeta * cos2)
        + 3.0 * drift * (sin1 - tau * cos1) - 7.0 * drift * sin1 - (xi - 2.0 * d_zeta) * cos1
        - 3.0 * ((5.0 * zeta + d_xi) * c - (xi - d_zeta) * s) * tau
        + (3.0 * d_xi + 3.5 * zeta) * s + (xi + 0.5 * d_zeta) * c
    )  # fmt: skip
    normal = (
        (eta * c - 2.0 * d_eta * s) * cos + (eta * s - d_eta * c) * sin
        + 0.5 * eta * (cos2 - 3.0 * c) + 0.5 * d_eta * (sin2 + 3.0 * s)
    )  # fmt: skip
    return radial, along, normal
