"""Fitting the thrusters: as built for the hardware, and as drawn for the software."""

from scenarios import hardware
from scenarios.parts import Parts, askew
from subsystems.adcs.burn_control import Branch, Nozzle, make_branch
from subsystems.ion_thruster import IonThruster
from subsystems.propulsion import Thruster
from subsystems.sensors.sensor import Sensor
from subsystems.state import CraftState
from twin.constants import STANDARD_GRAVITY_M_S2
from twin.structs import Array
from twin.vectors import X_AXIS, Y_AXIS, Z_AXIS, Vec, cross, vec


def fit_propulsion(state: CraftState, craft: hardware.Craft, parts: Parts) -> None:
    table, propulsion, burn = craft.propulsion, state.propulsion, state.computer.burn
    behind = [(vec(position), X_AXIS) for position in table.main.positions_m]
    small, around = table.translation, _around(craft)
    burn.main = _fit_branch(propulsion.main, behind, "main", table, parts)
    burn.translation = _fit_branch(propulsion.translation, around, "translation", table, parts, small.spares)
    burn.translation_force_n = small.thrust_n * len(around) / 6
    burn.translation_torque_n_m = burn.translation_force_n * small.lever_m
    propulsion.strings = 1 + small.spares
    propulsion.main_count, propulsion.translation_count = burn.main.count, burn.translation.count
    burn.main_force_body = X_AXIS * (table.main.thrust_n * len(behind))
    burn.mass_without_propellant_kg = craft.mass_kg - craft.loaded_kg

    propulsion.propellant_kg = table.propellant_kg
    propulsion.gauge_scale = parts.draw("gauge").lognormal(0.0, table.gauge_error)
    state.computer.loaded_kg = table.propellant_kg * propulsion.gauge_scale
    state.accelerometer = Sensor(noise_key=parts.key("accelerometer"), sigma=table.accelerometer_noise_m_s2)
    if (ion := craft.ion_thruster).fitted:
        draw = parts.draw("ion thruster")
        state.ion_thruster = IonThruster(
            rated_force_body=X_AXIS * ion.thrust_n,
            force_body=askew(X_AXIS, table.pointing_error_deg, draw)
            * (ion.thrust_n * draw.lognormal(0.0, table.thrust_error)),
            specific_impulse_s=ion.specific_impulse_s,
            power_w=ion.power_w,
            propellant_kg=ion.propellant_kg,
        )


def _around(craft: hardware.Craft) -> list[tuple[Vec, Vec]]:
    """The places and directions of the translation thrusters: one on each face, or a pair astride its middle."""
    lever_m, axes = craft.propulsion.translation.lever_m, (X_AXIS, Y_AXIS, Z_AXIS)
    return [
        (push * (-side_m / 2) + aside * offset_m, push)
        for axis, aside, side_m in zip(axes, (Y_AXIS, Z_AXIS, X_AXIS), craft.size_m, strict=True)
        for push in (axis, -axis)
        for offset_m in ((lever_m, -lever_m) if lever_m else (0.0,))
    ]


def _fit_branch(
    built: Array[Thruster],
    layout: list[tuple[Vec, Vec]],
    name: str,
    table: hardware.Propulsion,
    parts: Parts,
    spares: int = 0,
) -> Branch:
    kind, nozzles = getattr(table, name), []
    for index, (position, direction) in enumerate(layout * (1 + spares) if kind.fitted else []):
        draw, shortest_s = parts.draw(name, index), kind.smallest_impulse_n_s / kind.thrust_n
        built[index] = Thruster(
            position_body=position,
            direction_body=askew(direction, table.pointing_error_deg, draw),
            thrust_n=kind.thrust_n * draw.lognormal(0.0, table.thrust_error),
            specific_impulse_s=kind.specific_impulse_s,
            shortest_pulse_s=shortest_s,
            pulse_scatter=table.pulse_scatter,
            noise_key=parts.key(name, index),
        )
        force, flow_kg_s = (
            direction * kind.thrust_n,
            kind.thrust_n / (kind.specific_impulse_s * STANDARD_GRAVITY_M_S2),
        )
        nozzles.append(
            Nozzle(
                force_body=force,
                torque_body=cross(position, force),
                shortest_pulse_s=shortest_s,
                flow_kg_s=flow_kg_s,
            )
        )
    return make_branch(nozzles[: len(layout)])
