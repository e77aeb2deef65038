"""Orbits as the agent predicts them: mean elements about the equator of date, drifting under the zonals."""

import math
from dataclasses import dataclass, replace

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.astro.elements import Elements
from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import fill_mean_elements, osculating_state, secular_rates_of_one
from twin.catalog.element_set import ElementSet
from twin.geometry.vectors import Vec, transposed

_FROZEN_ECCENTRICITY = 1.17e-3
"""−J3 / 2 J2. Times sin i and R / a, it is the point about which the eccentricity vector turns."""


@dataclass(frozen=True)
class Orbit:
    """Elements that stay regular for a circle. The eccentricity vector is complex, measured from the node."""

    time_s: float
    semi_major_axis_m: float
    latitude_rad: float
    """The mean argument of latitude."""
    eccentricity: complex
    inclination_rad: float
    raan_rad: float
    decay_rate_m_s: float = 0.0

    @property
    def mean_motion_rad_s(self) -> float:
        return math.sqrt(MU_EARTH_M3_S2 / self.semi_major_axis_m**3)

    @property
    def period_s(self) -> float:
        return 2 * math.pi / self.mean_motion_rad_s

    @property
    def perigee_m(self) -> float:
        """As an altitude."""
        return self.semi_major_axis_m * (1 - abs(self.eccentricity)) - EARTH_RADIUS_M

    @property
    def apogee_m(self) -> float:
        return self.semi_major_axis_m * (1 + abs(self.eccentricity)) - EARTH_RADIUS_M

    @property
    def frozen_eccentricity(self) -> complex:
        return (
            1j
            * _FROZEN_ECCENTRICITY
            * math.sin(self.inclination_rad)
            * EARTH_RADIUS_M
            / self.semi_major_axis_m
        )

    def rates(self, raised_m: float = 0.0) -> tuple[float, float, float]:
        """Of the node, the perigee and the argument of latitude."""
        node, perigee, anomaly = secular_rates_of_one(
            self.semi_major_axis_m + raised_m, float(abs(self.eccentricity)), float(self.inclination_rad)
        )
        return node, perigee, perigee + anomaly

    def at(self, time_s: float) -> "Orbit":
        dt = time_s - self.time_s
        frozen = self.frozen_eccentricity
        sunk_m = self.decay_rate_m_s * dt
        node, perigee, latitude = self.rates(sunk_m / 2)
        return Orbit(
            time_s,
            self.semi_major_axis_m + sunk_m,
            self.latitude_rad + latitude * dt,
            frozen + (self.eccentricity - frozen) * complex(math.cos(perigee * dt), math.sin(perigee * dt)),
            self.inclination_rad,
            self.raan_rad + node * dt,
            self.decay_rate_m_s,
        )

    def next_pass_s(self, mean_anomaly_rad: float, after_s: float) -> float:
        then = self.at(after_s)
        to_go_rad = (mean_anomaly_rad + np.angle(then.eccentricity) - then.latitude_rad) % math.tau
        return after_s + float(to_go_rad) / then.mean_motion_rad_s

    def state_gcrf(self, epoch_s: float) -> tuple[Vec, Vec]:
        perigee = float(np.angle(self.eccentricity))
        shape = self.semi_major_axis_m, abs(self.eccentricity), self.inclination_rad
        r, v = osculating_state(Elements(*shape, self.raan_rad, perigee, self.latitude_rad - perigee))
        to_gcrf = teme_to_gcrf(epoch_s + self.time_s)
        return to_gcrf @ r, to_gcrf @ v


def plane_normal(inclination_rad: float, raan_rad: float) -> Vec:
    sin_i = math.sin(inclination_rad)
    return Vec(sin_i * math.sin(raan_rad), -sin_i * math.cos(raan_rad), math.cos(inclination_rad))


def wrapped(angle_rad: float) -> float:
    """The same angle, between −π and π."""
    return math.remainder(angle_rad, math.tau)


def average_orbit(epoch_s: float, times_s: np.ndarray, r_gcrf: np.ndarray, v_gcrf: np.ndarray) -> Orbit:
    """The mean orbit, at the last of the times, that best fits these states."""
    to_teme = np.array(transposed(teme_to_gcrf(epoch_s + times_s[-1]))).T
    elements = np.empty((len(times_s), 6))
    fill_mean_elements(r_gcrf @ to_teme, v_gcrf @ to_teme, elements)
    a, e, inclination, raan, perigee, anomaly = elements.T
    node_rate, perigee_rate, anomaly_rate = secular_rates_of_one(a.mean(), e.mean(), inclination.mean())
    ago_s = times_s[-1] - times_s

    def mean_angle(angles: np.ndarray) -> float:
        return float(np.angle(np.exp(1j * angles).mean()))

    return Orbit(
        float(times_s[-1]),
        float(a.mean()),
        mean_angle(perigee + anomaly + (perigee_rate + anomaly_rate) * ago_s),
        complex((e * np.exp(1j * (perigee + perigee_rate * ago_s))).mean()),
        float(inclination.mean()),
        mean_angle(raan + node_rate * ago_s),
    )


def published_orbit(element_set: ElementSet, epoch_s: float, time_s: float) -> Orbit:
    """An element set as an `Orbit`: SGP4 over the last revolution, averaged like the craft's own fixes."""
    times_s = time_s + np.linspace(-1, 0, 13)[1:] * math.tau / element_set.mean_motion_rad_s
    orbit = average_orbit(epoch_s, times_s, *element_set.states_gcrf(epoch_s + times_s))
    return replace(orbit, decay_rate_m_s=element_set.decay_rate_m_s)
