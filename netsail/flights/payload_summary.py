"""The parts of a run's summary that tell of the craft's budgets, its shape, its radar and its re-entry."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from netsail.flights.budgets import budgets, temperature_margin_k
from netsail.flights.operations.summary import device_rows, operations_summary, work_account
from netsail.flights.radar_catalog import catalog_summary, track_rows
from netsail.flights.setback import Setback
from netsail.output.formatting import count_of
from scenarios.builders.mission import Mission
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import DAY_S

if TYPE_CHECKING:
    from subsystems.comms.broadcast import Broadcast
    from subsystems.radar.survey import Survey

Utc = Callable[[float | None], str | None]

_MOMENTS = {"start": "entry", "break_up": "break_up", "end": "reentry"}


def craft_summary(mission: Mission, utc: Utc) -> dict[str, Any]:
    vehicle = mission.vehicle
    survey = find_survey(mission)
    relay = find_relay(mission)
    return {
        "closure": budgets(vehicle),
        "shape": shape_of(vehicle.state),
        "operations": operations_summary(mission),
        "devices": device_rows(mission),
        "passivated": utc(vehicle.state.shutdown.passivated_s if vehicle.state.shutdown.passivated else None),
        "radar": survey and _radar(mission, survey),
        "entry": _entry(mission, relay, utc) if vehicle.state.reentry.fitted else None,
        "illuminators": mission.setup.scenario.illuminators.model_dump() if survey or relay else None,
    }


def craft_margins(mission: Mission) -> dict[str, float | None]:
    """The figures that `[requirements]` can limit."""
    state = mission.vehicle.state
    survey = find_survey(mission)
    relay = find_relay(mission)
    return {
        "min_temperature_margin_k": temperature_margin_k(state),
        "max_dropped_mb": state.radio.dropped_bit / 8e6,
        "min_detections": len(survey.detections) if survey else None,
        "min_broadcast_s": _broadcast_s(relay) if relay else None,
    }


def payload_account(mission: Mission) -> tuple[list[str], list[Setback]]:
    """What the operations and payloads achieved, and where they fell short, as clauses of the run's reason."""
    survey = find_survey(mission)
    relay = find_relay(mission)
    deeds, shortfalls = work_account(mission)
    if survey and survey.listened_s:
        found = len(survey.detections)
        days = round(survey.listened_s / DAY_S)
        deeds.append(f"made {count_of(found, 'detection')} in {count_of(days, 'day')}")
    elif survey and not _used_before_start(mission, "radar"):
        shortfalls.append(_shortfall("the radar never listened"))
    if relay and relay.sent_bit:
        deeds.append(f"broadcast its re-entry for {count_of(round(_broadcast_s(relay) / 60), 'minute')}")
    elif relay:
        shortfalls.append(_shortfall("nothing of the re-entry was broadcast"))
    for event in mission.world.events.of_kind("reentry"):
        if left_kg := event.details.get("surviving_kg"):
            shortfalls.append(
                Setback("payload", "part of it reached the ground", f"{left_kg:.2g} kg reached the ground")
            )
    return deeds, shortfalls


def _used_before_start(mission: Mission, device: str) -> bool:
    """Whether a phase that needs the device lies before `start.phase`, and so counts as flown."""
    skipped = mission.setup.procedure.steps[: mission.setup.first_step]
    return any(device in group for phase, _ in skipped for group in phase.devices)


def _shortfall(text: str) -> Setback:
    return Setback("payload", text, text)


def find_survey(mission: Mission) -> Survey | None:
    return cast("Survey | None", mission.vehicle.payloads.get("radar"))


def find_relay(mission: Mission) -> Broadcast | None:
    return cast("Broadcast | None", mission.vehicle.payloads.get("relay"))


def shape_of(state: CraftState) -> dict[str, Any]:
    """What the replay draws."""
    wings = [panel for panel in state.power.panels if panel.area_m2 and not panel.hinged]
    return {
        "size_m": list(state.structure.size_m),
        "sail_m2": state.sail.area_m2,
        "wings": [
            {"centre_m": list(wing.centre_body), "normal": list(wing.normal_body), "area_m2": wing.area_m2}
            for wing in wings
        ],
        "hinged": [
            {
                "at_m": list(hinge.at_body),
                "span_m": list(hinge.stowed_span_body * hinge.length_m),
                "normal": list(hinge.stowed_normal_body),
                "width_m": hinge.width_m,
            }
            for hinge in list(state.hinges.units)[: state.hinges.count]
        ],
    }


def _radar(mission: Mission, survey: Survey) -> dict[str, Any]:
    return {
        "listened_days": survey.listened_s / DAY_S,
        "corridor_km": survey.corridor_m / 1e3,
        "encounters": survey.encounters,
        "threshold_db": 10 * math.log10(survey.budget.threshold),
        "best_snr_db": 10 * math.log10(survey.best_snr) if survey.best_snr else None,
        "smallest_detectable_m": survey.smallest_m if math.isfinite(survey.smallest_m) else None,
        "detections": len(survey.detections),
        "catalog": catalog_summary(track_rows(mission, survey)),
    }


def _entry(mission: Mission, relay: Broadcast | None, utc: Utc) -> dict[str, Any]:
    def moments(kind: str) -> list[dict[str, Any]]:
        return [{"time": utc(event.time_s), **event.details} for event in mission.world.events.of_kind(kind)]

    flux_w_m2 = np.nan_to_num(mission.vehicle.archive.table()["heat_flux_w_m2"])
    return {
        **{key: next(iter(moments(kind)), None) for key, kind in _MOMENTS.items()},
        "panels_lost": moments("panel_lost"),
        "peak_heat_flux_kw_m2": float(flux_w_m2.max(initial=0.0)) / 1e3,
        "broadcast": _broadcast(mission, relay, utc) if relay and relay.made else None,
    }


def _broadcast(mission: Mission, relay: Broadcast, utc: Utc) -> dict[str, Any]:
    until_s, pictures = relay.returned()
    return {
        "start": utc(relay.start_s),
        "end": utc(relay.last_link_s),
        "end_altitude_km": relay.last_link_m and relay.last_link_m / 1e3,
        "ended_by": relay.ended_by,
        "duration_s": _broadcast_s(relay),
        "linked_s": relay.linked_s,
        "made_mb": relay.made[-1][1] / 8e6,
        "sent_mb": relay.sent_bit / 8e6,
        "sensor_record_s": until_s - relay.made[0][0],
        "pictures": pictures,
        "panel_losses_returned": sum(
            relay.made[0][0] <= event.time_s <= until_s
            for event in mission.world.events.of_kind("panel_lost")
        ),
    }


def _broadcast_s(relay: Broadcast) -> float:
    """From its start to the last moment at which a satellite heard it."""
    return relay.last_link_s - relay.made[0][0] if relay.last_link_s else 0.0
