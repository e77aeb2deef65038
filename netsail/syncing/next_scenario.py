"""The scenario at the last instant: the craft as it has been found to be, where it is."""

import copy
from collections.abc import Iterator
from typing import Any

import numpy as np
import tomli_w

from netsail.syncing.generic_craft import cube_with_drag
from netsail.syncing.health.checkup import Checkup, Estimate
from netsail.syncing.job import Findings
from netsail.syncing.orbit.path import DRAG, HEIGHT_BIAS, RADIATION
from netsail.syncing.subject import Subject
from scenarios.loading.document import Document
from scenarios.loading.loader import load
from scenarios.loading.overrides import apply_override
from subsystems.power.settings import POWER
from twin.astro.time import format_utc
from twin.core.errors import InputError
from twin.core.notices import Notice

_HEAD = "# Written by `netsail sync`: the craft as its data show it, at their last instant.\n"
_UNTRACKED = "# No tracking gave this orbit. It serves for power and heat, and not for passes or pointing.\n"
_TOLD = 0.5
"""The tracking tells a coefficient if its sigma is below this share of it."""


def orbit_estimates(subject: Subject, found: Findings) -> Iterator[Estimate]:
    """The two coefficients over the mass, the same as keys of the craft, and any bias of the fixes."""
    if not (solution := found.solution):
        return
    values, sigmas = solution.arcs[-1].orbit.numbers, solution.errors.sigmas
    craft = subject.setup.scenario.craft
    of_craft = (("ballistic_m2_kg", "drag_coefficient", DRAG), ("radiation_m2_kg", "reflectivity", RADIATION))
    for own, key, place in of_craft:
        value, sigma = float(values[place]), float(sigmas[place])
        told = sigma < _TOLD * value
        yield Estimate(own, value, sigma, None, told)
        if subject.described or found.checkup:
            area = subject.area_m2_kg
            yield Estimate(f"craft.{key}", value / area, sigma / area, getattr(craft, key), told)
    if abs(values[HEIGHT_BIAS]) > max(3 * sigmas[HEIGHT_BIAS], 1.0):
        yield Estimate("height_bias_m", float(values[HEIGHT_BIAS]), float(sigmas[HEIGHT_BIAS]), None, True)


def next_scenario(subject: Subject, found: Findings, estimates: list[Estimate]) -> tuple[str, list[Notice]]:
    """As TOML, with a notice if it cannot be flown as it is."""
    tables = copy.deepcopy(subject.tables)
    epoch_s = found.epoch_s
    state_km = (found.states_at(np.array([epoch_s]))[0] / 1e3).tolist()
    tables["epoch"] = format_utc(epoch_s)
    tables["insertion"] = {"position_km": state_km[:3], "velocity_km_s": state_km[3:]}
    tables["start"] = {
        key: value for key, value in tables.get("start", {}).items() if key in ("phase", "target")
    }
    changes: dict[str, Any] = {}
    if found.checkup and found.checkup.power:
        changes["craft.mass_kg"] = (
            subject.setup.scenario.craft.mass_kg
        )  # not the sum of parts that have been refitted
        changes["craft.power.panel_scale"] = None
        changes["craft.power.panels"] = [
            panel.model_dump(exclude_defaults=True) for panel in POWER.of(subject.setup.scenario).panels
        ]
    changes |= _of_estimates(subject, found, estimates)
    if found.checkup:
        changes |= _of_last_row(found.checkup)
    for key, value in changes.items():
        apply_override(tables, key, value)
    text = _HEAD + _UNTRACKED * (found.tracked is None) + "\n" + tomli_w.dumps(tables)
    try:
        load(Document("scenario.toml", ".", tables), subject.setup.catalog)
    except InputError as error:
        return text, [
            Notice(
                error.where, f"The fitted scenario cannot be flown as it is: {error.problem}. {error.remedy}"
            )
        ]
    return text, []


def _of_estimates(subject: Subject, found: Findings, estimates: list[Estimate]) -> dict[str, Any]:
    """What the data cannot tell of the orbit stays as it was. The as-built errors become the fit's."""
    by_key = {each.key: each for each in estimates}
    of_orbit = "craft.drag_coefficient", "craft.reflectivity"
    changes: dict[str, Any] = {
        each.key: float(f"{each.value:.5g}")
        for each in estimates
        if each.key.startswith("craft.") and (each.told or each.key not in of_orbit)
    }
    if "craft.reflectivity" in changes:
        changes["craft.reflectivity"] = min(changes["craft.reflectivity"], 2.0)
    drag = by_key.get("ballistic_m2_kg")
    if drag and not (subject.described or found.checkup):
        usual = drag.value if drag.told else subject.coefficients_m2_kg[0]
        changes |= {f"craft.{key}": value for key, value in cube_with_drag(float(usual)).items()}
    spreads = {
        "craft.drag_area_error": [drag] if drag and drag.told else [],
        "craft.power.battery_error": [each for each in estimates if each.key.endswith("battery_wh")],
        "craft.power.panel_error": [each for each in estimates if each.key.endswith("peak_w")],
    }
    for key, own in spreads.items():
        if own:
            changes[key] = round(min(float(np.median([each.sigma / each.value for each in own])), 0.3), 4)
    return changes


def _of_last_row(checkup: Checkup) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if faults := [
        {"mode": each.mode.name, "unit": each.unit, "severity": round(each.severity, 3)}
        for each in checkup.lasting
    ]:
        changes["faults"] = faults
    if fit := checkup.power:
        last = {name: each[-1] for name, each in fit.use().twin.modelled(fit.values, fit.trials).items()}
        changes["craft.power.initial_charge"] = round(min(max(float(last["charge"]), 0.0), 1.0), 4)
        changes["craft.thermal.initial_c"] = round(float(last["battery_c"]), 2)
    step = checkup.timeline.steps[-1]
    if not step["tumbling"]:
        changes["start.attitude"] = step["attitude"].tolist()
    if not np.isnan(
        gyro := checkup.timeline.telemetry.stacked([f"gyro_{axis}_rad_s" for axis in "xyz"])[-1]
    ).any():
        changes["start.rate_deg_s"] = np.degrees(gyro).round(4).tolist()
    elif fit and fit.spin:
        changes["start.rate_deg_s"] = np.degrees(fit.spin.rates_rad_s[-1]).round(4).tolist()
    return changes
