"""One tank, and two branches of pulsed thrusters, main and translation, each behind its latch valve."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Annotated, Any

import numpy as np

from subsystems.as_built import Tolerance
from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, plus, times
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import UPSETS_POINTING, Monitor
from subsystems.interface.tags import Tag
from subsystems.parts import laws
from subsystems.parts.part import Part
from subsystems.propulsion.parts import tank_parts, thruster_limits
from subsystems.propulsion.settings import (
    PROPULSION,
    MainThrusterSettings,
    PropulsionSettings,
    TranslationThrusterSettings,
)
from subsystems.propulsion.slosh import Slosh
from twin.astro.constants import DAY_S, STANDARD_GRAVITY_M_S2
from twin.core.jit import compiled
from twin.core.structs import Array, Struct
from twin.geometry.random_vectors import askew, normal_vec
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, ZERO, Vec, cross, unit, vec

MOST_THRUSTERS = 12
"""In one branch."""
_TANK_KG_M3 = 750.0
"""Hydrazine, with a quarter of the tank left for its gas."""
MOST_STRINGS = 2
"""Of translation thrusters. One is in use, and the other is a cold spare behind a latch valve of its own."""


class Thruster(Struct):
    """A thruster as built, which is not quite as drawn."""

    position_body: Vec
    direction_body: Vec
    """Of the force."""
    thrust_n: float
    specific_impulse_s: float
    shortest_pulse_s: float
    pulse_scatter: float
    noise_key: int
    stuck_open: bool
    skew_body: Vec
    pulse_n_s: float
    """Of the last tick in which its branch was open."""


class Valves(Struct):
    """What the flight computer asks of the propulsion for one tick."""

    main_open: bool
    translation_open: bool
    firing: bool
    open_s: Annotated[Array[float], MOST_THRUSTERS]


class Strings(Struct):
    """The sets of translation thrusters: how many there are, and which is in use."""

    units: int = 1
    unit: int


class Propulsion(Struct):
    propellant_kg: float
    gauge_scale: float = 1.0
    leak_kg_s: float
    main_fed: bool = True
    main_count: int
    main: Annotated[Array[Thruster], MOST_THRUSTERS]
    translation_count: int
    translation: Annotated[Array[Thruster], MOST_THRUSTERS * MOST_STRINGS]
    translation_bank: Strings
    delta_v_m_s: float
    """The true total so far."""
    plume_power: float
    """Of the cosine by which a plume falls off from its axis."""
    slosh: Slosh


@compiled
def open_count(propulsion: Propulsion, valves: Valves) -> int:
    return propulsion.main_count if valves.main_open else propulsion.translation_count


@compiled
def open_thruster(propulsion: Propulsion, valves: Valves, index: int) -> Thruster:
    """Of the branch that is open."""
    first = propulsion.translation_bank.unit * propulsion.translation_count
    return propulsion.main[index] if valves.main_open else propulsion.translation[first + index]


@compiled
def fire(
    propulsion: Propulsion, valves: Valves, centre_of_mass: Vec, tick: int, step_s: float
) -> tuple[Vec, Vec, float]:
    """One tick of the open branch: impulse and angular impulse in body axes, and the propellant burnt."""
    impulse = ZERO
    moment = ZERO
    burnt_kg = 0.0
    if not (valves.translation_open or (valves.main_open and propulsion.main_fed)):
        return impulse, moment, burnt_kg
    for index in range(open_count(propulsion, valves)):
        thruster = open_thruster(propulsion, valves, index)
        open_s = step_s if thruster.stuck_open else valves.open_s[index] * valves.firing
        thruster.pulse_n_s = 0.0
        if open_s >= min(thruster.shortest_pulse_s, step_s):  # a longer pulse spans ticks
            scatter = 1.0 + thruster.pulse_scatter * normal_vec(thruster.noise_key, tick).x
            pulse_n_s = thruster.thrust_n * open_s * max(0.0, scatter)
            thruster.pulse_n_s = pulse_n_s
            push = unit(thruster.direction_body + thruster.skew_body) * pulse_n_s
            impulse += push
            moment += cross(thruster.position_body - centre_of_mass, push)
            burnt_kg += pulse_n_s / (thruster.specific_impulse_s * STANDARD_GRAVITY_M_S2)
    share = 1.0 if burnt_kg <= propulsion.propellant_kg else propulsion.propellant_kg / burnt_kg
    propulsion.propellant_kg = max(0.0, propulsion.propellant_kg - burnt_kg)
    return impulse * share, moment * share, burnt_kg * share


@compiled
def leak(propulsion: Propulsion, step_s: float) -> float:
    """The mass that seeps away in a step, with no thrust to speak of."""
    lost_kg = min(propulsion.propellant_kg, propulsion.leak_kg_s * step_s)
    propulsion.propellant_kg -= lost_kg
    return lost_kg


Layout = list[tuple[Vec, Vec]]
"""The position of each thruster, and the direction of its force."""


def main_layout(table: MainThrusterSettings) -> Layout:
    return [(vec(position), X_AXIS) for position in table.positions_m]


def translation_layout(table: TranslationThrusterSettings, size_m: list[float]) -> Layout:
    """One on each face, or a pair astride its middle."""
    return [
        (push * (-side_m / 2) + aside * offset_m, push)
        for axis, aside, side_m in zip(
            (X_AXIS, Y_AXIS, Z_AXIS), (Y_AXIS, Z_AXIS, X_AXIS), size_m, strict=True
        )
        for push in (axis, -axis)
        for offset_m in ((table.lever_m, -table.lever_m) if table.lever_m else (0.0,))
    ]


def build_propulsion(table: PropulsionSettings, blueprint: Blueprint) -> Propulsion:
    main = main_layout(table.main) * table.main.fitted
    string = translation_layout(table.translation, blueprint.airframe.size_m) * table.translation.fitted
    propulsion = Propulsion(
        propellant_kg=table.propellant_kg,
        gauge_scale=blueprint.factor("tank_gauge"),
        main_count=len(main),
        translation_count=len(string),
        translation_bank=Strings(units=1 + table.translation.spares),
        plume_power=math.log(0.5) / math.log(math.cos(math.radians(table.plume_half_angle_deg))),
        slosh=Slosh(
            share=table.slosh.share,
            natural_rad_s=math.tau / table.slosh.period_s,
            damping_ratio=table.slosh.damping_ratio,
            tank_body=vec(table.slosh.tank_m),
            tank_radius_m=(3 / (4 * math.pi) * max(table.propellant_kg, 1e-6) / _TANK_KG_M3) ** (1 / 3),
        ),
    )
    strings = propulsion.translation_bank.units
    for branch, layout, units in ("main", main, 1), ("translation", string * strings, strings):
        kind = getattr(table, branch)
        turns_deg, errors = (
            np.concatenate([blueprint.error(f"{branch}_{name}", spare) for spare in range(units)])
            for name in ("alignment", "thrust")
        )
        for index, (position, direction) in enumerate(layout):
            getattr(propulsion, branch)[index] = Thruster(
                position_body=position,
                direction_body=askew(direction, turns_deg[index]),
                thrust_n=kind.thrust_n * math.exp(errors[index].item()),
                specific_impulse_s=kind.specific_impulse_s,
                shortest_pulse_s=kind.smallest_impulse_n_s / kind.thrust_n,
                pulse_scatter=table.pulse_scatter,
                noise_key=blueprint.noise_key(branch, index),
            )
    return propulsion


def _datasheet(table: PropulsionSettings, blueprint: Blueprint) -> dict[str, Any]:
    main = table.main
    small = table.translation
    count = len(main.positions_m)
    smallest_n_s = small.smallest_impulse_n_s if small.fitted else count * main.smallest_impulse_n_s
    return {
        "thrust_axis_body": X_AXIS,
        "main_thrust_n": main.thrust_n * count * main.fitted,
        "specific_impulse_s": (main if main.fitted else small).specific_impulse_s,
        "translation_thrust_n": small.thrust_n * small.fitted,
        "burn_error": math.hypot(table.thrust_error, math.radians(table.pointing_error_deg), 0.005),
        "smallest_burn_m_s": 2 * smallest_n_s / blueprint.airframe.mass_kg,
        "berthing.force_n": small.fitted * small.thrust_n * (2 if small.lever_m else 1),
        "berthing.lever_m": small.lever_m,
        "berthing.specific_impulse_s": small.specific_impulse_s,
    }


def _valve_failures(branch: str) -> dict[str, Failure]:
    at = f"propulsion.{branch}.{{unit}}."
    return {
        "stuck_open": Failure("It fires whenever its latch valve is open.", {at + "stuck_open": True}),
        "stuck_shut": Failure("It never fires.", {at + "thrust_n": 0.0}),
        "weak": Failure("It gives 60 % of its thrust.", {at + "thrust_n": times(0.6)}),
        "misaligned": Failure(
            "It points 2° askew.", {at + "skew_body": plus(Vec(0.0, math.radians(2), 0.0))}
        ),
    }


def thruster_tolerances(branch: str, parts: Callable[[Any], int]) -> dict[str, Tolerance]:
    return {
        f"{branch}_thrust": Tolerance(f"{PROPULSION.key}.thrust_error", "The thrust of each", parts=parts),
        f"{branch}_alignment": Tolerance(
            f"{PROPULSION.key}.pointing_error_deg", "Where each points", "°", axes=3, parts=parts
        ),
    }


def _in_a_string(table: TranslationThrusterSettings) -> int:
    return 12 if table.lever_m else 6


def _units(table: TranslationThrusterSettings) -> int:
    return _in_a_string(table) * (1 + table.spares) * table.fitted


THRUSTER = Device(
    name="thruster",
    subsystem="propulsion",
    table=Table("craft.propulsion.main", MainThrusterSettings),
    state="propulsion",
    parts=lambda table, _: [
        Part(
            "main thruster",
            laws.thruster(table.thrust_n),
            len(table.positions_m),
            "thrust_n",
            material="steel",
        )
    ],
    limits=thruster_limits,
    units=lambda table: len(table.positions_m) * table.fitted,
    fitted_by="fitted = true",
    roles=[Role.THRUSTER],
    runaway_m_s=0.15,
    tolerances=thruster_tolerances("main", lambda table: len(table.positions_m)),
    failures={
        **_valve_failures("main"),
        "latch_valve.stuck_shut": Failure(
            "The main branch gets no propellant.", {"propulsion.main_fed": False}
        ),
    },
    monitors={
        "main_thrust": Monitor(
            text="the main thrust is not what was commanded",
            channel="main_thrust_error",
            above=0.35,
            severity="major",
            escalation=["retry", "degrade"],
            follows=["tank"],
        ),
        "thrust_imbalance": Monitor(
            text="the main thrusters have become unequal",
            channel="thrust_imbalance_m",
            above=0.0045,
            for_s=0.4,
            during=[Tag.THRUSTING],
            except_during=[Tag.DISPOSAL],
            escalation=["carry_on"],
            follows=["gyro", "wheel", "tank", "net", "sail"],
        ),
        "burn_roll": Monitor(
            text="the burn is filling the wheels",
            channel="burn_wheel_load",
            above=0.95,
            escalation=["shorten_burns", "shorten_burns", "shorten_burns", "degrade"],
            follows=[*UPSETS_POINTING, "translation_thruster", "net"],
            remedy="raise craft.adcs.wheels.momentum_n_m_s",
        ),
    },
)


TRANSLATION_THRUSTER = Device(
    name="translation_thruster",
    subsystem="propulsion",
    table=Table("craft.propulsion.translation", TranslationThrusterSettings),
    state="propulsion",
    parts=lambda table, _: [
        Part(
            "translation thruster", laws.thruster(table.thrust_n), _units(table), "thrust_n", material="steel"
        )
    ],
    limits=thruster_limits,
    units=_units,
    fitted_by="fitted = true",
    bank=attrgetter("translation_bank"),
    roles=[Role.THRUSTER],
    runaway_m_s=0.02,
    tolerances=thruster_tolerances("translation", _in_a_string),
    failures=_valve_failures("translation"),
    monitors={
        "translation_thrust": Monitor(
            text="the translation thrust is not what was commanded",
            channel="translation_thrust_error",
            above=0.2,
            severity="situational",
            escalation=["spare", "retry", "degrade"],
            follows=["tank"],
        ),
    },
)


TANK = Device(
    name="tank",
    subsystem="propulsion",
    table=PROPULSION,
    state="propulsion",
    parts=tank_parts,
    build=build_propulsion,
    carried_kg=lambda table, _: table.propellant_kg,
    datasheet=_datasheet,
    tolerances={
        "tank_gauge": Tolerance("gauge_error", "The scale of its gauge"),
        "accelerometer_bias": Tolerance(
            "accelerometer_bias_m_s2", "The accelerometer's bias", "m/s²", axes=3
        ),
        "accelerometer_scale": Tolerance("accelerometer_scale_error", "Its scale factors", axes=3),
        "accelerometer_alignment": Tolerance("accelerometer_alignment_deg", "How it is mounted", "°", axes=3),
    },
    failures={
        "leak": Failure("It loses 20 g a day.", {"propulsion.leak_kg_s": plus(0.02 / DAY_S)}),
    },
    monitors={
        "leak": Monitor(
            text="the tank holds less than the burns account for",
            channel="propellant_missing_kg",
            above=0.004,
            for_s=60,
            escalation=["finish_or_dispose"],
            follows=["thruster", "translation_thruster"],
        ),
        "disposal_reserve": Monitor(
            text="the propellant is down to what disposal needs",
            escalation=["dispose"],
            follows=["propulsion", "adcs", "sensors", "computer", "power"],
            remedy="raise craft.propulsion.propellant_kg, or lower fault_handling.disposal_reserve_m_s",
        ),
    },
)
