"""Dodging a passing object on the ground's order."""

from collections.abc import Collection

from agents.aborts import Evasion
from agents.craft import Craft, Steps
from agents.fdir.safe_mode import leave_target
from agents.procedures.burns import burn
from agents.procedures.pointing import facing_sun
from agents.procedures.routines import coast
from subsystems.interface.tags import Tag

PURPOSE = "dodge a passing object"
_BURNING = {Tag.THRUSTING, Tag.LOW_THRUST, Tag.PROXIMITY, Tag.SEARCH}
_LEAST_M_S = 0.5
"""With less in its tanks, a craft keeps it."""


def hindrance(craft: Craft, labels: Collection[str]) -> str:
    """Why the ground need not send an order. `labels` are those of the phase, and a craft at rest has none."""
    hindrances = {
        "it is under its sail": craft.telemetry.sail_out > 0,
        "it has no working thruster": not (craft.can_transfer or craft.has("translation_thruster")),
        "it is no longer under control": craft.memory.crippled or not labels,
        "it has no propellant": max(craft.delta_v_left_m_s, craft.chemical_delta_v_m_s) < _LEAST_M_S,
        "it is moored to a depot": bool(craft.duty and craft.duty.berthed),
    }
    return next((why for why, holds in hindrances.items() if holds), "")


def busy_with(craft: Craft, labels: Collection[str]) -> str:
    """Why it cannot take an order now, though it may later."""
    close = Tag.CAPTURE in labels or Tag.BERTHING in labels or bool(craft.duty and Tag.PROXIMITY in labels)
    reasons = {
        "it is not yet under control": Tag.STARTUP in labels,
        "it is at work on another body": close,
        "it is recovering from a fault": craft.memory.phases[-1].failure is not None,
        "it is dodging another object": craft.memory.evading,
    }
    return next((why for why, holds in reasons.items() if holds), "")


def evade(craft: Craft, order: Evasion, tags: Collection[str]) -> Steps:
    """A phase that burns goes on only when the object has passed, since the ground has judged this path alone."""
    craft.memory.evading = True
    try:
        craft.bus.stop_burn()
        craft.memory.next_phase = None
        yield from leave_target(craft)
        craft.point(facing_sun(craft.datasheet))
        yield from burn(craft, order.delta_v_gcrf, order.burn_s, PURPOSE)
        if not _BURNING.isdisjoint(tags):
            yield from coast(craft, order.passed_s)
    finally:
        craft.memory.evading = False
