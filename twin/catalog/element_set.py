"""One object's published mean elements, and the states that SGP4 gives for them."""

from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sgp4 import model
from sgp4.api import WGS72, Satrec

from twin.astro.constants import DAY_S
from twin.astro.frames import teme_to_gcrf, teme_to_gcrf_many
from twin.astro.time import format_utc, utc_jd
from twin.catalog.sgp4_theory import BALLISTIC_M2_KG_PER_BSTAR, SGP4_RADIUS_M, brouwer_axis_m
from twin.geometry.vectors import Vec

_SGP4_DAY_ZERO_JD = 2_433_281.5
_LOWEST_PERIGEE_RADII = 1 + 50e3 / SGP4_RADIUS_M  # high enough that no periodic term reaches the ground
_LOWEST_ECCENTRICITY = -0.001  # where SGP4 gives up
_MOST_GROWTH = 1.1  # of the square root of the semi-major axis


class Decayed(Exception):
    """An element set no longer describes an orbit at this instant, nor at any further from its epoch."""

    def __init__(self, id: int, instant_s: float) -> None:
        super().__init__(id, instant_s)
        self.id = id
        self.instant_s = instant_s

    def __str__(self) -> str:
        return f"object {self.id} has decayed: its element set gives no orbit at {format_utc(self.instant_s)}"


@dataclass(frozen=True)
class ElementSet:
    """SGP4 mean elements in TEME. The mean motion is Kozai's, as published, and B* is per Earth radius."""

    id: int
    name: str
    designator: str
    epoch_s: float
    mean_motion_rad_s: float
    eccentricity: float
    inclination_rad: float
    raan_rad: float
    arg_perigee_rad: float
    mean_anomaly_rad: float
    bstar: float

    @cached_property
    def semi_major_axis_m(self) -> float:
        """Brouwer's mean value."""
        return float(brouwer_axis_m(self.mean_motion_rad_s, self.eccentricity, self.inclination_rad))

    @property
    def decay_rate_m_s(self) -> float:
        """The rate of the mean semi-major axis that SGP4 implies at the epoch, negative when sinking."""
        return -2 * self.semi_major_axis_m * self._terms.cc1 / 60

    @property
    def ballistic_m2_kg(self) -> float:
        """The Cd·A/m that B* implies in SGP4's fixed atmosphere.

        Above 600 km the real one is many times thinner, and a fitted B* is smaller to match. To carry an
        object's drag over to another atmosphere, match `decay_rate_m_s`.
        """
        return BALLISTIC_M2_KG_PER_BSTAR * self.bstar

    def state_gcrf(self, instant_s: float) -> tuple[Vec, Vec]:
        """Position in m and velocity in m/s. Raises `Decayed` once the object is down."""
        minutes = (instant_s - self.epoch_s) / 60
        if self._in_orbit(minutes):
            error, r_teme_km, v_teme_km_s = self._record.sgp4_tsince(minutes)
            if not error:
                to_gcrf = teme_to_gcrf(instant_s)
                return to_gcrf @ Vec(*r_teme_km) * 1e3, to_gcrf @ Vec(*v_teme_km_s) * 1e3
        raise Decayed(self.id, instant_s)

    def states_gcrf(self, instants_s: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """`state_gcrf` at n instants, as two arrays of shape (n, 3). Raises `Decayed` if any is too late."""
        instants_s = np.asarray(instants_s, dtype=float)
        record = self._record
        elapsed_s = instants_s - self.epoch_s
        errors, r_teme_km, v_teme_km_s = record.sgp4_array(
            np.full_like(elapsed_s, record.jdsatepoch), record.jdsatepochF + elapsed_s / DAY_S
        )
        down = (errors != 0) | ~self._in_orbit(elapsed_s / 60)
        if down.any():
            raise Decayed(self.id, float(instants_s[down.argmax()]))
        r_gcrf, v_gcrf = np.einsum("nij,snj->sni", teme_to_gcrf_many(instants_s), [r_teme_km, v_teme_km_s])
        return r_gcrf * 1e3, v_gcrf * 1e3

    def _in_orbit(self, minutes: Any) -> Any:
        """Whether SGP4's secular terms still describe an orbit, for a float or an array.

        SGP4's own error codes come and go: it squares the factor that shrinks the orbit, so a decayed object
        climbs back out of the Earth. Each condition here holds over one unbroken span of time.
        """
        terms = self._terms
        t = minutes
        shrink = 1 - t * (terms.cc1 + t * (terms.d2 + t * (terms.d3 + t * terms.d4)))
        eccentricity = self.eccentricity + t * (terms.dedt - self.bstar * terms.cc4)
        swing = 0.0 if terms.isimp else 2 * abs(self.bstar * terms.cc5)
        axis = terms.a * shrink * shrink
        return (t == 0) | (
            (shrink > 0)
            & (shrink < _MOST_GROWTH)
            & (eccentricity - swing > _LOWEST_ECCENTRICITY)
            & (axis > _LOWEST_PERIGEE_RADII)
            & (axis * (1 - eccentricity) > _LOWEST_PERIGEE_RADII)
        )

    @cached_property
    def _record(self) -> Satrec:
        """The compiled propagator."""
        return self._initialised(Satrec())

    @cached_property
    def _terms(self) -> model.Satrec:
        """The pure-Python SGP4 record, which exposes the drag coefficients that the compiled one does not."""
        return self._initialised(model.Satrec())

    def _initialised(self, record: Any) -> Any:
        return initialise(
            record,
            sgp4_day(self.epoch_s),
            self.bstar,
            self.mean_motion_rad_s,
            self.eccentricity,
            self.inclination_rad,
            self.raan_rad,
            self.arg_perigee_rad,
            self.mean_anomaly_rad,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), astuple(self)  # without the cached records, which cannot be pickled


def sgp4_day(instant_s: float) -> float:
    """An epoch as SGP4 takes it: UTC days since 1949-12-31."""
    day, fraction = utc_jd(instant_s)
    return float(day - _SGP4_DAY_ZERO_JD + fraction)


def initialise(
    record: Any,
    day: float,
    bstar: float,
    mean_motion_rad_s: float,
    eccentricity: float,
    inclination_rad: float,
    raan_rad: float,
    arg_perigee_rad: float,
    mean_anomaly_rad: float,
) -> Any:
    """Load elements into an sgp4 record. Its catalog number stays 0, as it cannot hold one above 339999."""
    shape = eccentricity, arg_perigee_rad, inclination_rad, mean_anomaly_rad
    record.sgp4init(WGS72, "i", 0, day, bstar, 0.0, 0.0, *shape, mean_motion_rad_s * 60, raan_rad)
    return record
