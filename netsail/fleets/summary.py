"""A fleet's run as one JSON document. It has the keys of a single craft's, and its own under `fleet`."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from netsail.fleets.accounts import close_work_rows, costs, craft_rows, depot_rows, queue_row
from netsail.fleets.census import Census
from netsail.fleets.depot_disposal import DepotEnd, depot_ends, disposal_rows
from netsail.fleets.ledger import fleet_ledger
from netsail.flights.avoidance import avoidance_summary
from netsail.flights.fault_history import fault_history
from netsail.flights.payload_summary import Utc, craft_margins, shape_of
from netsail.flights.requirements import disposal_years, requirements
from netsail.flights.setback import Kind, Setback, Verdict
from netsail.flights.summary import describe_inputs, phase_rows
from netsail.flights.verdict import judge
from netsail.result import FORMAT
from scenarios.builders.mission import Mission
from scenarios.fleets.fleet import Fleet
from scenarios.fleets.types import CraftType
from scenarios.loading.notices import idle_settings, lacking_devices
from scenarios.schema.campaign import flattened
from subsystems.interface.tags import Tag
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.core.notices import Notice


def summarise_fleet(fleet: Fleet, census: Census) -> dict[str, Any]:
    @cache
    def utc(time_s: float | None) -> str | None:
        return None if time_s is None else format_utc(fleet.setup.epoch_s + time_s)

    missions = [member.mission for member in fleet.members]
    craft = craft_rows(fleet, census)
    ends = depot_ends(fleet)
    own = _fleet_part(fleet, census, craft, ends, utc)
    captures = sorted(
        (e for m in missions for e in m.world.events.of_kind("capture")), key=lambda e: e.time_s
    )
    figures = _figures(missions, craft, [event.time_s for event in captures])
    fates = census.fates.values()
    forecast_s = max(0.0, fleet.world.environment.forecast_from_s)
    all_down = all(fate.name == "re-entered" for fate in fates)
    return {
        "format": FORMAT,
        **_verdict(fleet, census, own).as_json(),
        "phases": [row for mission in missions for row in phase_rows(mission, utc)],
        "captures": [{"craft": e.source, "time": utc(e.time_s), **e.details} for e in captures],
        "delta_v_m_s": {
            "planned": sum(m.craft.memory.planned_m_s for m in missions),
            "flown": _sum(craft, "delta_v_m_s"),
        },
        "propellant_kg": {key: _sum(craft, f"{key}_kg") for key in ("loaded", "refuelled", "left")},
        "reentry": utc(max(fate.since_s or 0.0 for fate in fates) if all_down else None),
        **_faults(fleet, utc),
        "requirements": requirements(fleet.setup.scenario, figures),
        "margins": {key.split("_", 1)[1]: value for key, value in figures.items()} | _measures(own),
        "ledger": fleet_ledger(fleet, census, ends),
        "avoidance": avoidance_summary(missions),
        "fleet": own,
        "shape": shape_of(missions[0].vehicle.state),
        "space_weather_forecast_from": utc(forecast_s if forecast_s < fleet.world.clock.now else None),
        **fleet_inputs(fleet, fleet.world.clock.now),
    }


def fleet_inputs(fleet: Fleet, end_s: float | None = None) -> dict[str, Any]:
    groups = [
        Notice(f"{kind.key}.set, {key}", text) for kind in fleet.types[1:] for key, text in _own_notices(kind)
    ]
    return describe_inputs(fleet.setup, groups, end_s)


def _own_notices(kind: CraftType) -> list[Notice]:
    """The devices that a group lacks, and the idle keys of its own `set` table, not those that it inherits."""
    changed = [key for key, _ in flattened(getattr(kind.launch, "set", {}))]
    return [
        each
        for each in idle_settings(kind.setup)
        if any(f"{key}.".startswith(f"{each.key}.") for key in changed)
    ] + lacking_devices(kind.setup)


def _fleet_part(
    fleet: Fleet, census: Census, craft: list[dict[str, Any]], ends: list[DepotEnd], utc: Utc
) -> dict[str, Any]:
    gained = [c for c in census.changes if c.objects > 0]
    ports = [d.ports for d in fleet.dispatcher.depots]
    bands = dict(zip(fleet.pool.fragments.id.tolist(), fleet.pool.band.tolist(), strict=True))
    removed = Counter(bands.get(place.target) for place in census.removed)
    wanted = Counter(bands.values())
    span_s = fleet.world.clock.now
    return {
        "policy": fleet.table.policy if ports else None,
        "physics": fleet.table.physics.model_dump() | {"drift": fleet.dispatcher.oblate},
        "end": utc(span_s),
        "removed": _totals(gained),
        "net_removed": _totals(census.changes),
        "bands": [{"fragments": wanted[band], "removed": removed[band]} for band in sorted(wanted)],
        "places": dict(Counter(place.name for place in census.places)),
        "fates": dict(Counter(fate.name for fate in census.fates.values())),
        "craft": craft,
        "depots": depot_rows(fleet),
        "depot_disposal": disposal_rows(ends, utc),
        "stations": [queue_row(each.name, [each], span_s) for each in fleet.stations],
        "operators": queue_row("operators", [fleet.operators], span_s),
        "ports": queue_row("ports", ports, span_s),
        "cost": costs(fleet, len(gained), sum(change.objects for change in census.changes)),
        "close_work": close_work_rows(fleet),
    }


def _totals(changes: Sequence[Any]) -> dict[str, float]:
    return {
        name: sum(getattr(change, name) for change in changes) for name in ("objects", "mass_kg", "area_m2")
    }


def _sum(rows: list[dict[str, Any]], key: str) -> float:
    return sum(row[key] for row in rows)


def _figures(
    missions: list[Mission], craft: list[dict[str, Any]], captures_s: list[float]
) -> dict[str, float | None]:
    """What `[requirements]` limits. Captures, detections and dropped data add up; the rest are the worst craft's."""
    disposals = list(map(disposal_years, missions))
    each = list(map(craft_margins, missions))

    def over_craft(combine: Callable[[list[float]], float], key: str) -> float | None:
        values = [value for margins in each if (value := margins[key]) is not None]
        return combine(values) if values else None

    return {
        "min_captures": len(captures_s),
        "max_delta_v_m_s": max(row["delta_v_m_s"] for row in craft),
        "min_propellant_kg": min(row["left_kg"] for row in craft),
        "min_charge": min(row["lowest_charge"] for row in craft),
        "max_days_to_capture": captures_s[0] / DAY_S if captures_s else None,
        "max_disposal_years": None if None in disposals else max(filter(None, disposals), default=0.0),
        "min_temperature_margin_k": over_craft(min, "min_temperature_margin_k"),
        "max_dropped_mb": over_craft(sum, "max_dropped_mb"),
        "min_detections": over_craft(sum, "min_detections"),
        "min_broadcast_s": over_craft(min, "min_broadcast_s"),
    }


