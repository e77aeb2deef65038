"""Transfers between nearby orbits: size, shape, plane and phase together, with J2 doing what it can.

The gap between the two orbits at arrival comes from their full drift. Only the effect of the burns is
linearised, so a plan is made again after each burn.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from agents.guidance.impulses import cheapest_impulses
from agents.navigation.orbit import Orbit, wrapped
from twin.constants import DAY_S, MU_EARTH_M3_S2
from twin.vectors import Vec, norm, vec

_CHANCES_PER_ORBIT = 20
_PATIENCE_PRICE = 0.02
"""A burn at the very end counts this much dearer, so that of two equal plans the one that can still be mended wins."""
_DAY_PRICE_M_S = 0.3
SIZE, PHASE, EX, EY, INCLINATION, NODE = range(6)


@dataclass(frozen=True)
class Burn:
    time_s: float
    delta_v_lvlh: Vec

    @property
    def size_m_s(self) -> float:
        return norm(self.delta_v_lvlh)


@dataclass(frozen=True)
class Transfer:
    burns: list[Burn]
    arrival_s: float

    @property
    def delta_v_m_s(self) -> float:
        return sum(burn.size_m_s for burn in self.burns)


def plan_transfer(
    chaser: Orbit, target: Orbit, behind_m: float, start_s: float, arrivals_s: Iterable[float]
) -> Transfer | None:
    """The best way onto the target's orbit, some way behind it, weighing propellant against the arrival time."""
    plans = [
        plan for arrival_s in arrivals_s for plan in _plans(chaser, target, behind_m, start_s, arrival_s)
    ]
    return min(
        plans, key=lambda plan: plan.delta_v_m_s + _DAY_PRICE_M_S * plan.arrival_s / DAY_S, default=None
    )


def _plans(chaser: Orbit, target: Orbit, behind_m: float, start_s: float, arrival_s: float) -> list[Transfer]:
    """One plan for each number of laps worth trying."""
    count = max(2, round((arrival_s - start_s) / chaser.period_s * _CHANCES_PER_ORBIT))
    times_s = np.linspace(start_s, arrival_s, count)
    price = 1 + _PATIENCE_PRICE * np.linspace(0, 1, count)
    effect = _drift(chaser, target, arrival_s - times_s, _gauss(chaser, times_s))
    gap = _gap(chaser.at(arrival_s), target.at(arrival_s), behind_m)

    laps = [0]
    drift_rad = abs(chaser.mean_motion_rad_s - target.mean_motion_rad_s) * (arrival_s - start_s)
    if (
        drift_rad + abs(gap[PHASE]) > 1.0
    ):  # another lap may be cheaper: see where the phase falls if left free
        unphased = cheapest_impulses(np.delete(effect, PHASE, 0), np.delete(gap, PHASE), price)
        if unphased is None:
            return []
        free_laps = (float(np.sum(effect[PHASE].T * unphased)) - gap[PHASE]) / math.tau
        laps = [math.floor(free_laps), math.floor(free_laps) + 1]
    solutions = (cheapest_impulses(effect, gap + math.tau * lap * np.eye(6)[PHASE], price) for lap in laps)
    return [Transfer(_burns(times_s, impulses), arrival_s) for impulses in solutions if impulses is not None]


def _gap(chaser: Orbit, target: Orbit, behind_m: float) -> np.ndarray:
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


def _gauss(orbit: Orbit, times_s: np.ndarray) -> np.ndarray:
    """The change in each element for 1 m/s radially, along and across the track (Battin 1999, section 10.5)."""
    _, perigee_rate, latitude_rate = orbit.rates()
    dt, frozen, a = times_s - orbit.time_s, orbit.frozen_eccentricity, orbit.semi_major_axis_m
    e = frozen + (orbit.eccentricity - frozen) * np.exp(1j * perigee_rate * dt)
    mean_latitude = orbit.latitude_rad + latitude_rate * dt
    anomaly = np.exp(1j * mean_latitude) * e.conj()  # e exp(iM)
    place = np.exp(1j * (mean_latitude + 2 * anomaly.imag + 1.25 * (anomaly * anomaly).imag))
    anomaly, cos, sin = place * e.conj(), place.real, place.imag  # now e exp(if)

    eta = math.sqrt(1 - abs(orbit.eccentricity) ** 2)
    p = a * eta**2
    r, sin_i = p / (1 + anomaly.real), max(math.sin(orbit.inclination_rad), 1e-3)
    twist = r * sin * math.cos(orbit.inclination_rad) / sin_i
    effect = np.zeros((6, 3, len(times_s)))
    effect[SIZE, :2] = 2 * a * a * anomaly.imag, 2 * a * a * p / r
    effect[PHASE] = -p * anomaly.real / (1 + eta) - 2 * eta * r, (p + r) * anomaly.imag / (1 + eta), -twist
    effect[EX] = p * sin, (p + r) * cos + r * e.real, twist * e.imag
    effect[EY] = -p * cos, (p + r) * sin + r * e.imag, -twist * e.real
    effect[INCLINATION, 2] = r * cos
    effect[NODE, 2] = r * sin / sin_i
    return effect / math.sqrt(MU_EARTH_M3_S2 * p)


def _drift(chaser: Orbit, target: Orbit, to_go_s: np.ndarray, effect: np.ndarray) -> np.ndarray:
    """Carry each change to the arrival. Slopes are taken halfway between the orbits, which is exact to second order."""
    middle = replace(
        chaser,
        semi_major_axis_m=(chaser.semi_major_axis_m + target.semi_major_axis_m) / 2,
        inclination_rad=(chaser.inclination_rad + target.inclination_rad) / 2,
    )
    rates = np.array(middle.rates())
    by_size = (
        np.array(replace(middle, semi_major_axis_m=middle.semi_major_axis_m + 10).rates()) - rates
    ) / 10
    by_tilt = (
        np.array(replace(middle, inclination_rad=middle.inclination_rad + 1e-5).rates()) - rates
    ) / 1e-5
    node, perigee, latitude = (
        (per_m * effect[SIZE] + per_rad * effect[INCLINATION]) * to_go_s
        for per_m, per_rad in zip(by_size, by_tilt, strict=True)
    )
    circling = (chaser.eccentricity + target.eccentricity) / 2 - chaser.frozen_eccentricity
    circling *= np.exp(1j * rates[1] * to_go_s[0])
    eccentricity = (effect[EX] + 1j * effect[EY]) * np.exp(1j * rates[1] * to_go_s) + 1j * circling * perigee
    effect[EX], effect[EY] = eccentricity.real, eccentricity.imag
    effect[PHASE] += latitude
    effect[NODE] += node
    return effect


def _burns(times_s: np.ndarray, impulses: np.ndarray) -> list[Burn]:
    """Impulses at neighbouring times stand for one burn between them."""
    sizes = np.linalg.norm(impulses, axis=1)
    used = np.flatnonzero(sizes > 1e-9)
    groups = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1) if len(used) else []
    return [
        Burn(float(np.average(times_s[g], weights=sizes[g])), vec(impulses[g].sum(axis=0))) for g in groups
    ]
