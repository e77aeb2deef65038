"""Filling in the keys that a scenario leaves out with values that suit its craft."""

import copy
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from agents.planning.settings import ChoiceSettings
from agents.procedures.proximity.hold_points import ApproachSettings
from scenarios.loading.overrides import apply_override
from scenarios.loading.procedure import procedure_of
from scenarios.loading.setup import Setup
from scenarios.loading.validation import validated
from scenarios.schema.scenario import Scenario
from subsystems.interface.datasheet import Datasheet
from subsystems.propulsion.ion_thruster import ION_THRUSTER
from subsystems.propulsion.settings import PROPULSION
from subsystems.spacecraft.assembly import assemble
from subsystems.spacecraft.defaults import control, monitor_limits, mounting
from twin.astro.constants import STANDARD_GRAVITY_M_S2

_RESERVE_SHARE, _ALLOWANCE_SHARE = 0.1, 0.06
"""Of a small tank: what is kept back from the tour, and what each capture is allowed."""
_LEAST_ALLOWANCE_M_S = 3.0


def with_derived(setup: Setup, document: Mapping[str, Any]) -> Setup:
    """`document` holds the keys that were stated. Each stage sees the values of those before it."""
    setup = _with(setup, document, mounting(setup.blueprint()))
    blueprint = setup.blueprint()
    sheet = assemble(blueprint)[1]
    phases = {phase.name: settings for phase, settings in setup.procedure.steps}
    values = control(blueprint, sheet) | monitor_limits(blueprint, sheet) | _reserves(setup, sheet)
    for phase, _ in setup.procedure.steps:
        own = phase.defaults(sheet, phases) if phase.defaults else {}
        values |= {f"phases.{phase.name}.{key}": value for key, value in own.items()}
    return _with(setup, document, values)


def _reserves(setup: Setup, sheet: Datasheet) -> dict[str, Any]:
    """The margins of ΔV shrink with a small tank, and stay in order: tour, approach, disposal."""
    scenario = setup.scenario
    tank_m_s = _tank_m_s(setup, sheet)
    choice = setup.procedure.settings_of(ChoiceSettings)
    approach = setup.procedure.settings_of(ApproachSettings)
    if choice is None:
        return {
            "fault_handling.disposal_reserve_m_s": _at_most(
                scenario.fault_handling.disposal_reserve_m_s, tank_m_s / 20
            )
        }
    reserve_m_s = choice.reserve_m_s
    if "reserve_m_s" not in choice.model_fields_set:
        reserve_m_s = _at_most(reserve_m_s, _RESERVE_SHARE * tank_m_s)
    allowance_m_s = max(_LEAST_ALLOWANCE_M_S, _ALLOWANCE_SHARE * tank_m_s)
    values = {
        "phases.tracking.reserve_m_s": reserve_m_s,
        "plan.capture_allowance_m_s": _at_most(scenario.plan.capture_allowance_m_s, allowance_m_s),
        "fault_handling.disposal_reserve_m_s": _at_most(
            scenario.fault_handling.disposal_reserve_m_s, reserve_m_s / 2
        ),
    }
    if approach:
        values["phases.rendezvous.limits.min_delta_v_m_s"] = _at_most(
            approach.limits.min_delta_v_m_s, reserve_m_s * 2 / 3
        )
    return values


def _at_most(usual: float, limit: float) -> float:
    return min(usual, round(limit, 1))


def _tank_m_s(setup: Setup, sheet: Datasheet) -> float:
    """From the main engine, at release."""
    ion = ION_THRUSTER.table.of(setup.scenario)
    if ion.fitted and not sheet.main_thrust_n:
        propellant_kg, impulse_s = ion.propellant_kg, ion.specific_impulse_s
    else:
        propellant_kg, impulse_s = PROPULSION.of(setup.scenario).propellant_kg, sheet.specific_impulse_s
    return -impulse_s * STANDARD_GRAVITY_M_S2 * math.log1p(-propellant_kg / setup.scenario.craft.mass_kg)


def _with(setup: Setup, document: Mapping[str, Any], values: Mapping[str, Any]) -> Setup:
    new = {
        key: value
        for key, value in values.items()
        if not _is_stated(document, key) and value != _value(setup, key)
    }
    if not new:
        return setup
    derived = {**setup.derived, **new}
    tables = copy.deepcopy(dict(document))
    for key, value in derived.items():
        apply_override(tables, key, value)
    whole = validated(Scenario, tables, setup.locate)
    scenario = setup.scenario.model_copy(
        update={name: getattr(whole, name) for name in {key.partition(".")[0] for key in derived}}
    )
    return replace(setup, scenario=scenario, procedure=procedure_of(scenario, setup.locate), derived=derived)


def _is_stated(document: Any, key: str) -> bool:
    for part in key.split("."):
        if not isinstance(document, dict) or part not in document:
            return False
        document = document[part]
    return True


def _value(setup: Setup, key: str) -> Any:
    first, *rest = key.split(".")
    found = getattr(setup.scenario, first)
    if first == "phases":
        found = {phase.name: settings for phase, settings in setup.procedure.steps}
    for part in rest:
        found = found[part] if isinstance(found, dict) else getattr(found, part)
    return found
