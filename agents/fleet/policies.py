"""Policies by name. A policy is a function that gives a free chaser its next order, or None to have it wait."""

from collections.abc import Callable

import numpy as np

from agents.fleet.situation import Fragments, Order, Situation, angles_rad
from twin.astro.constants import DAY_S

Policy = Callable[[Situation], Order | None]

POLICIES: dict[str, Policy] = {}

_SHORTLIST = 24
_LOOKS = 10
_PATIENCE = 0.7
"""The weight given to a fragment's closer pass of a depot later on. It is below 1, as no chaser may be free then."""
_FARTHEST_RAD = np.radians(1.5)
"""A pass no closer than this is no reason to wait."""


def policy(function: Policy) -> Policy:
    """Make a function a policy that `fleet.policy` can name."""
    POLICIES[function.__name__] = function
    return function


@policy
def sectors(situation: Situation) -> Order | None:
    """Lucken et al.: the fragment of the chaser's own sector that is nearest its depot, and then a lower band."""
    home = situation.chaser.home
    for band in range(situation.bands):
        fragments = situation.fragments(band)
        own = fragments[fragments.sector == home]
        apart_rad = angles_rad(own.orbits, situation.depots[[home]])[:, 0]
        if len(own) and (order := situation.round_trips(own, home).best(apart_rad)):
            return order
    return None


@policy
def fleet_wide(situation: Situation) -> Order | None:
    """Any fragment, to any depot: the quickest trip, but leaving those whose planes have yet to pass a depot's."""
    for band in range(situation.bands):
        if len(near := _nearest(situation, band)):
            trips = situation.round_trips(near)
            if order := trips.best(trips.days - _PATIENCE * _days_at_closest(situation, near)):
                return order
    return None


@policy
def ledger(situation: Situation) -> Order | None:
    """Of the fragments nearest in plane, in any band: the one that averts the most for each day of its trip."""
    best: tuple[float, Order | None] = 0.0, None
    for band in range(situation.bands):
        if len(near := _nearest(situation, band)):
            trips = situation.round_trips(near)
            rates = situation.fragments_averted(near) / trips.days
            if (order := trips.best(-rates)) and (rate := float(rates[trips.possible].max())) >= best[0]:
                best = rate, order
    return best[1]


def _nearest(situation: Situation, band: int) -> Fragments:
    """In plane, the nearest first."""
    fragments = situation.fragments(band)
    apart = situation.degrees_away(fragments)
    most = np.partition(apart, _SHORTLIST)[_SHORTLIST] if len(apart) > _SHORTLIST else np.inf
    rows = np.flatnonzero(apart <= most)
    return fragments[rows[np.argsort(apart[rows], kind="stable")[:_SHORTLIST]]]


def _days_at_closest(situation: Situation, fragments: Fragments) -> np.ndarray:
    """The round trip that turning the plane alone would take at each fragment's closest pass of any depot."""
    chaser = situation.chaser
    closest_rad = np.full(len(fragments), _FARTHEST_RAD)
    days = np.linspace(0.0, chaser.days_left, _LOOKS + 1)[1:, None]
    there = situation.later(fragments.orbits, days)
    depots = situation.later(situation.depots, days)
    cosines = there.normal @ depots.normal[:, situation.has_room].transpose(0, 2, 1)
    closest_rad = np.minimum(closest_rad, np.arccos(cosines.max(axis=(0, 2), initial=-1.0).clip(max=1.0)))
    return 2 * closest_rad * situation.speed_m_s / situation.turning_m_s2(fragments.mass_kg) / DAY_S
