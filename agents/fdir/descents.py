"""The ground's watch on what should be coming down. Nothing on board measures a membrane or a released tether."""

from collections import deque
from dataclasses import dataclass, field

from agents.craft import Craft
from twin.astro.constants import DAY_S

_TETHER_CHECK_S = 5 * DAY_S
_LEAST_TETHER_SHARE = 0.3
_LEAST_SAIL_SHARE = 0.4
"""Of the expected fall. They leave room for the errors of a reported mass and of a measured rate of decay."""
_SAIL_FIXES = 8
"""A sound sail may fly edge-on for a spell, so all of these in a row must be slow."""
_CLEAR_LOSS_M = 3e3
_REVIEWS_S = (DAY_S, 60 * DAY_S)


def has_slow_tether(craft: Craft) -> bool:
    """Look once at each released object, some days after its release."""
    released = craft.memory.released
    if not released or craft.now_s < released[0].place.time_s + _TETHER_CHECK_S:
        return False
    id, mass_kg, place = released.pop(0)
    lost_m = craft.surveillance.height_lost_m(id)
    expected_m = craft.almanac.tethered_fall_m(place.r_gcrf, place.v_gcrf, mass_kg, place.time_s, craft.now_s)
    return lost_m is not None and expected_m > _CLEAR_LOSS_M / 3 and lost_m < _LEAST_TETHER_SHARE * expected_m


@dataclass
class SailWatch:
    """Sets the craft's measured rate of decay against what the sail that is out should give."""

    _shares: deque[float] = field(default_factory=lambda: deque(maxlen=_SAIL_FIXES))

    def review(self, craft: Craft) -> float:
        """Raise the alarm if it is due. Returns how long to wait for the next review."""
        sheet = craft.datasheet
        sail_m2 = sheet.sail_area_m2 * craft.telemetry.sail_out
        if not sail_m2 or (fix := craft.surveillance.own_fix()) is None:
            return _REVIEWS_S[1]
        ballistic_m2_kg = sheet.drag_coefficient * (sail_m2 + sheet.mean_area_m2) / craft.mass_kg
        expected_m_s = ballistic_m2_kg * craft.almanac.sink_rate_m_s(fix.r_gcrf, fix.v_gcrf, fix.time_s)
        if expected_m_s <= 0:
            return _REVIEWS_S[1]
        self._shares.append(-fix.decay_rate_m_s / expected_m_s)
        if len(self._shares) == _SAIL_FIXES and max(self._shares) < _LEAST_SAIL_SHARE:
            craft.fdir.report(craft, "sail_slow")
        return min(max(_CLEAR_LOSS_M / expected_m_s, _REVIEWS_S[0]), _REVIEWS_S[1])
