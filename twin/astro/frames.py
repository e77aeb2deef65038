"""Reference frames.

GCRF is the inertial frame of every state. TEME is the frame of SGP4, and one turn about its z axis, by the
sidereal angle, leads to the Earth-fixed frame. LVLH follows a body along its orbit.
"""

from typing import Any

import numpy as np
from erfa import ufunc as erfa
from numpy.typing import NDArray

from twin.astro.constants import DAY_S
from twin.astro.time import J2000_JD, Instants, utc_jd
from twin.core.jit import compiled
from twin.geometry.vectors import Mat, Vec, cross, unit


def teme_to_gcrf(instant_s: float) -> Mat:
    """The rotation of TEME vectors into GCRF. It turns so slowly that it serves for velocities too."""
    x, y, z = _gcrf_to_teme(instant_s).T.tolist()
    return Mat(Vec(*x), Vec(*y), Vec(*z))


def teme_to_gcrf_many(instants_s: NDArray[np.float64]) -> NDArray[np.float64]:
    """`teme_to_gcrf` at n instants, with shape (n, 3, 3)."""
    return _gcrf_to_teme(np.asarray(instants_s, dtype=float)).swapaxes(-1, -2)


def _gcrf_to_teme(instant_s: Any) -> NDArray[np.float64]:
    """Precession and nutation (IAU 2000B), then the turn from the intermediate origin to TEME's equinox.

    That turn is the Earth rotation angle less the sidereal angle. The Earth's spin cancels in the
    difference, so TT can stand in for UT1.
    """
    days = instant_s / DAY_S
    turn_rad = erfa.era00(J2000_JD, days) - erfa.gmst82(J2000_JD, days)
    return erfa.rz(turn_rad, erfa.c2i00b(J2000_JD, days))


def sidereal_angle_rad(instant_s: Instants) -> Instants:
    """Greenwich mean sidereal time (IAU 1982): the angle from TEME to the Earth-fixed frame.

    UT1 is taken as UTC. They differ by under 0.9 s, which is 420 m on the equator.
    """
    return erfa.gmst82(*utc_jd(instant_s))


@compiled
def lvlh_axes(r_gcrf: Vec, v_gcrf: Vec) -> Mat:
    """Rows: radial, along-track and orbit normal. So `lvlh_axes(r, v) @ offset_gcrf` is `offset_lvlh`."""
    radial = unit(r_gcrf)
    normal = unit(cross(r_gcrf, v_gcrf))
    return Mat(radial, cross(normal, radial), normal)
