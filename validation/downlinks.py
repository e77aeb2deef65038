"""Syncs of simulated downlinks, from drawn craft whose true values are known and are not those of their scenarios.

The flight is in six degrees of freedom, with its as-built errors, and for half the craft with fault handling.
The sync gets the craft as designed, and the downlink. Both use the same physics, so this tests the fit and the
diagnosis, and not the models.
"""

import copy
import math
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import tomli_w

import netsail
from netsail.syncing.health.parameters import ALL_PANELS_SIGMA, SIGMAS, value_of
from scenarios.loading.document import Document
from scenarios.loading.loader import load
from scenarios.loading.overrides import apply_override
from subsystems.spacecraft.assembly import assemble
from subsystems.spacecraft.inventory import DEVICES, MODES
from twin.astro.constants import HOUR_S
from twin.astro.time import parse_utc
from validation.check import IN_CI, Check
from validation.drawn_craft import drawn_chaser

SEED = 3
HOURS = 6.0
GROUPS = {
    "power": ("panel", "battery", "bus"),
    "thermal": ("heater", "thermostat", "coating"),
    "attitude": ("wheel", "torquer", "gyro", "magnetometer", "sun_sensor", "star_tracker"),
}
_VARIED = ("loads_w.computer", "loads_w.adcs", "loads_w.payload", "battery_wh", "battery_resistance_ohm")
_VARIED += ("absorptivity", "emissivity", "wall_kg_m2", "wall_conductance_w_m2_k", "specific_heat_j_kg_k")
_STATIONS = [
    {"name": f"{north} {east}", "latitude_deg": north, "longitude_deg": east + north, "mask_deg": 0}
    for north in (-45, 0, 45)
    for east in range(0, 360, 72)
]
_LEAST_SEEN_S = 600.0
"""A fault counts if so much of the downlink follows it. Fault handling may end a flight before the next pass."""
_OF_PRIOR = 0.5
"""The truth departs from the design by this share of what the fit allows, so that most drawn craft still work."""


class Case(NamedTuple):
    designed: dict[str, Any]
    true: dict[str, Any]


