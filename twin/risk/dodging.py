"""The cheapest burns that bring an encounter's probability below a limit. States are in GCRF.

A burn moves the primary in the encounter plane in proportion to its size. So for each time of burning, the least burn
that reaches the limit's contour is found there. The few best are then sized on the encounter's own method.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from twin.astro.coasting import coasted
from twin.astro.constants import MU_EARTH_M3_S2
from twin.core.arrays import Floats
from twin.risk.encounter import Encounter, Path, orbit_axes
from twin.risk.plane import Plane
from twin.risk.probability import Probability

LEAST_LEAD_S = 600.0
_NUDGE_M_S = 0.01
_TIMES_AN_ORBIT, _MOST_TIMES, _DIRECTIONS = 24, 600, 720
_LARGEST_M_S = 100.0


class Burn(NamedTuple):
    instant_s: float
    delta_v_m_s: Floats
    """Radial, along the track and across it."""

    @property
    def size_m_s(self) -> float:
        return float(np.linalg.norm(self.delta_v_m_s))


class Dodge(NamedTuple):
    burn: Burn
    encounter: Encounter
    """As it is after the burn."""
    probability: Probability


def coast_from(state: Floats, instant_s: float) -> Path:
    return lambda instants_s: coasted(state[None], np.array([instant_s]), instants_s - instant_s)


def after_burn(path: Path, burn: Burn) -> Path:
    """The burn's effect is flown in mean elements and added to the path, which so keeps its own drag."""
    before = path(np.array([burn.instant_s]))

    def burnt(instants_s: Floats) -> Floats:
        spans_s = instants_s - burn.instant_s
        offsets = _offsets(before, np.array([burn.instant_s]), burn.delta_v_m_s, spans_s)
        states = path(instants_s)
        return states + (offsets @ orbit_axes(states)).reshape(-1, 6) * (spans_s > 0)[:, None]

    return burnt


def moved(encounter: Encounter, path: Path, burn: Burn) -> Encounter:
    """The same encounter, after its primary has burnt."""
    at_s = np.array([encounter.instant_s])
    return encounter.with_primary(encounter.states[0] + (after_burn(path, burn)(at_s) - path(at_s))[0])


def dodges(
    encounter: Encounter,
    path: Path,
    earliest_s: float,
    limit: float,
    judge: Callable[[Encounter], Probability],
) -> Iterator[Dodge]:
    """The cheapest first, and then the best of each other half orbit, forwards and backwards."""
    now = judge(encounter)
    period_s = math.tau * math.sqrt(np.linalg.norm(encounter.states[0, :3]) ** 3 / MU_EARTH_M3_S2)
    lead_s = encounter.instant_s - earliest_s
    count = min(math.ceil(lead_s / period_s * _TIMES_AN_ORBIT) + 2, _MOST_TIMES)
    instants_s = np.linspace(earliest_s, encounter.instant_s - LEAST_LEAD_S, count)
    states = path(instants_s)
    effects = np.stack(
        [
            _offsets(states, instants_s, nudge, encounter.instant_s - instants_s)[:, 0]
            for nudge in _NUDGE_M_S * np.eye(3)
        ],
        axis=-1,
    )
    in_plane = now.plane.axes @ orbit_axes(encounter.states[0]).T @ effects / _NUDGE_M_S
    flat_limit = limit * float(now.plane.probability(encounter.radius_m)) / now.value
    burns = (now.plane.miss_m - _contour_m(now.plane, encounter.radius_m, flat_limit)) @ np.linalg.pinv(
        in_plane
    ).mT
    groups = ((instants_s - earliest_s) // (period_s / 2))[:, None] * 2 + (burns[..., 1] > 0)
    order = np.linalg.norm(burns, axis=2).argsort(axis=None)
    for place in order[np.sort(np.unique(groups.ravel()[order], return_index=True)[1])]:
        burn = Burn(float(instants_s[place // _DIRECTIONS]), burns.reshape(-1, 3)[place])
        if dodge := _sized(burn, lambda each: moved(encounter, path, each), limit, judge):
            yield dodge


def _offsets(states: Floats, instants_s: Floats, delta_v_m_s: Floats, spans_s: Floats) -> Floats:
    """Of position and velocity after a burn, in the axes of the orbit without it. The shape is (n, 2, 3)."""
    kicked = states + np.pad(delta_v_m_s @ orbit_axes(states), ((0, 0), (3, 0)))
    plain = coasted(states, instants_s, spans_s)
    return (coasted(kicked, instants_s, spans_s) - plain).reshape(-1, 2, 3) @ orbit_axes(plain).mT


def _contour_m(plane: Plane, radius_m: float, limit: float) -> Floats:
    """The misses, all around, at which the 2-D probability is the limit."""
    angles = np.linspace(0, math.tau, _DIRECTIONS, endpoint=False)
    rays_m = np.column_stack([np.cos(angles), np.sin(angles)]) * np.hypot(plane.sigmas_m, radius_m)
    inside, outside = np.zeros((_DIRECTIONS, 1)), np.full((_DIRECTIONS, 1), 40.0)
    for _ in range(16):
        middle = (inside + outside) / 2
        likely = plane._replace(miss_m=rays_m * middle).probability(radius_m)[:, None] > limit
        inside, outside = np.where(likely, middle, inside), np.where(likely, outside, middle)
    return rays_m * outside


def _sized(
    burn: Burn, after: Callable[[Burn], Encounter], limit: float, judge: Callable[[Encounter], Probability]
) -> Dodge | None:
    """Scaled until it just suffices, to 1 %."""

    def tried(share: float) -> Dodge:
        scaled = burn._replace(delta_v_m_s=burn.delta_v_m_s * share)
        return Dodge(scaled, encounter := after(scaled), judge(encounter))

    short, enough = 0.0, 1.002
    while (best := tried(enough)).probability.value > limit:
        short, enough = enough, enough * (1.05 if enough < 1.01 else 1.6)
        if not 0 < burn.size_m_s * enough < _LARGEST_M_S:
            return None
    middle = 0.99 * enough
    while enough - short > 0.011 * enough:
        if (dodge := tried(middle)).probability.value > limit:
            short = middle
        else:
            enough, best = middle, dodge
        middle = (short + enough) / 2
    return best
