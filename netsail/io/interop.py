"""The edge to astropy and boinor. Both are slow to import, so only this module does, and only when asked."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from datetime import date, timedelta
from functools import wraps
from numbers import Real
from typing import TYPE_CHECKING, ParamSpec, TypeAlias, TypeVar

from scenarios.loading.quantities import in_unit_of, plain_overrides
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.elements import Elements
from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import mean_elements
from twin.astro.time import J2000_JD, parse_utc
from twin.core.errors import InputError
from twin.dynamics.body import REENTRY_ALTITUDE_M
from twin.geometry.vectors import Vec, transposed, vec

if TYPE_CHECKING:
    from astropy.time import Time, TimeDelta
    from astropy.units import Quantity
    from boinor.twobody import Orbit

P = ParamSpec("P")
R = TypeVar("R")
When: TypeAlias = "str | date | Time | float | timedelta | Quantity | TimeDelta"
"""A date, or a time since the epoch. A bare number is in seconds."""


def taking_quantities(function: Callable[P, R]) -> Callable[P, R]:
    """Let each keyword argument be a quantity, of the unit that ends its name."""

    @wraps(function)
    def converting(*given: P.args, **named: P.kwargs) -> R:
        named.update({key: in_unit_of(key, value) for key, value in named.items()})
        return function(*given, **named)

    return converting


def mean_orbit_of(orbit: Orbit) -> tuple[Elements, float]:
    """The mean elements of an osculating orbit about the equator of date, and their instant."""
    keys = plain_overrides({"insertion": orbit})
    instant_s = parse_utc(keys["epoch"])
    if not orbit.ecc < 1 or orbit.r_p.to_value("m") < EARTH_RADIUS_M + REENTRY_ALTITUDE_M:
        raise InputError("orbit", "it escapes, or is already in the atmosphere", "Check its state.")
    to_teme = transposed(teme_to_gcrf(instant_s))
    r, v = (to_teme @ vec(keys[f"insertion.{key}"]) * 1e3 for key in ("position_km", "velocity_km_s"))
    return mean_elements(r, v), instant_s


def seconds_since(epoch_s: float, when: When) -> float:
    if isinstance(when, timedelta):
        return when.total_seconds()
    if isinstance(when, Real) or (hasattr(when, "to_value") and not hasattr(when, "utc")):
        return float(in_unit_of("time_s", when))
    return parse_utc(when) - epoch_s


def astropy_time(when: str | float) -> Time:
    """Of a UTC text or an instant."""
    from astropy.time import Time
    from astropy.utils import iers

    instant_s = parse_utc(when) if isinstance(when, str) else when
    with iers.conf.set_temp("auto_download", False), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(dubious year|leap-second)")
        time = Time(J2000_JD, instant_s / DAY_S, format="jd", scale="tt").utc
    time.format = "isot"
    return time


def boinor_orbit(r_gcrf: Vec, v_gcrf: Vec, instant_s: float) -> Orbit:
    from astropy.units import Quantity
    from boinor.bodies import Earth
    from boinor.twobody import Orbit

    r = Quantity(list(r_gcrf), "m").to("km")
    v = Quantity(list(v_gcrf), "m/s").to("km/s")
    return Orbit.from_vectors(Earth, r, v, astropy_time(instant_s))
