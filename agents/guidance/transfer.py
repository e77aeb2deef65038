"""Transfers between nearby orbits: size, shape, plane and phase together, with J2 doing what it can.

The effect of the burns is linearised about a path, the cheapest burns are found, and the path that they
really give serves for the next pass. Over weeks, this finds drift orbits by itself: a small early burn that
lets J2 turn the plane is cheaper than turning it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agents.guidance import burn_effects
from agents.guidance.burn_effects import EX, EY, INCLINATION, NODE, PHASE, SIZE, Path
from agents.guidance.impulses import cheapest_impulses
from agents.navigation.orbit import Orbit, wrapped
from twin.geometry.vectors import Vec, norm, vec

Allowance = Callable[[Orbit], float]
"""The most that a weak engine gives in one revolution of an orbit, at that orbit's time, in m/s."""

_CHANCES_PER_ORBIT = 20
_STRETCHES = 12
_SURE_ORBITS, _USABLE = 2.5, 0.8
"""Over more orbits than this, a weak engine is counted on for this share of its arcs. The rest catch up."""
_MOST_PASSES = 4
_LAPPING_ORBITS = 150
"""In a transfer of more orbits than this, gaining or losing whole laps is considered even between similar orbits."""
_PATIENCE_PRICE, _LAST_MINUTE_PRICE, _LAST_MINUTE_ORBITS = 0.01, 0.03, 6.0
"""Late burns count a little dearer, so that of two equal plans the one that can still be mended wins."""


@dataclass(frozen=True)
class Burn:
    time_s: float
    latitude_rad: float
    """The mean argument of latitude. A burn keeps this place when earlier ones move its time."""
    delta_v_lvlh: Vec

    @property
    def size_m_s(self) -> float:
        return norm(self.delta_v_lvlh)


@dataclass(frozen=True)
class Goal:
    """Onto the target's orbit, some way behind it, with burns between two times."""

    target: Orbit
    behind_m: float
    start_s: float
    arrival_s: float
    allowance: Allowance | None = None


@dataclass(frozen=True)
class Transfer:
    burns: list[Burn]
    """With low thrust, a burn outside the first and last orbits represents arcs on several successive orbits."""
    path: list[Orbit]
    """The chaser's orbit now, and after each burn."""
    arrival_s: float
    miss: np.ndarray
    """What is left of the gap in each element at the arrival."""

    @property
    def delta_v_m_s(self) -> float:
        return sum(burn.size_m_s for burn in self.burns)

    @property
    def miss_m_s(self) -> float:
        """Roughly what it would take to mend the miss, starting now."""
        orbit = self.path[0]
        miss = self.miss
        to_go_s = self.arrival_s - self.path[0].time_s
        a = orbit.semi_major_axis_m
        lever = math.hypot(1.0, 3.5 * orbit.rates()[0] * to_go_s)
        node_rad = miss[NODE] * math.sin(orbit.inclination_rad) / lever
        apart = math.hypot(miss[SIZE] / (2 * a), miss[EX] / 2, miss[EY] / 2, miss[INCLINATION], node_rad)
        return a * (orbit.mean_motion_rad_s * apart + abs(miss[PHASE]) / (3 * to_go_s))


def plan_transfer(chaser: Orbit, goal: Goal, guess: Sequence[Burn] = ()) -> Transfer | None:
    """The cheapest transfer, or None if there is none in the time. A guess saves passes and keeps its laps."""
    plan = follow(chaser, guess, goal)
    for _ in range(_MOST_PASSES):
        burns = _improved(plan, goal)
        if burns is None:
            return None
        plan = follow(chaser, burns, goal)
        if plan.miss_m_s < 0.02 * plan.delta_v_m_s + 0.05:
            break
    return plan


def follow(chaser: Orbit, burns: Sequence[Burn], goal: Goal) -> Transfer:
    """Where these burns lead. Each is made at the pass of its latitude that is nearest to its time."""
    path = [chaser]
    timed = []
    for burn in burns:
        orbit = path[-1].at(min(max(burn.time_s, goal.start_s, path[-1].time_s), goal.arrival_s))
        time_s = orbit.time_s + wrapped(burn.latitude_rad - orbit.latitude_rad) / orbit.mean_motion_rad_s
        slack_s = orbit.period_s / _CHANCES_PER_ORBIT
        earliest_s = max(goal.start_s, path[-1].time_s)
        time_s += orbit.period_s * ((time_s < earliest_s - slack_s) - (time_s > goal.arrival_s + slack_s))
        orbit = path[-1].at(min(max(time_s, earliest_s), goal.arrival_s))
        path.append(burn_effects.changed(orbit, burn_effects.effect_now(orbit) @ np.array(burn.delta_v_lvlh)))
        timed.append(Burn(orbit.time_s, burn.latitude_rad, burn.delta_v_lvlh))
    miss = burn_effects.gap(path[-1].at(goal.arrival_s), goal.target.at(goal.arrival_s), goal.behind_m)
    return Transfer(timed, path, goal.arrival_s, miss)


