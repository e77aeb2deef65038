"""The parts of a run's summary that tell of its operating modes and the user's devices, and their verdict."""

from collections.abc import Iterator
from typing import Any

from agents.phases.in_orbit.operations import OperationsSettings
from netsail.flights.setback import Setback
from scenarios.builders.mission import Mission
from subsystems.spacecraft.inventory import DEVICES
from twin.astro.constants import DAY_S, HOUR_S

_MB_BIT = 8e6
_NOTABLE = 0.01
"""A loss of less than this share of the work does not spoil a mission."""
_ENOUGH = 0.9
_SOMETHING = 0.1
"""Of the planned time in the modes: what counts as a full success, and as any."""


def mode_names(mission: Mission) -> list[str]:
    settings = mission.setup.procedure.settings_of(OperationsSettings)
    return [mode.name for mode in settings.all_modes] if settings else []


def operations_summary(mission: Mission) -> dict[str, Any] | None:
    """None unless the craft has run in some mode. The data include the housekeeping."""
    settings = mission.setup.procedure.settings_of(OperationsSettings)
    operations = mission.vehicle.state.operations
    total_s = sum(account.time_s for account in operations.accounts)
    if not (settings and total_s):
        return None
    modes = [
        {
            "name": mode.name,
            "pointing": mode.pointing,
            "hours": account.time_s / HOUR_S,
            "share": account.time_s / total_s,
            "shed_h": account.shed_s / HOUR_S,
            "adrift_h": account.adrift_s / HOUR_S,
            "load_w": account.used_j / account.time_s if account.time_s else None,
            "made_mb": account.made_bit / _MB_BIT,
        }
        for mode, account in zip(settings.all_modes, operations.accounts, strict=False)
    ]
    listed = sum(table is settings for _, table in mission.setup.procedure.steps[mission.setup.first_step :])
    return {
        "days": total_s / DAY_S,
        "planned_days": settings.days * listed,
        "modes": modes,
        "made_mb": sum(account.made_bit for account in operations.accounts) / _MB_BIT,
        "sent_mb": operations.sent_bit / _MB_BIT,
        "dropped_mb": max(0.0, round(operations.dropped_bit)) / _MB_BIT,
        "lowest_charge": operations.lowest_charge,
    }


def device_rows(mission: Mission) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "mass_kg": DEVICES[name].table.of(mission.setup.scenario).mass_kg,
            "on_h": slot.on_s / HOUR_S,
            "used_wh": slot.used_j / HOUR_S,
            "made_mb": slot.made_bit / _MB_BIT,
            "channels": mission.devices.readings(name),
        }
        for name, slot in zip(mission.devices.names, mission.vehicle.state.bay.slots, strict=False)
    ]


def _days(days: float) -> str:
    figure = f"{days:,.0f}" if days >= 100 else f"{days:.3g}"
    return f"{figure} day{'s' * (figure != '1')}"


def work_account(mission: Mission) -> tuple[list[str], list[Setback]]:
    """What the craft achieved short of a capture, and where its operations fell short."""
    events = mission.world.events
    deeds = [f"flew round object {event.details['target']}" for event in events.of_kind("circled")]
    deeds += [f"kept station for {_days(event.details['days'])}" for event in events.of_kind("station_kept")]
    work = operations_summary(mission)
    if work is None:
        return deeds, []
    if work["days"] >= _SOMETHING * work["planned_days"]:
        deeds.insert(0, f"operated for {_days(work['days'])} and sent {work['sent_mb']:,.0f} MB")
    return deeds, [*_lost_work(mission, work), *_idle_devices(mission, work)]


def _lost_work(mission: Mission, work: dict[str, Any]) -> Iterator[Setback]:
    if work["days"] < _ENOUGH * work["planned_days"] and not mission.craft.memory.failure:
        text = f"the modes ran for only {work['days']:.3g} of {work['planned_days']:g} days"
        yield Setback("payload", "operations were interrupted", text)
    if work["dropped_mb"] > _NOTABLE * work["made_mb"]:
        text = f"{work['dropped_mb']:,.0f} MB were dropped (see craft.radio.rate_bit_s and store_mb)"
        yield Setback("payload", "data were dropped", text)
    for row in work["modes"]:
        if row["shed_h"] > _NOTABLE * row["hours"]:
            text = f"mode {row['name']} had no power for {row['shed_h'] / row['hours']:.0%} of its time"
            yield Setback("payload", "an operating mode had no power", f"{text} (see craft.power)")
    if (adrift := sum(row["adrift_h"] for row in work["modes"]) / (24 * work["days"])) > 1 - _ENOUGH:
        text = f"the craft could not point for {adrift:.0%} of its operations (see craft.adcs)"
        yield Setback("payload", "the craft could not point", text)


def _idle_devices(mission: Mission, work: dict[str, Any]) -> Iterator[Setback]:
    """Devices that had failed, or been given up, while their modes had power."""
    settings = mission.setup.procedure.settings_of(OperationsSettings)
    modes = list(zip(settings.modes if settings else (), work["modes"], strict=False))
    for device in device_rows(mission):
        due_h = sum(row["hours"] - row["shed_h"] for mode, row in modes if device["name"] in mode.devices)
        if device["on_h"] < _ENOUGH * due_h:
            text = f"{device['name']} was on for only {device['on_h'] / due_h:.0%} of its time"
            yield Setback("payload", f"{device['name']} did not work", text)