def _measures(own: dict[str, Any]) -> dict[str, float | None]:
    """What else a study of fleets compares."""
    return {
        "net_removed": own["net_removed"]["objects"],
        "cost_per_object": own["cost"]["per_object"],
        "station_load": max(station["load"] for station in own["stations"]),
        "operator_wait_h": own["operators"]["mean_wait_h"],
        "ground_answer_h": _sum(own["craft"], "ground_wait_h") / max(1, _sum(own["craft"], "ground_answers")),
    }


def _verdict(fleet: Fleet, census: Census, own: dict[str, Any]) -> Verdict:
    """A craft that serves no depot has a mission of its own, and is judged as it would be alone."""
    alone = [judge(member.mission).outcome for member in fleet.members if not member.mission.craft.duty]
    count = len(fleet.members)
    removed = len(census.removed)
    fates = own["fates"]
    deed = f"Removed {removed:,} of {_sum(own['bands'], 'fragments'):,} fragments with {count:,} craft"
    if not any(Tag.SEARCH in phase.tags for kind in fleet.types for phase, _ in kind.setup.procedure.steps):
        deed = f"Flew {count:,} craft"
    losses: list[tuple[Kind, int, str]] = [
        ("collision", fates.get("collided", 0), "collided"),
        ("dead", fates.get("dead", 0), "ended dead in orbit"),
        ("phase_failed", len(alone) - alone.count("success"), "fell short of their own missions"),
    ]
    setbacks = [Setback(kind, f"craft {what}", f"{number} {what}") for kind, number, what in losses if number]
    if "collided" in fates:
        outcome = "collision"
    elif removed or {"success", "partial"}.intersection(alone):
        outcome = "partial" if setbacks else "success"
    else:
        outcome = "lost" if len(census.dead) == count else "aborted"
        setbacks.append(
            Setback("nothing_removed", "nothing was removed in time", "nothing was removed in time")
        )
    return Verdict(outcome, "; ".join([deed, *(each.text for each in setbacks)]), setbacks)


def _faults(fleet: Fleet, utc: Utc) -> dict[str, Any]:
    """A fault of the ground is every craft's, and is listed once, for the first to notice it."""
    faults = []
    alarms = []
    false_alarms = 0
    shared: dict[tuple[Any, ...], dict[str, Any]] = {}
    for member in fleet.members:
        history = fault_history(member.mission, utc)
        alarms += [{"craft": member.name, **row} for row in history["alarms"]]
        false_alarms += history["false_alarms"]
        for fault, row in zip(member.mission.injector.faults, history["faults"], strict=True):
            if fault.mode.subsystem != "ground":
                faults.append({"craft": member.name, **row})
            elif _noticed(row) < _noticed(shared.get(key := (fault.mode.name, fault.unit, fault.after_s))):
                shared[key] = {"craft": None, **row}
    return {"faults": [*shared.values(), *faults], "alarms": alarms, "false_alarms": false_alarms}


def _noticed(row: dict[str, Any] | None) -> tuple[int, str]:
    return (2, "") if row is None else (row["detected"] is None, row["detected"] or "")
