"""Taking a catch aboard, steadying the joined stack, and letting the catch go."""

import contextlib
import math

import numpy as np

from agents.aborts import Abort, PhaseFailed
from agents.craft import Craft, Steps, TetheredCatch
from agents.procedures.agility import heaviest_kg_m2
from agents.procedures.pointing import rate_damping, wheel_torque
from agents.procedures.routines import acquire_sun, calm_down, wind_in
from subsystems.interface.bus import Process
from subsystems.interface.segment import Fidelity
from subsystems.interface.telemetry import CLOSED, HOLDING
from twin.astro.constants import DAY_S
from twin.catalog.fix import Fix
from twin.catalog.surveillance_report import Report
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Mat, vec

_INERTIA_TRIES = 3
_FELT_SHARE = 0.1
"""A catch that adds less than this share to each moment of inertia is not worth measuring."""
_PUSH_RAD_S, _PUSH_SHARE = 0.01, 0.25
"""A push of the measurement lasts until the craft turns so fast, or a wheel has taken this share of its capacity."""
_STACK_TIMEOUT_S = 3 * DAY_S


def let_cargo_go(craft: Craft) -> None:
    if craft.memory.cargo:
        craft.bus.release_cargo()
        _note_release(craft, craft.memory.cargo)
        craft.memory.cargo = None
        craft.memory.given_up_kg += craft.datasheet.net_mass_kg + craft.datasheet.tether_mass_kg
        craft.bus.set_dry_mass(craft.dry_mass_kg)
        _steer_as(craft, craft.memory.bare_inertia_kg_m2)


def keep_cargo(craft: Craft) -> None:
    memory = craft.memory
    if memory.cargo:
        craft.bus.stow_cargo()
        memory.stowed_kg += 0.0 if math.isnan(memory.cargo.mass_kg) else memory.cargo.mass_kg
        memory.bare_inertia_kg_m2 = memory.stack_inertia_kg_m2
        memory.cargo = None


def _note_release(craft: Craft, cargo: Report) -> None:
    sheet = craft.datasheet
    own = craft.telemetry
    if sheet.tether_mass_kg and not math.isnan(cargo.mass_kg):
        mass_kg = cargo.mass_kg + sheet.net_mass_kg + sheet.tether_mass_kg
        craft.memory.released.append(
            TetheredCatch(cargo.element_set.id, mass_kg, Fix(own.time_s, own.r_gcrf, own.v_gcrf))
        )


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
    sheet = craft.datasheet
    push_n_m_s = min(_PUSH_RAD_S * heaviest_kg_m2(craft), _PUSH_SHARE * sheet.agility.wheel_capacity_n_m_s)
    push_s = max(1.0, round(push_n_m_s / (0.5 * sheet.wheel_torque_n_m)))
    momenta = []
    rates = []
    for axis in (X_AXIS, Y_AXIS, Z_AXIS):
        for sign in (0.5, -0.5):
            before = craft.telemetry
            craft.point(wheel_torque(axis * (sign * sheet.wheel_torque_n_m)))
            yield from craft.fly(Fidelity.SIX_DOF, push_s)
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


def keep_catch(craft: Craft) -> Steps:
    """After a failure with the net closed: bring the catch in, so that the craft at least knows what it carries."""
    if craft.memory.cargo is None and craft.telemetry.net_stage in (CLOSED, HOLDING):
        with contextlib.suppress(Abort):
            yield from wind_in(craft)
        if craft.telemetry.net_stage == HOLDING:
            note_catch(craft)
            with contextlib.suppress(Abort):
                yield from steady_stack(craft, None, None)


def steady_stack(craft: Craft, rate_deg_s: float | None, timeout_h: float | None) -> Steps:
    """Damp the tumble that the catch has brought, learn the new inertia, and turn the panels to the Sun."""
    own = np.array(craft.memory.bare_inertia_kg_m2 or craft.datasheet.inertia_kg_m2)
    added = _cargo_inertia_kg_m2(craft)
    craft.memory.stack_inertia_kg_m2 = Mat(*map(vec, own + added))
    yield from calm_down(craft, rate_deg_s, timeout_h, _STACK_TIMEOUT_S)
    felt = (np.diag(added) > _FELT_SHARE * np.diag(own)).any()
    _steer_as(craft, (yield from measure_inertia(craft)) if felt else craft.memory.stack_inertia_kg_m2)
    yield from acquire_sun(craft)


def _cargo_inertia_kg_m2(craft: Craft) -> np.ndarray:
    """Of a ball of the reported size and mass, on the craft's nose."""
    cargo = craft.memory.cargo
    if cargo is None or math.isnan(cargo.mass_kg):
        return np.array(craft.datasheet.inertia_kg_m2)
    radius_m = cargo.size_m / 2
    reduced_kg = cargo.mass_kg * (1 - cargo.mass_kg / craft.mass_kg)
    apart_kg_m2 = reduced_kg * (craft.datasheet.berthing.half_length_m + radius_m) ** 2
    return np.diag([0.0, apart_kg_m2, apart_kg_m2]) + np.eye(3) * 0.4 * cargo.mass_kg * radius_m**2


def _steer_as(craft: Craft, stack_inertia_kg_m2: Mat | None) -> None:
    craft.memory.stack_inertia_kg_m2 = stack_inertia_kg_m2
    craft.bus.set_inertia(stack_inertia_kg_m2 or craft.datasheet.inertia_kg_m2)
