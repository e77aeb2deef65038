"""A run as one JSON document: what `--json` prints and `summary.json` holds."""

from pathlib import Path
from typing import Any

import netsail
from netsail.craft_summary import craft_summary
from netsail.incidents import fault_history
from netsail.verdict import margins, outcome, requirements
from scenarios.builder import Mission
from scenarios.loader import Setup
from subsystems.state import REENTERED
from twin.constants import DAY_S
from twin.time import format_utc

FORMAT = 1
_USES = {"transfer": "transfer_flown", "phasing": "transfer_flown", "lower the orbit": "disposal"}


def summarise(mission: Mission) -> dict[str, Any]:
    state, events, name = mission.vehicle.state, mission.world.events, mission.craft.name

    def utc(time_s: float | None) -> str | None:
        return None if time_s is None else format_utc(mission.setup.epoch_s + time_s)

    verdict, reason = outcome(mission)
    figures = margins(mission)
    forecast_s = max(0.0, mission.world.environment.forecast_from_s)
    end_s = max([state.time_s, *(fall.times_s[-1] for fall in mission.world.falls.values())])
    return {
        "format": FORMAT,
        "outcome": verdict,
        "reason": reason,
        "phases": [
            {
                "craft": name,
                "name": r.name,
                "start": utc(r.start_s),
                "end": utc(r.end_s),
                "failure": r.failure,
            }
            for r in mission.craft.memory.phases
        ],
        "captures": [{"craft": name, "time": utc(e.time_s), **e.details} for e in events.of_kind("capture")],
        "releases": [
            {
                "craft": name,
                "time": utc(e.time_s),
                **e.details,
                "reentry": utc(fall.reentry_s),
                "tether_current_km": fall.braked_m / 1e3,
            }
            for e, fall in zip(events.of_kind("release"), mission.world.falls.values(), strict=True)
        ],
        "delta_v_m_s": {
            "planned": mission.craft.memory.planned_m_s,
            "flown": state.propulsion.delta_v_m_s,
            **_delta_v_by_use(mission),
        },
        "propellant_kg": {
            "loaded": mission.setup.scenario.craft.loaded_kg,
            "left": state.propulsion.propellant_kg + state.ion_thruster.propellant_kg,
        },
        "reentry": utc(state.time_s if state.fate == REENTERED else None),
        **fault_history(mission, utc),
        "requirements": requirements(mission, figures),
        "margins": {key.split("_", 1)[1]: value for key, value in figures.items()},
        "energy_wh": {key: getattr(state.power.books, key) / 3600 for key in state.power.books.offsets},
        "link": {
            "contact_h": state.radio.contact_s / 3600,
            "sent_mb": state.radio.sent_bit / 8e6,
            "dropped_mb": state.radio.dropped_bit / 8e6,
        },
        "load_sheds": mission.vehicle.happenings.sheds.total(),
        "space_weather_forecast_from": utc(forecast_s if forecast_s < end_s else None),
        **craft_summary(mission, utc),
        **describe_inputs(mission),
    }


def _delta_v_by_use(mission: Mission) -> dict[str, float]:
    """The transfers as first planned, and the true total shared out by what each burn was for."""
    events = mission.world.events
    shares = dict.fromkeys(("transfer_flown", "close_range", "disposal"), 0.0)
    burns, before_m_s = events.of_kind("burn"), 0.0
    for burn in burns:
        after_m_s = mission.vehicle.delta_v_by(burn.time_s)
        shares[_USES.get(burn.details["purpose"], "close_range")] += after_m_s - before_m_s
        before_m_s = after_m_s
    plans = [tour.details.get("added_m_s", 0.0) for tour in events.of_kind("tour")]
    plans += [each.details["delta_v_m_s"] for each in events.of_kind("return")]
    planned_m_s = sum(plans) or sum(plan.details["delta_v_m_s"] for plan in events.of_kind("plan"))
    return {"transfer_planned": planned_m_s, **shares}


def describe_inputs(mission: Mission) -> dict[str, Any]:
    scenario = mission.setup.scenario
    return {
        "scenario": scenario.name,
        "epoch": scenario.epoch,
        "seed": scenario.seed,
        "version": netsail.__version__,
        "catalog": describe_catalog(mission.setup),
    }


def describe_catalog(setup: Setup) -> dict[str, Any]:
    catalog = setup.catalog
    return {
        "synthetic": catalog.synthetic,
        "files": [Path(path).name for path in setup.scenario.catalogs],
        "objects": len(catalog),
        "age_days": 0.0 if catalog.synthetic else round((setup.epoch_s - catalog.median_epoch_s) / DAY_S, 1),
        "skipped": [record._asdict() for record in catalog.skipped],
    }
