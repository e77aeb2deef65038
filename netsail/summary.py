"""A run as one JSON document: what `--json` prints and `summary.json` holds."""

from pathlib import Path
from typing import Any

import netsail
from netsail.verdict import margins, outcome, requirements
from scenarios.builder import Mission
from subsystems.state import REENTERED
from twin.time import format_utc

FORMAT = 1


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
            {"craft": name, "time": utc(e.time_s), **e.details, "reentry": utc(fall.reentry_s)}
            for e, fall in zip(events.of_kind("release"), mission.world.falls.values(), strict=True)
        ],
        "delta_v_m_s": {"planned": mission.craft.memory.planned_m_s, "flown": state.propulsion.delta_v_m_s},
        "propellant_kg": {
            "loaded": mission.setup.scenario.craft.propulsion.propellant_kg,
            "left": state.propulsion.propellant_kg,
        },
        "reentry": utc(state.time_s if state.fate == REENTERED else None),
        "faults": [],
        "requirements": requirements(mission, figures),
        "margins": {key.split("_", 1)[1]: value for key, value in figures.items()},
        "energy_wh": {key: getattr(state.power.books, key) / 3600 for key in state.power.books.offsets},
        "load_sheds": mission.vehicle.happenings.sheds.total(),
        "space_weather_forecast_from": utc(forecast_s if forecast_s < end_s else None),
        **describe_inputs(mission),
    }


def describe_inputs(mission: Mission) -> dict[str, Any]:
    scenario, catalog = mission.setup.scenario, mission.setup.catalog
    return {
        "scenario": scenario.name,
        "epoch": scenario.epoch,
        "seed": scenario.seed,
        "version": netsail.__version__,
        "catalog": {
            "synthetic": catalog.synthetic,
            "files": [Path(path).name for path in scenario.catalogs],
            "objects": len(catalog),
            "skipped": [record._asdict() for record in catalog.skipped],
        },
    }
