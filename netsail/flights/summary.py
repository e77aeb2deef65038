"""A run as one JSON document: what `--json` prints and `summary.json` holds."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from agents.fdir.evasion import PURPOSE
from netsail.budgets.statement import statement
from netsail.flights.avoidance import avoidance_summary
from netsail.flights.closest_range import closest_range_m
from netsail.flights.fault_history import fault_history
from netsail.flights.payload_summary import Utc, craft_summary
from netsail.flights.requirements import margins, requirements
from netsail.flights.verdict import fell_under_control, judge
from netsail.io.version import installed_version
from netsail.ledger.account import mission_ledger
from netsail.output.weather import weather_notices, weather_used
from netsail.result import FORMAT
from scenarios.builders.first_orbit import describe_plane
from scenarios.builders.mission import Mission
from scenarios.loading.notices import (
    doubtful_parts,
    doubtful_stations,
    idle_settings,
    lacking_devices,
    of_files,
)
from scenarios.loading.setup import Setup
from subsystems.airframe import REENTERED
from subsystems.propulsion.ion_thruster import loaded_kg
from subsystems.spacecraft.as_built_errors import as_built_errors
from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.time import format_utc
from twin.core.notices import Notice
from twin.dynamics.appendages import Tape
from twin.dynamics.propagate import Decay
from twin.dynamics.tether import Tether

_USES = {
    "transfer": "transfer_flown",
    "phasing": "transfer_flown",
    "lower the orbit": "disposal",
    PURPOSE: "avoidance",
}


def summarise(mission: Mission) -> dict[str, Any]:
    state = mission.vehicle.state
    events = mission.world.events
    name = mission.craft.name

    def utc(time_s: float | None) -> str | None:
        return None if time_s is None else format_utc(mission.setup.epoch_s + time_s)

    figures = margins(mission)
    forecast_s = max(0.0, mission.world.environment.forecast_from_s)
    end_s = max([state.time_s, *(fall.times_s[-1] for fall in mission.world.falls.values())])
    return {
        "format": FORMAT,
        **judge(mission).as_json(),
        "phases": phase_rows(mission, utc),
        "captures": [{"craft": name, "time": utc(e.time_s), **e.details} for e in events.of_kind("capture")],
        "releases": [
            {
                "craft": name,
                "time": utc(e.time_s),
                **e.details,
                "reentry": utc(fall.reentry_s),
                **_tether(mission.world.tapes.get(e.details["target"]), fall, utc),
            }
            for e, fall in zip(events.of_kind("release"), mission.world.falls.values(), strict=True)
        ],
        "throws": [
            {"time": utc(event.time_s), **event.details}
            for event in events
            if event.kind in ("net_hit", "net_miss")
        ],
        "stowed": mission.vehicle.hardware_events.stowed,
        "delta_v_m_s": {
            "planned": mission.craft.memory.planned_m_s,
            "flown": state.propulsion.delta_v_m_s,
            **_delta_v_by_use(mission),
        },
        "propellant_kg": {
            "loaded": loaded_kg(mission.setup.scenario),
            "left": state.propulsion.propellant_kg + state.ion_thruster.propellant_kg,
        },
        "reentry": utc(state.time_s if state.fate == REENTERED else None),
        "controlled_reentry": fell_under_control(mission),
        **fault_history(mission, utc),
        "as_built": [each._asdict() for each in as_built_errors(mission.setup.blueprint())],
        "exposure": [{"time": utc(each.time_s), **each.details} for each in events.of_kind("exposure")],
        "requirements": requirements(mission.setup.scenario, figures),
        "margins": {key.split("_", 1)[1]: value for key, value in figures.items()},
        "energy_wh": {key: getattr(state.power.accounts, key) / 3600 for key in state.power.accounts.offsets},
        "link": {
            "contact_h": state.radio.contact_s / 3600,
            "sent_mb": state.radio.sent_bit / 8e6,
            "dropped_mb": state.radio.dropped_bit / 8e6,
        },
        "ledger": mission_ledger(mission),
        "avoidance": avoidance_summary([mission]),
        "load_sheds": mission.vehicle.hardware_events.sheds.total(),
        "space_weather_forecast_from": utc(forecast_s if forecast_s < end_s else None),
        **craft_summary(mission, utc),
        **describe_inputs(mission.setup, mission.assumptions, end_s),
    }


def _tether(tape: Tape | None, fall: Decay, utc: Utc) -> dict[str, Any]:
    tape = tape or Tape(Tether())
    return {
        "tether_current_km": tape.braked_m / 1e3,
        "tether_current_a": tape.charge_c / max(float(fall.times_s[-1] - fall.times_s[0]), 1.0),
        "tether_cut_chance": -math.expm1(-tape.dose),
        "tether_cut": utc(tape.cut_s),
    }


def summarise_with_design(mission: Mission) -> dict[str, Any]:
    """With the budgets as they stood before the flight. Studies leave them out, since they call the planner."""
    return summarise(mission) | {"design": statement(mission.setup)}


def phase_rows(mission: Mission, utc: Utc) -> list[dict[str, Any]]:
    samples = mission.vehicle.archive.table()
    return [
        {
            "craft": mission.craft.name,
            "name": record.name,
            "start": utc(record.start_s),
            "end": utc(record.end_s),
            "failure": record.failure,
            "closest_range_m": closest_range_m(samples, record.start_s, record.end_s),
        }
        for record in mission.craft.memory.phases
    ]


def _delta_v_by_use(mission: Mission) -> dict[str, float]:
    """The transfers as first planned, and the true total shared out by what each burn was for."""
    events = mission.world.events
    shares = dict.fromkeys(("transfer_flown", "close_range", "disposal", "avoidance"), 0.0)
    burns = events.of_kind("burn")
    before_m_s = 0.0
    for burn in burns:
        after_m_s = mission.vehicle.delta_v_by(burn.time_s)
        shares[_USES.get(burn.details["purpose"], "close_range")] += after_m_s - before_m_s
        before_m_s = after_m_s
    plans = [tour.details.get("added_m_s", 0.0) for tour in events.of_kind("tour")]
    plans += [each.details["delta_v_m_s"] for each in events.of_kind("return")]
    planned_m_s = sum(plans) or sum(plan.details["delta_v_m_s"] for plan in events.of_kind("plan"))
    return {"transfer_planned": planned_m_s, **shares}


def describe_inputs(
    setup: Setup, assumptions: Sequence[Notice] = (), end_s: float | None = None
) -> dict[str, Any]:
    """`end_s` is when the flight ended. Without one, it may last as long as the scenario allows."""
    scenario = setup.scenario
    models = setup.models
    end_s = scenario.mission.max_years * YEAR_S if end_s is None else end_s
    weather = weather_used(models, setup.epoch_s, setup.epoch_s + end_s)
    notices = [
        *lacking_devices(setup),
        *idle_settings(setup),
        *doubtful_parts(setup),
        *doubtful_stations(setup),
        *of_files(setup),
        *weather_notices(models, weather),
        *assumptions,
    ]
    return {
        "scenario": scenario.name,
        "epoch": scenario.epoch,
        "seed": scenario.seed,
        "version": installed_version(),
        "insertion": describe_plane(setup),
        "catalog": _describe_catalog(setup),
        "space_weather": weather,
        "warnings": [each._asdict() for each in dict.fromkeys(notices)],
    }


def _describe_catalog(setup: Setup) -> dict[str, Any]:
    catalog = setup.catalog
    return {
        "synthetic": catalog.synthetic,
        "files": [Path(path).name for path in setup.scenario.catalogs],
        "size_files": [Path(path).name for path in setup.scenario.sizes],
        "objects": len(catalog),
        "decayed": int((catalog.decay_s <= setup.epoch_s).sum()),
        "age_days": 0.0 if catalog.synthetic else round((setup.epoch_s - catalog.median_epoch_s) / DAY_S, 1),
        "skipped": [record._asdict() for record in catalog.skipped],
    }
