"""Low-thrust guidance to a point on another near-circular orbit: size, shape, plane and phase at once.

The gaps between the mean elements, each scaled to a speed, obey Gauss's equations averaged around the orbit.
They are linear, with J2 turning gaps in size and inclination into drift of the node. For a time to go, the
thrust of least mean square that closes them all has a closed form. The shortest time whose thrust the engine
can give is flown for a part of its length, and the problem is then solved again.
"""

import math
from typing import NamedTuple

from agents.navigation.orbit import Orbit, wrapped
from subsystems.interface.steering import Steering
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, J2
from twin.core.jit import compiled, kernel
from twin.geometry.vectors import Vec

_SHORTEST_S = 0.3 * DAY_S
_LONGEST_S = 600 * DAY_S
_GROWTH = 1.03
_STEP_SHARE = 0.4
_STEP_ORBITS = (2, 40)
_OVERDRIVE = 1.6
"""While there is far to go, ask for this much more, so that the engine runs as long as it can."""
_MARGIN = 0.88
"""Of the mean-square thrust that the engine can give. The rest covers the cut at full thrust."""


class Gaps(NamedTuple):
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


class Levers(NamedTuple):
    """The rates of the gaps in node and phase, for each m/s of those in size and tilt."""

    node_size: float
    node_tilt: float
    phase_size: float
    phase_tilt: float


class Course(NamedTuple):
    steering: Steering
    step_s: float
    """How long to fly it for."""
    to_go_s: float


def gaps_between(own: Orbit, goal: Orbit, behind_m: float, oblate: bool) -> Gaps:
    """Both orbits are at the same instant."""
    a = goal.semi_major_axis_m
    motion_rad_s = goal.mean_motion_rad_s
    speed = a * motion_rad_s
    sin_i = math.sin(goal.inclination_rad)
    cos_i = math.cos(goal.inclination_rad)
    node_rad = wrapped(own.raan_rad - goal.raan_rad)
    node_rate = 0.0
    latitude_rate = 0.0
    for orbit, sign in (own, 1), (goal, -1):
        node, _, latitude = orbit.rates() if oblate else (0.0, 0.0, orbit.mean_motion_rad_s)
        node_rate = node_rate + sign * node
        latitude_rate = latitude_rate + sign * latitude
    swing = complex(math.cos(node_rad * cos_i), math.sin(node_rad * cos_i))
    return Gaps(
        size=speed * (own.semi_major_axis_m - a) / (2 * a),
        shape=speed * (own.eccentricity - goal.eccentricity / swing),
        tilt=speed * (own.inclination_rad - goal.inclination_rad),
        node=speed * sin_i * node_rad,
        phase=speed * wrapped(own.latitude_rad - goal.latitude_rad + cos_i * node_rad + behind_m / a),
        node_rate=speed * sin_i * float(node_rate),
        phase_rate=speed * float(latitude_rate + cos_i * node_rate),
        motion_rad_s=motion_rad_s,
    )


def course(gaps: Gaps, own: Orbit, acceleration_m_s2: float, duty: float, oblate: bool) -> Course:
    """The steering for the next step. `duty` is the share of the time that the engine can run."""
    n = gaps.motion_rad_s
    a = own.semi_major_axis_m
    period_s = own.period_s
    sin_i = math.sin(own.inclination_rad)
    cos_i = math.cos(own.inclination_rad)
    drift = 1.5 * J2 * n * (EARTH_RADIUS_M / a) ** 2 * oblate
    by = Levers(7 * drift * cos_i * sin_i, drift * sin_i**2, -3 * n, -6 * drift * sin_i * cos_i)
    root_mean_square = _MARGIN * acceleration_m_s2 * math.sin(math.pi / 2 * duty)
    to_go_s, for_node, for_phase = _soonest(gaps, by, math.tau * n * a, root_mean_square)

    step_s = period_s * min(max(round(_STEP_SHARE * to_go_s / period_s), _STEP_ORBITS[0]), _STEP_ORBITS[1])
    early_s = (to_go_s - step_s) / 2
    shape = -gaps.shape / (2.5 * to_go_s)
    along = -gaps.size / to_go_s + early_s * (by.node_size * for_node + by.phase_size * for_phase)
    across = -2 * gaps.tilt / to_go_s + early_s * (by.node_tilt * for_node + by.phase_tilt * for_phase)
    scale = (1 + (_OVERDRIVE - 1) * min(1.0, (to_go_s - _SHORTEST_S) / DAY_S)) / acceleration_m_s2
    steering = Steering(
        steady_lvlh=Vec(0.0, along, 0.0) * scale,
        by_cosine_lvlh=Vec(-shape.imag, 2 * shape.real, across) * scale,
        by_sine_lvlh=Vec(shape.real, 2 * shape.imag, for_node) * scale,
    )
    return Course(steering, step_s, to_go_s)


@kernel
def _soonest(
    gaps: Gaps, by: Levers, lap_m_s: float, root_mean_square_m_s2: float
) -> tuple[float, float, float]:
    """The shortest time to go within this RMS thrust, and the Lagrange multipliers of the node and the phase."""
    steady = gaps.size**2 + 2 * gaps.tilt**2 + abs(gaps.shape) ** 2 / 2.5
    time_s = _SHORTEST_S
    while True:
        for_node, for_phase, effort = _closing(gaps, by, lap_m_s, time_s)
        if steady / time_s + effort <= root_mean_square_m_s2**2 * time_s or time_s > _LONGEST_S:
            return time_s, for_node, for_phase
        time_s *= _GROWTH


@compiled
def _closing(gaps: Gaps, by: Levers, lap_m_s: float, time_s: float) -> tuple[float, float, float]:
    """Steady thrust closes size and tilt. What it leaves of node and phase is closed by thrust that changes evenly
    with time, through a Gramian of two rows. The phase may be closed on whichever lap is cheapest."""
    node = gaps.node + time_s * (gaps.node_rate - (by.node_size * gaps.size + by.node_tilt * gaps.tilt) / 2)
    phase = gaps.phase + time_s * (
        gaps.phase_rate - (by.phase_size * gaps.size + by.phase_tilt * gaps.tilt) / 2
    )
    moment = time_s**3 / 12
    of_node = moment * (by.node_size**2 + by.node_tilt**2 / 2) + time_s / 2
    shared = moment * (by.node_size * by.phase_size + by.node_tilt * by.phase_tilt / 2)
    of_phase = moment * (by.phase_size**2 + by.phase_tilt**2 / 2)
    phase -= lap_m_s * math.floor((phase - node * shared / of_node) / lap_m_s + 0.5)
    determinant = of_node * of_phase - shared**2
    for_node = (shared * phase - of_phase * node) / determinant
    for_phase = (shared * node - of_node * phase) / determinant
    return for_node, for_phase, -for_node * node - for_phase * phase
