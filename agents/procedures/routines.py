"""Short procedures that several phases share: settling, charging, winding in, finding the orbit."""

import math

import numpy as np

from agents.aborts import LOW_POWER, WEAK_ATTITUDE_CONTROL, PhaseFailed
from agents.craft import Craft, Steps
from agents.navigation.orbit import Orbit, average_orbit
from agents.procedures.agility import calm_rad_s, damping_s, slew_s
from agents.procedures.firing import FIX_SPAN_S
from agents.procedures.pointing import facing_sun, rate_damping
from subsystems.interface.bus import Process
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING, HOLDING
from twin.astro.constants import DAY_S, HOUR_S

_SETTLED_RAD = math.radians(1.0)
_REEL_CHECK_S = 60.0
RECOIL_M_S = 0.1
"""A generous estimate of the ΔV from firing or braking the net, which the thrusters' accounts do not include."""
_NET_FLIGHT_S, _BRAKING_S = 120.0, 20.0
_MOST_STALLS = 2
_LINE_M_S = 0.02
"""What the line may do to the relative motion between two checks."""
_SETTLING_TIMEOUT_S = 900.0
_DETUMBLE_TIMEOUT_S = 2 * DAY_S


def damp_rates(craft: Craft, rate_rad_s: float, timeout_s: float) -> Steps:
    craft.point(rate_damping())
    calm = yield from craft.fly(Fidelity.SIX_DOF, timeout_s, Below("rate_rad_s", rate_rad_s, for_s=10.0))
    if not calm:
        rate_deg_s = math.degrees(craft.telemetry.rate_rad_s)
        raise PhaseFailed(
            f"still tumbling at {rate_deg_s:.1f} °/s at the time-out",
            cause="still tumbling at the time-out",
            remedy="raise craft.adcs.torquers_a_m2, or the phase's time-out",
        )


def calm_down(
    craft: Craft, rate_deg_s: float | None, timeout_h: float | None, least_timeout_s: float
) -> Steps:
    """Damp the tumble. A rate or a time-out that is not given follows from the wheels and the torquers."""
    rate_rad_s = math.radians(rate_deg_s) if rate_deg_s else calm_rad_s(craft)
    timeout_s = timeout_h * HOUR_S if timeout_h else max(least_timeout_s, damping_s(craft))
    yield from damp_rates(craft, rate_rad_s, timeout_s)


def settle(craft: Craft, at_most_s: float = _SETTLING_TIMEOUT_S) -> Process[bool]:
    """Wait for the commanded attitude."""
    return bool(
        (
            yield from craft.fly(
                Fidelity.SIX_DOF, at_most_s, Below("pointing_error_rad", _SETTLED_RAD, for_s=5.0)
            )
        )
    )


def pointing_remedy(craft: Craft) -> str:
    """For an attitude that was not reached. With loads shed, the wheels may not even have had power."""
    return LOW_POWER if craft.telemetry.shed_level else WEAK_ATTITUDE_CONTROL


def acquire_sun(craft: Craft) -> Steps:
    craft.point(facing_sun(craft.datasheet))
    if not (yield from settle(craft, 2 * craft.period_s + slew_s(craft) + damping_s(craft))):
        raise PhaseFailed("cannot turn the panels to the Sun", remedy=pointing_remedy(craft))


def recharge(craft: Craft, charge: float, at_most_s: float) -> Process[bool]:
    if craft.telemetry.charge >= charge:
        return True
    craft.log("recharge", f"Charging from {craft.telemetry.charge:.0%} to {charge:.0%}")
    craft.point(facing_sun(craft.datasheet))
    return bool((yield from craft.fly(Fidelity.COWELL, at_most_s, Above("charge", charge))))


def coast(craft: Craft, until_s: float, fidelity: Fidelity = Fidelity.COWELL) -> Steps:
    """Wait with the panels to the Sun."""
    craft.point(facing_sun(craft.datasheet))
    yield from craft.fly(fidelity, until_s - craft.now_s)


def determine_orbit(craft: Craft) -> Process[Orbit]:
    """Average some minutes of GNSS fixes. One alone leaves the period uncertain by 0.5 km an orbit."""
    craft.point(facing_sun(craft.datasheet))
    fixes = (yield from craft.fly(Fidelity.COWELL, FIX_SPAN_S, logging=True)).sightings
    if not len(fixes) or not np.isfinite(fixes["r_gcrf"]).all():
        raise PhaseFailed("the orbit is not known")
    fixes = fixes[:: max(1, len(fixes) // 30)]
    return average_orbit(craft.almanac.epoch_s, fixes["time_s"], fixes["r_gcrf"], fixes["v_gcrf"])


def regain_attitude(craft: Craft) -> Steps:
    """From any state to the panels on the Sun. Full wheels are emptied into the body, for the torquers to damp."""
    craft.point(rate_damping())
    yield from craft.fly(Fidelity.SIX_DOF, 2.0)
    if craft.is_tumbling or craft.telemetry.wheel_load > 0.7:
        yield from craft.fly(Fidelity.SIX_DOF, 200.0)
        yield from calm_down(craft, None, None, _DETUMBLE_TIMEOUT_S)
    yield from acquire_sun(craft)


def land_net(craft: Craft, just_fired: bool = False) -> Steps:
    """Wait until a net in flight has closed or missed, and the brake has stopped it."""
    if just_fired or craft.telemetry.net_stage == FLYING:
        yield from craft.fly(Fidelity.SIX_DOF, _NET_FLIGHT_S, Above("net_stage", CLOSED))
        if relative := craft.memory.relative:
            relative.doubt_velocity(RECOIL_M_S)
        yield from craft.fly(Fidelity.SIX_DOF, _BRAKING_S)


def wind_in(craft: Craft, at_most_s: float = 3600.0) -> Steps:
    """Bring the net back, if it is out. If the line stops coming in or the time runs out, cut it."""
    yield from craft.fly(Fidelity.SIX_DOF, 0.2)
    if craft.telemetry.net_stage not in (FLYING, CLOSED, EMPTY):
        return
    craft.bus.start_reel()
    give_up_s = craft.now_s + at_most_s
    shortest_m = math.inf
    stalls = 0
    while stalls < _MOST_STALLS and craft.now_s < give_up_s:
        if relative := craft.memory.relative:
            relative.doubt_velocity(_LINE_M_S)
        if (yield from craft.fly(Fidelity.SIX_DOF, _REEL_CHECK_S, Above("net_stage", HOLDING))):
            return
        own = craft.telemetry
        stalls = 0 if own.line_out_m < shortest_m or not own.line_out_m else stalls + 1
        shortest_m = math.inf if own.net_stage == FLYING else own.line_out_m
    craft.bus.cut_line()
    yield from craft.fly(Fidelity.SIX_DOF, 0.2)
    craft.fdir.report(craft, "reel")
