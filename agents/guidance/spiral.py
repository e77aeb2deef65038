"""Low-thrust guidance to a point on another near-circular orbit: size, shape, plane and phase at once.

The gaps between the mean elements, each scaled to a speed, obey Gauss's equations averaged around the orbit.
They are linear, with J2 turning gaps in size and inclination into drift of the node. For a time to go, the
thrust of least mean square that closes them all has a closed form. The shortest time whose thrust the engine
can give is flown for a part of its length, and the problem is then solved again.
"""

import math
from dataclasses import dataclass

import numpy as np

from agents.navigation.orbit import Orbit, wrapped
from subsystems.steering import Steering
from twin.constants import DAY_S, EARTH_RADIUS_M, J2
from twin.vectors import Vec

_TIMES_S = DAY_S * np.geomspace(0.3, 600.0, 200)
_STEP_SHARE = 0.3
_STEP_ORBITS = (2, 40)
_OVERDRIVE = 1.6
"""While there is far to go, ask for this much more, so that the engine runs as long as it can."""
_MARGIN = 0.88
"""Of the mean-square thrust that the engine can give. The rest covers the cut at full thrust."""


@dataclass(frozen=True)
class Gaps:
    """The craft's elements less the goal's, in m/s."""

    size: float
    shape: complex
    tilt: float
    node: float
    phase: float
    node_rate: float
    phase_rate: float
    motion_rad_s: float

    @property
    def ahead_m(self) -> float:
        return self.phase / self.motion_rad_s

    @property
    def impulse_m_s(self) -> float:
        """About what short burns would take to match all but the phase."""
        return math.hypot(self.size, abs(self.shape) / 2, self.tilt, self.node)


@dataclass(frozen=True)
class Course:
    steering: Steering
    step_s: float
    """How long to fly it for."""
    to_go_s: float


def gaps_between(own: Orbit, goal: Orbit, behind_m: float, oblate: bool) -> Gaps:
    """Both orbits are at the same instant."""
    a, motion_rad_s = goal.semi_major_axis_m, goal.mean_motion_rad_s
    speed, sin_i, cos_i = a * motion_rad_s, math.sin(goal.inclination_rad), math.cos(goal.inclination_rad)
    node_rad, node_rate, latitude_rate = wrapped(own.raan_rad - goal.raan_rad), 0.0, 0.0
    for orbit, sign in (own, 1), (goal, -1):
        node, _, latitude = orbit.rates() if oblate else (0.0, 0.0, orbit.mean_motion_rad_s)
        node_rate, latitude_rate = node_rate + sign * node, latitude_rate + sign * latitude
    swing = complex(math.cos(node_rad * cos_i), math.sin(node_rad * cos_i))
    return Gaps(
        size=speed * (own.semi_major_axis_m - a) / (2 * a),
        shape=speed * (own.eccentricity - goal.eccentricity / swing),
        tilt=speed * (own.inclination_rad - goal.inclination_rad),
        node=speed * sin_i * node_rad,
        phase=speed * wrapped(own.latitude_rad - goal.latitude_rad + cos_i * node_rad + behind_m / a),
        node_rate=speed * sin_i * node_rate,
        phase_rate=speed * (latitude_rate + cos_i * node_rate),
        motion_rad_s=motion_rad_s,
    )


def course(gaps: Gaps, own: Orbit, acceleration_m_s2: float, duty: float, oblate: bool) -> Course:
    """The steering for the next step. `duty` is the share of the time that the engine can run."""
    n, a, times_s = gaps.motion_rad_s, own.semi_major_axis_m, _TIMES_S
    sin_i, cos_i = math.sin(own.inclination_rad), math.cos(own.inclination_rad)
    drift = 1.5 * J2 * n * (EARTH_RADIUS_M / a) ** 2 * oblate
    node_by_size, node_by_tilt = 7 * drift * cos_i * sin_i, drift * sin_i**2
    phase_by_size, phase_by_tilt = -3 * n, -6 * drift * sin_i * cos_i

    # What is left of node and phase when steady thrust has closed the size and the tilt.
    node = gaps.node + times_s * (gaps.node_rate - (node_by_size * gaps.size + node_by_tilt * gaps.tilt) / 2)
    phase = gaps.phase + times_s * (
        gaps.phase_rate - (phase_by_size * gaps.size + phase_by_tilt * gaps.tilt) / 2
    )
    # Thrust that changes evenly with time closes those: a Gramian of two rows, and its multipliers.
    moment = times_s**3 / 12
    nn = moment * (node_by_size**2 + node_by_tilt**2 / 2) + times_s / 2
    np_ = moment * (node_by_size * phase_by_size + node_by_tilt * phase_by_tilt / 2)
    pp = moment * (phase_by_size**2 + phase_by_tilt**2 / 2)
    lap = math.tau * n * a
    phase -= lap * np.rint((phase - node * np_ / nn) / lap)
    determinant = nn * pp - np_**2
    for_node, for_phase = (np_ * phase - pp * node) / determinant, (np_ * node - nn * phase) / determinant

    steady = gaps.size**2 + 2 * gaps.tilt**2 + abs(gaps.shape) ** 2 / 2.5
    mean_square = (steady / times_s - for_node * node - for_phase * phase) / times_s
    within = mean_square <= (_MARGIN * acceleration_m_s2 * math.sin(math.pi / 2 * duty)) ** 2
    best = int(within.argmax()) if within.any() else len(times_s) - 1

    to_go_s, p, q = float(times_s[best]), float(for_node[best]), float(for_phase[best])
    step_s = own.period_s * min(
        max(round(_STEP_SHARE * to_go_s / own.period_s), _STEP_ORBITS[0]), _STEP_ORBITS[1]
    )
    lever_s, shape = (to_go_s - step_s) / 2, -gaps.shape / (2.5 * to_go_s)
    scale = (1 + (_OVERDRIVE - 1) * min(1.0, (to_go_s - times_s[0]) / DAY_S)) / acceleration_m_s2
    along = -gaps.size / to_go_s + lever_s * (node_by_size * p + phase_by_size * q)
    across = -2 * gaps.tilt / to_go_s + lever_s * (node_by_tilt * p + phase_by_tilt * q)
    steering = Steering(
        steady_lvlh=Vec(0.0, along, 0.0) * scale,
        by_cosine_lvlh=Vec(-shape.imag, 2 * shape.real, across) * scale,
        by_sine_lvlh=Vec(shape.real, 2 * shape.imag, p) * scale,
    )
    return Course(steering, step_s, to_go_s)