def _improved(plan: Transfer, goal: Goal) -> list[Burn] | None:
    """The cheapest burns, with their effects linearised about a plan's path."""
    chaser = plan.path[0]
    times_s, orbits = _chances(goal, chaser.period_s)
    count = times_s.size
    to_go_s = goal.arrival_s - times_s.ravel()
    all_s = np.array([*times_s.ravel(), *(burn.time_s for burn in plan.burns)])
    effect, latitudes = burn_effects.effects_along(plan.path, all_s)
    effect = burn_effects.carried(
        effect, all_s, plan.path if plan.burns else _halfway(chaser, goal), goal.arrival_s
    )
    made = np.array([burn.delta_v_lvlh for burn in plan.burns]).reshape(-1, 3)
    change = plan.miss + np.einsum("eak,ka->e", effect[:, :, count:], made)
    effect = effect[:, :, :count]

    price = 1 + _PATIENCE_PRICE * (1 - to_go_s / to_go_s[0])
    price += _LAST_MINUTE_PRICE * np.exp(-to_go_s / (_LAST_MINUTE_ORBITS * chaser.period_s))
    capacity = None
    if goal.allowance:
        usable = np.where(orbits > _SURE_ORBITS, _USABLE, 1.0) * orbits
        capacity = usable * [goal.allowance(chaser.at(time_s)) for time_s in times_s[:, 0].tolist()]

    laps = [0]
    drift_rad = abs(chaser.mean_motion_rad_s - goal.target.mean_motion_rad_s) * to_go_s[0]
    lapping = drift_rad + abs(change[PHASE]) > 1.0 or to_go_s[0] > _LAPPING_ORBITS * chaser.period_s
    if not plan.burns and lapping:  # see where the phase falls if left free
        unphased = cheapest_impulses(np.delete(effect, PHASE, 0), np.delete(change, PHASE), price, capacity)
        if unphased is None:
            return None
        free_laps = (float(np.sum(effect[PHASE].T * unphased)) - change[PHASE]) / math.tau
        laps = [math.floor(free_laps), math.floor(free_laps) + 1]
    lap = math.tau * np.eye(6)[PHASE]
    solutions = (cheapest_impulses(effect, change + each * lap, price, capacity) for each in laps)
    options = [
        _burns(times_s.ravel(), latitudes, each, chaser.period_s) for each in solutions if each is not None
    ]
    return min(options, key=lambda burns: sum(burn.size_m_s for burn in burns), default=None)


def _chances(goal: Goal, period_s: float) -> tuple[np.ndarray, np.ndarray]:
    """Times to burn at, one row for each stretch of the transfer, and the length of each stretch in orbits.

    A row covers the revolution in the middle of its stretch. Stretches are single orbits at both ends, where
    timing counts, and double in length towards the middle.
    """
    orbits = (goal.arrival_s - goal.start_s) / period_s
    if orbits <= _STRETCHES:
        edges = np.linspace(0, orbits, math.ceil(orbits) + 1)
    else:
        ends = np.array([0, 1, 2, *2 ** np.arange(2, math.log2(2 * orbits / _STRETCHES))])
        inner = orbits - 2 * ends[-1]
        middle = np.linspace(0, inner, max(1, int(inner / orbits * _STRETCHES)) + 1)[1:-1]
        edges = np.concatenate([ends, ends[-1] + middle, orbits - ends[::-1]])
    lengths = np.diff(edges)
    around = (np.arange(_CHANCES_PER_ORBIT) + 0.5) / _CHANCES_PER_ORBIT - 0.5
    places = (edges[:-1] + lengths / 2)[:, None] + np.minimum(lengths, 1.0)[:, None] * around
    return goal.start_s + places * period_s, lengths


def _halfway(chaser: Orbit, goal: Goal) -> Path:
    """With no path yet, slopes are taken halfway between the orbits, which is exact to second order."""
    target = goal.target.at(chaser.time_s)
    middle = replace(
        chaser,
        semi_major_axis_m=(chaser.semi_major_axis_m + target.semi_major_axis_m) / 2,
        eccentricity=(chaser.eccentricity + target.eccentricity) / 2,
        inclination_rad=(chaser.inclination_rad + target.inclination_rad) / 2,
    )
    return [middle]


def _burns(times_s: np.ndarray, latitudes: np.ndarray, impulses: np.ndarray, period_s: float) -> list[Burn]:
    """Impulses at neighbouring times stand for one burn between them."""
    sizes = np.linalg.norm(impulses, axis=1)
    used = np.flatnonzero(sizes > 1e-9)
    breaks = np.flatnonzero(np.diff(times_s[used]) > 1.5 * period_s / _CHANCES_PER_ORBIT) + 1
    burns = []
    for group in np.split(used, breaks) if len(used) else []:
        shares = sizes[group] / sizes[group].sum()
        time_s = float(shares @ times_s[group])
        latitude_rad = float(shares @ latitudes[group])
        burns.append(Burn(time_s, latitude_rad, vec(impulses[group].sum(axis=0))))
    return burns
