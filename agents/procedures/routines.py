"""Short procedures that several phases share: settling, charging, winding in, finding the orbit."""

import math

import numpy as np

from agents.aborts import PhaseFailed
from agents.craft import Craft, Steps
from agents.navigation.orbit import Orbit, average_orbit
from agents.procedures.pointing import facing_sun, rate_damping, wheel_torque
from subsystems.interface.bus import Process
from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING, HOLDING
from twin.astro.constants import DAY_S
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Mat, vec

SLEW_LEAD_S = 150.0
"""Time enough to turn right round and settle before a burn."""
_SETTLED_RAD = math.radians(1.0)
_SETTLING_TIMEOUT_S = 900.0
_INERTIA_TRIES = 3
_FIX_SPAN_S = 600.0
_CALM_RAD_S = math.radians(1.0)
_DETUMBLE_TIMEOUT_S = 2 * DAY_S


def damp_rates(craft: Craft, rate_rad_s: float, timeout_s: float) -> Steps:
    craft.point(rate_damping())
    calm = yield from craft.fly(Fidelity.SIX_DOF, timeout_s, Below("rate_rad_s", rate_rad_s, for_s=10.0))
    if not calm:
        rate_deg_s = math.degrees(craft.telemetry.rate_rad_s)
        raise PhaseFailed(
            f"still tumbling at {rate_deg_s:.1f} °/s at the time-out", cause="still tumbling at the time-out"
        )


def settle(craft: Craft, at_most_s: float = _SETTLING_TIMEOUT_S) -> Process[bool]:
    """Wait for the commanded attitude."""
    return bool(
        (
            yield from craft.fly(
                Fidelity.SIX_DOF, at_most_s, Below("pointing_error_rad", _SETTLED_RAD, for_s=5.0)
            )
        )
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
    return bool((yield from craft.fly(Fidelity.COWELL, at_most_s, Above("charge", charge))))


def coast(craft: Craft, until_s: float, fidelity: Fidelity = Fidelity.COWELL) -> Steps:
    """Wait with the panels to the Sun."""
    craft.point(facing_sun(craft.datasheet))
    yield from craft.fly(fidelity, until_s - craft.now_s)


def determine_orbit(craft: Craft) -> Process[Orbit]:
    """Average some minutes of GNSS fixes. One alone leaves the period uncertain by 0.5 km an orbit."""
    craft.point(facing_sun(craft.datasheet))
    fixes = (yield from craft.fly(Fidelity.COWELL, _FIX_SPAN_S, logging=True)).sightings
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
        yield from damp_rates(craft, _CALM_RAD_S, _DETUMBLE_TIMEOUT_S)
    yield from acquire_sun(craft)


def wind_in(craft: Craft, at_most_s: float = 3600.0) -> Steps:
    """Bring the net back, if it is out."""
    yield from craft.fly(Fidelity.SIX_DOF, 0.2)
    if craft.telemetry.net_stage in (FLYING, CLOSED, EMPTY):
        craft.bus.start_reel()
        if not (yield from craft.fly(Fidelity.SIX_DOF, at_most_s, Above("net_stage", HOLDING))):
            craft.fdir.report(craft, "reel")
            yield from craft.fly(Fidelity.SIX_DOF, DAY_S, Above("net_stage", HOLDING))


def let_cargo_go(craft: Craft) -> None:
    if craft.memory.cargo:
        craft.bus.release_cargo()
        craft.memory.cargo = None
        craft.memory.given_up_kg += craft.datasheet.net_mass_kg + craft.datasheet.tether_mass_kg
        craft.bus.set_dry_mass(craft.dry_mass_kg)
        craft.bus.set_inertia(craft.datasheet.inertia_kg_m2)


def measure_inertia(craft: Craft) -> Process[Mat]:
    """Measure the stack's inertia with the wheels, trying again if a sensor fault spoils the result."""
    for _ in range(_INERTIA_TRIES):
        moments, axes = np.linalg.eigh((yield from _mobility(craft)))
        if moments[0] > 0:
            return Mat(*map(vec, axes @ np.diag(1 / moments) @ axes.T))
        craft.point(rate_damping())
        yield from craft.fly(Fidelity.SIX_DOF, 30.0)
    raise PhaseFailed("cannot measure the inertia of the stack")


def _mobility(craft: Craft) -> Process[np.ndarray]:
    """Push the wheels to and fro about each axis, and compare their momentum with the change in rate."""
    momenta = []
    rates = []
    for axis in (X_AXIS, Y_AXIS, Z_AXIS):
        for sign in (0.5, -0.5):
            before = craft.telemetry
            craft.point(wheel_torque(axis * (sign * craft.datasheet.wheel_torque_n_m)))
            yield from craft.fly(Fidelity.SIX_DOF, 1.0)
            after = craft.telemetry
            momenta.append(before.wheel_momentum_body - after.wheel_momentum_body)
            rates.append(after.omega_body - before.omega_body)
    mobility = np.linalg.lstsq(np.array(momenta), np.array(rates), rcond=None)[0]
    return (mobility + mobility.T) / 2


def note_catch(craft: Craft) -> None:
    """The target is aboard: stop tracking it, and tell the thruster logic the new mass."""
    memory = craft.memory
    if memory.target is not None:
        memory.cargo = craft.surveillance.latest(memory.target)
        memory.captured.append(memory.target)
    memory.relative = memory.target = None
    craft.bus.switch_payload(False)
    craft.surveillance.task([])
    craft.bus.set_dry_mass(craft.dry_mass_kg)