def drawn_case(seed: int, number: int, group: str | None, hours: float = HOURS) -> Case:
    """With one fault of the group, in the middle of the flight."""
    draw = np.random.default_rng([seed, number, 17])
    designed = drawn_chaser(seed, number) | {
        "epoch": f"{draw.integers(2012, 2025)}-{draw.integers(1, 13):02}-15",
        "mission": {"phases": ["insertion", "detumble", "operations"]},
        "start": {"phase": "operations"},
        "phases": {"operations": {"days": hours / 24}},
        "simulation": {"coarsest_fidelity": "six_dof", "six_dof_sample_s": 15.0},
        "ground": {"stations": _STATIONS},
        "fault_handling": {"enabled": bool(number // 4 % 2)},
    }
    designed["craft"]["thermal"] = {
        "heater_setpoint_c": float(draw.integers(18, 29))
    }  # warm, so that the heater has work
    scenario = _loaded(designed).scenario
    true = copy.deepcopy(designed)
    for key in (each for each in SIGMAS if each.endswith(_VARIED) and "wing" not in each):
        value = value_of(scenario, key) * math.exp(_OF_PRIOR * SIGMAS[key] * draw.standard_normal())
        apply_override(true, key, min(value, 1.0) if key.endswith("ivity") else value)
    aged = math.exp(_OF_PRIOR * ALL_PANELS_SIGMA * draw.standard_normal())
    for panel in true["craft"]["power"]["panels"]:
        panel["peak_w"] *= aged
    if group:
        mode = draw.choice(
            [name for name, mode in MODES.items() if mode.device in GROUPS[group] and name != "panel.stuck"]
        )
        unit = draw.integers(DEVICES[MODES[mode].device].count(scenario)) if MODES[mode].picks_a_unit else 0
        true["faults"] = [
            {"mode": str(mode), "unit": int(unit), "after_s": draw.uniform(0.2, 0.6) * hours * HOUR_S}
        ]
    return Case(designed, true)


def _loaded(tables: dict[str, Any]) -> Any:
    return load(Document("drawn", ".", tables))


def synced(case: Case) -> dict[str, Any]:
    """The summary of the sync."""
    with tempfile.TemporaryDirectory() as folder:
        for name, tables in case._asdict().items():
            Path(folder, f"{name}.toml").write_text(tomli_w.dumps(tables))
        netsail.run(Path(folder, "true.toml")).downlink.to_parquet(
            downlink := Path(folder, "downlink.parquet")
        )
        return netsail.sync(Path(folder, "designed.toml"), downlink).summary


def errors_in_sigmas(case: Case, summary: dict[str, Any]) -> dict[str, float]:
    """Of the parameters that the sync says it can tell, against the craft as built."""
    setup = _loaded(case.true)
    power = assemble(setup.blueprint())[0].power
    as_built = {
        f"craft.power.panels.{index}.peak_w": power.panels[index].peak_w for index in range(power.count)
    }
    as_built["craft.power.battery_wh"] = power.capacity_j / HOUR_S
    told = [
        row
        for row in summary["parameters"]
        if row["told"] and row["key"].startswith(("craft.power", "craft.thermal"))
    ]
    truths = {row["key"]: as_built.get(row["key"]) or value_of(setup.scenario, row["key"]) for row in told}
    return {
        row["key"]: (row["value"] - truths[row["key"]]) / row["sigma"] for row in told if truths[row["key"]]
    }


def scored(number: int, seed: int = SEED) -> dict[str, Any]:
    """One craft in four is healthy."""
    group = [None, *GROUPS][number % 4]
    case = drawn_case(seed, number, group)
    summary = synced(case)
    (fault,) = case.true.get("faults", [{}])
    first = next(iter(summary["diagnoses"]), {})
    true = fault.get("mode"), fault.get("unit")
    named = bool(fault) and (first.get("mode"), first.get("unit")) == true
    suspected = named or true in zip(first.get("rivals", ()), first.get("rival_units", ()), strict=True)
    device = bool(fault and first) and MODES[first["mode"]].device == MODES[fault["mode"]].device
    return {
        "number": number,
        "group": group or "none",
        "fault": f"{fault['mode']} {fault['unit']}" if fault else "",
        "named": named,
        "suspected": suspected,
        "device": device,
        "late_s": _after_s(first["since"], case) - fault["after_s"] if suspected else math.nan,
        "diagnoses": [f"{row['mode']} {row['unit']}" for row in summary["diagnoses"]],
        "seen": not fault or _after_s(summary["orbit"]["epoch"], case) > fault["after_s"] + _LEAST_SEEN_S,
        "burns": len(summary["manoeuvres"]),
        "errors": {} if fault else errors_in_sigmas(case, summary),
    }


def _after_s(time: str, case: Case) -> float:
    return parse_utc(time) - parse_utc(case.true["epoch"])


def checks() -> Iterator[Check]:
    """CI flies one healthy craft and one with a fault, which shows only that this runs.

    That fault is in one of two like wings on one meter. Either may be named first, so CI asks only that it is named.
    """
    count = 2 if IN_CI else 48
    with ProcessPoolExecutor(2) as pool:
        table = pd.DataFrame(pool.map(scored, range(count)))
    healthy, faulty = table[table["group"] == "none"], table[(table["group"] != "none") & table["seen"]]
    yield Check("faults that the downlink does not reach, left out", (~table["seen"]).sum(), "")
    errors = np.abs([error for each in healthy["errors"] for error in each.values()])
    name = f"true values within 2 σ, of {len(errors)} in {len(healthy)} healthy craft"
    yield Check(name, 100 * (errors < 2).mean(), "%", at_least=75 if IN_CI else 90)
    yield Check("the same, within 1 σ", 100 * (errors < 1).mean(), "%")
    yield Check(
        "healthy craft with a diagnosis",
        healthy["diagnoses"].map(bool).sum(),
        "",
        at_most=0.05 * len(healthy),
    )
    yield Check(
        f"faults named first, by mode and unit, of {len(faulty)}",
        100 * faulty["named"].mean(),
        "%",
        at_least=-math.inf if IN_CI else 80,
    )
    for group, own in faulty.groupby("group"):
        yield Check(f"the same, of {len(own)} in {group}", 100 * own["named"].mean(), "%")
    yield Check("named first or as its rival", 100 * faulty["suspected"].mean(), "%", at_least=80)
    yield Check("the right device named first", 100 * faulty["device"].mean(), "%")
    yield Check("no fault named at all", 100 * (~faulty["diagnoses"].map(bool)).mean(), "%")
    yield Check("error of the time of onset, median", faulty["late_s"].abs().median(), "s")
