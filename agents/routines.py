"""Short procedures that several phases share: settling, charging, burning, finding the orbit."""

import math

import numpy as np

from agents.attitudes import facing_sun, rate_damping, thrusting_along, wheel_torque
from agents.craft import Craft, PhaseFailed, Steps
from agents.navigation.orbit import Orbit, average_orbit
from subsystems.bus import Process
from subsystems.segment import Above, Below, Gear
from subsystems.telemetry import ADCS_SHED
from twin.vectors import X_AXIS, Y_AXIS, Z_AXIS, Mat, Vec, norm, unit, vec

SLEW_LEAD_S = 150.0
"""Time enough to turn right round and settle before a burn."""
LARGEST_BURN_M_S = 20.0
"""The wheels hold the roll during a burn, and a longer one could fill them."""
LARGEST_TRANSLATION_M_S = 0.25
_SETTLED_RAD = math.radians(1.0)
_SETTLING_TIMEOUT_S = 900.0
_FIX_SPAN_S = 600.0


def damp_rates(craft: Craft, rate_rad_s: float, timeout_s: float) -> Steps:
    craft.point(rate_damping())
    calm = yield from craft.fly(Gear.RIGID, timeout_s, Below("rate_rad_s", rate_rad_s, for_s=10.0))
    if not calm:
        rate_deg_s = math.degrees(craft.telemetry.rate_rad_s)
        raise PhaseFailed(f"still tumbling at {rate_deg_s:.1f} °/s at the time-out")


def settle(craft: Craft, at_most_s: float = _SETTLING_TIMEOUT_S) -> Process[bool]:
    """Wait for the commanded attitude."""
    return bool(
        (yield from craft.fly(Gear.RIGID, at_most_s, Below("pointing_error_rad", _SETTLED_RAD, for_s=5.0)))
    )


def acquire_sun(craft: Craft) -> Steps:
    craft.point(facing_sun(craft.datasheet))
    if not (yield from settle(craft, 2 * craft.period_s)):
        raise PhaseFailed("cannot turn the panels to the Sun")


def recharge(craft: Craft, charge: float, at_most_s: float) -> Process[bool]:
    if craft.telemetry.charge >= charge:
        return True
    craft.log("recharge", f"Charging from {craft.telemetry.charge:.0%} to {charge:.0%}")
    craft.point(facing_sun(craft.datasheet))
    return bool((yield from craft.fly(Gear.ORBIT, at_most_s, Above("charge", charge))))


def coast(craft: Craft, until_s: float, gear: Gear = Gear.ORBIT) -> Steps:
    """Wait with the panels to the Sun."""
    craft.point(facing_sun(craft.datasheet))
    yield from craft.fly(gear, until_s - craft.now_s)


def determine_orbit(craft: Craft) -> Process[Orbit]:
    """Average some minutes of GNSS fixes. One alone leaves the period uncertain by 0.5 km an orbit."""
    craft.point(facing_sun(craft.datasheet))
    fixes = (yield from craft.fly(Gear.ORBIT, _FIX_SPAN_S, logging=True)).sightings
    fixes = fixes[:: max(1, len(fixes) // 30)]
    return average_orbit(craft.almanac.epoch_s, fixes["time_s"], fixes["r_gcrf"], fixes["v_gcrf"])


def needs_main_thrusters(craft: Craft, delta_v_m_s: float) -> bool:
    return delta_v_m_s > LARGEST_TRANSLATION_M_S or not craft.datasheet.translation_thrust_n


def burn(craft: Craft, delta_v_gcrf: Vec, at_s: float, purpose: str, on_main: bool | None = None) -> Steps:
    """Gain a velocity around a time. A large burn turns the craft first; a small one keeps its attitude."""
    sheet, size_m_s = craft.datasheet, norm(delta_v_gcrf)
    if size_m_s < sheet.smallest_burn_m_s:
        return
    if size_m_s > craft.delta_v_left_m_s:
        raise PhaseFailed(f"out of propellant for a burn of {size_m_s:.2f} m/s")
    on_main = needs_main_thrusters(craft, size_m_s) if on_main is None else on_main
    duration_s = (
        size_m_s * craft.mass_kg / (0.8 * sheet.main_thrust_n if on_main else sheet.translation_thrust_n)
    )
    yield from craft.fly(Gear.ORBIT, at_s - SLEW_LEAD_S - craft.now_s)
    if on_main:
        craft.point(thrusting_along(sheet, unit(delta_v_gcrf)))
        if not (yield from settle(craft, SLEW_LEAD_S + craft.period_s)):
            raise PhaseFailed("cannot point the thrusters")
    yield from craft.fly(Gear.RIGID, at_s - duration_s / 2 - craft.now_s)

    booked = craft.telemetry.booked_delta_v_gcrf
    craft.bus.switch_latch(True)
    craft.bus.start_burn(delta_v_gcrf, on_main)
    yield from craft.fly(Gear.RIGID, 3 * duration_s + 30, Below("burning", 0), Above("shed_level", ADCS_SHED))
    craft.bus.switch_latch(False)
    gained_m_s = norm(craft.telemetry.booked_delta_v_gcrf - booked)
    craft.log("burn", f"Burn of {gained_m_s:.3g} m/s: {purpose}", delta_v_m_s=gained_m_s, purpose=purpose)
    if on_main:
        yield from craft.fly(Gear.RIGID, 10.0)  # the wheels take over


def measure_inertia(craft: Craft) -> Process[Mat]:
    """Push the wheels to and fro about each axis, and compare their momentum with the change in rate."""
    momenta, rates = [], []
    for axis in (X_AXIS, Y_AXIS, Z_AXIS):
        for sign in (0.5, -0.5):
            before = craft.telemetry
            craft.point(wheel_torque(axis * (sign * craft.datasheet.wheel_torque_n_m)))
            yield from craft.fly(Gear.RIGID, 1.0)
            after = craft.telemetry
            momenta.append(before.wheel_momentum_body - after.wheel_momentum_body)
            rates.append(after.omega_body - before.omega_body)
    mobility = np.linalg.lstsq(np.array(momenta), np.array(rates), rcond=None)[0]
    moments, axes = np.linalg.eigh((mobility + mobility.T) / 2)
    if moments[0] <= 0:
        raise PhaseFailed("cannot measure the inertia of the stack")
    return Mat(*map(vec, axes @ np.diag(1 / moments) @ axes.T))
