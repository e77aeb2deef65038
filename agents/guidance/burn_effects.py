"""What a small burn does to an orbit: at once, and by a later time, once J2 has worked on the change.

An effect has the shape (6 elements, 3 LVLH axes, times), for 1 m/s. A path is a list of orbits, each of which
holds from its own time to the next one's.
"""

import math
from collections.abc import Sequence

import numpy as np

from agents.navigation.orbit import Orbit, wrapped
from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.mean_elements import secular_rates_of_many

SIZE, PHASE, EX, EY, INCLINATION, NODE = range(6)
Path = Sequence[Orbit]

_SIZE_STEP_M = 10.0
_TILT_STEP_RAD = 1e-5


def gap(chaser: Orbit, target: Orbit, behind_m: float) -> np.ndarray:
    """The change in each element that puts the chaser on the target's orbit, some way behind it."""
    eccentricity = target.eccentricity - chaser.eccentricity
    return np.array(
        [
            target.semi_major_axis_m - chaser.semi_major_axis_m,
            wrapped(target.latitude_rad - behind_m / target.semi_major_axis_m - chaser.latitude_rad),
            eccentricity.real,
            eccentricity.imag,
            target.inclination_rad - chaser.inclination_rad,
            wrapped(target.raan_rad - chaser.raan_rad),
        ]
    )


def changed(orbit: Orbit, change: np.ndarray) -> Orbit:
    size_m, phase_rad, ex, ey, tilt_rad, node_rad = change.tolist()
    return Orbit(
        orbit.time_s,
        orbit.semi_major_axis_m + size_m,
        orbit.latitude_rad + phase_rad,
        orbit.eccentricity + complex(ex, ey),
        orbit.inclination_rad + tilt_rad,
        orbit.raan_rad + node_rad,
        orbit.decay_rate_m_s,
    )


def effect_now(orbit: Orbit) -> np.ndarray:
    """Of a burn at the orbit's own time, with the shape (6, 3)."""
    return _gauss(orbit.semi_major_axis_m, orbit.eccentricity, orbit.inclination_rad, orbit.latitude_rad)


def effects_along(path: Path, times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The immediate effect of a burn at each time, and the mean argument of latitude there."""
    piece = np.maximum(np.searchsorted([orbit.time_s for orbit in path], times_s, "right") - 1, 0)
    rows = [(o.time_s, o.semi_major_axis_m, o.inclination_rad, o.latitude_rad, *o.rates()[1:]) for o in path]
    since_s, a, inclination, latitude, perigee_rate, latitude_rate = np.array(rows)[piece].T
    e, frozen = np.array([(orbit.eccentricity, orbit.frozen_eccentricity) for orbit in path])[piece].T
    latitude = latitude + latitude_rate * (times_s - since_s)
    e = frozen + (e - frozen) * np.exp(1j * perigee_rate * (times_s - since_s))
    return _gauss(a, e, inclination, latitude), latitude


def carried(effect: np.ndarray, times_s: np.ndarray, path: Path, arrival_s: float) -> np.ndarray:
    """Immediate effects as they stand at the arrival: a change of size or inclination changes every rate."""
    knots_s = np.array([*(orbit.time_s for orbit in path), arrival_s])

    def to_go(rates: np.ndarray, from_s: np.ndarray = times_s) -> np.ndarray:
        """The integral, up to the arrival, of something that is constant on each piece of the path."""
        so_far = np.concatenate([[0.0], np.cumsum(rates * np.diff(knots_s))])
        return so_far[-1] - np.interp(from_s, knots_s, so_far)

    a, e, inclination = np.array(
        [(o.semi_major_axis_m, abs(o.eccentricity), o.inclination_rad) for o in path]
    ).T
    steps = np.array([[0.0, _SIZE_STEP_M, 0.0], [0.0, 0.0, _TILT_STEP_RAD]])[:, :, None]
    node, perigee, anomaly = secular_rates_of_many(a + steps[0], e, inclination + steps[1])
    circling = np.array([orbit.eccentricity - orbit.frozen_eccentricity for orbit in path])
    circling = circling * np.exp(1j * to_go(perigee[0], knots_s[:-1]))

    def drift(rates: np.ndarray) -> np.ndarray:
        per_m = (rates[1] - rates[0]) / _SIZE_STEP_M
        per_rad = (rates[2] - rates[0]) / _TILT_STEP_RAD
        return to_go(per_m) * effect[SIZE] + to_go(per_rad) * effect[INCLINATION]

    later = effect.copy()
    turned = (effect[EX] + 1j * effect[EY]) * np.exp(1j * to_go(perigee[0])) + drift(1j * circling * perigee)
    later[EX] = turned.real
    later[EY] = turned.imag
    later[PHASE] += drift(perigee + anomaly)
    later[NODE] += drift(node)
    return later


def _gauss(
    a: float | np.ndarray,
    e: complex | np.ndarray,
    inclination: float | np.ndarray,
    latitude: float | np.ndarray,
) -> np.ndarray:
    """Gauss's variational equations (Battin 1999, section 10.5), in elements that are regular for a circle."""
    anomaly = np.exp(1j * latitude) * np.conj(e)  # e exp(iM)
    place = np.exp(1j * (latitude + 2 * anomaly.imag + 1.25 * (anomaly * anomaly).imag))
    anomaly, cos, sin = place * np.conj(e), place.real, place.imag  # now e exp(if)

    eta = np.sqrt(1 - np.abs(e) ** 2)
    p = a * eta**2
    r, sin_i = p / (1 + anomaly.real), np.maximum(np.sin(inclination), 1e-3)
    twist = r * sin * np.cos(inclination) / sin_i
    none = 0.0 * r
    effect = [
        (2 * a * a * anomaly.imag, 2 * a * a * p / r, none),
        (-p * anomaly.real / (1 + eta) - 2 * eta * r, (p + r) * anomaly.imag / (1 + eta), -twist),
        (p * sin, (p + r) * cos + r * e.real, twist * e.imag),
        (-p * cos, (p + r) * sin + r * e.imag, -twist * e.real),
        (none, none, r * cos),
        (none, none, r * sin / sin_i),
    ]
    return np.array(effect) / (math.sqrt(MU_EARTH_M3_S2) * np.sqrt(p))
