"""Stopping things: a timetable, the radio, and at the end of its life the whole craft."""

import math

from subsystems.adcs.wheels import stored_momentum
from subsystems.flight_software.operations import NO_MODE
from subsystems.interface.pointing import IDLE
from subsystems.interface.timetable import AS_RATED
from subsystems.spacecraft.state import CraftState
from twin.geometry.vectors import inverse


def stop_timetable(state: CraftState) -> None:
    """What it switched on goes off. The attitude command stays as it was."""
    operations = state.operations
    if operations.running and not operations.timetable.only_points:
        state.computer.payload_on = False
        state.bay.switched_on &= ~operations.timetable.devices
    operations.running = False
    operations.mode = NO_MODE
    operations.power_w = operations.data_bit_s = AS_RATED


def passivate(state: CraftState, bleed_w: float) -> None:
    """Switch everything off, cut the panels off from the bus, and put a resistor across the bus."""
    shutdown = state.shutdown
    if shutdown.passivated:
        return
    stop_timetable(state)
    state.computer.pointing.mode = IDLE
    state.computer.payload_on = state.modem.switched_on = False
    state.bay.switched_on = 0
    state.rotation.omega_body += inverse(state.rotation.inertia_kg_m2) @ stored_momentum(state.wheels)
    for wheel in state.wheels.units:
        wheel.momentum_n_m_s = 0.0
    state.timers.watchdog_s = state.timers.dead_man_s = math.inf
    shutdown.passivated = shutdown.radio_off = True
    shutdown.passivated_s = state.time_s
    shutdown.bleed_w = bleed_w
    shutdown.lowest_charge = state.power.lowest_charge
    keep_shut_down(state)


def keep_shut_down(state: CraftState) -> None:
    """Neither the end of a fault nor a spare unit brings back what was shut down for good."""
    shutdown = state.shutdown
    if shutdown.radio_off:
        state.radio.working = False
    if shutdown.passivated:
        state.power.short_w = shutdown.bleed_w
        state.power.lowest_charge = shutdown.lowest_charge
        for panel in state.power.panels:
            panel.peak_w = 0.0
