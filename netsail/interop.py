"""The edge to astropy and boinor. Both are slow to import, so only this module does, and only when asked."""

from __future__ import annotations

import warnings
from datetime import date, timedelta
from numbers import Real
from typing import TYPE_CHECKING, TypeAlias

from scenarios.quantities import in_unit_of
from twin.constants import DAY_S
from twin.time import J2000_JD, parse_utc
from twin.vectors import Vec

if TYPE_CHECKING:
    from astropy.time import Time, TimeDelta
    from astropy.units import Quantity
    from boinor.twobody import Orbit

When: TypeAlias = "str | date | Time | float | timedelta | Quantity | TimeDelta"
"""A date, or a time since the epoch. A bare number is in seconds."""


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

    r, v = Quantity(list(r_gcrf), "m").to("km"), Quantity(list(v_gcrf), "m/s").to("km/s")
    return Orbit.from_vectors(Earth, r, v, astropy_time(instant_s))
