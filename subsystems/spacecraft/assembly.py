"""Building a craft from its blueprint: the true hardware with its build errors, and the agent's datasheet."""

import math
from typing import Any

import numpy as np

from subsystems.airframe import AirframeSettings
from subsystems.device import Blueprint, Device, Payload
from subsystems.flight_software.configuration import configure
from subsystems.interface.datasheet import BerthingSheet, Datasheet, DeviceSheet
from subsystems.power.hinges import panel_centre, panel_inertia, set_angle
from subsystems.power.settings import POWER, PowerSettings
from subsystems.power.solar_panels import hull_with_wings
from subsystems.propulsion.ion_thruster import loaded_kg
from subsystems.propulsion.settings import PROPULSION
from subsystems.sensors.common.sensor import Sensor
from subsystems.spacecraft.inventory import DEVICES, DIRECTION_SENSORS
from subsystems.spacecraft.performance import agility_of, power_of, reach_of
from subsystems.spacecraft.shape import reshape
from subsystems.spacecraft.state import CraftState, Structure
from subsystems.thermal.settings import THERMAL
from twin.core.errors import InputError
from twin.geometry.inertia import point_inertia
from twin.geometry.vectors import ZERO, Mat, diagonal, norm, vec


def assemble(blueprint: Blueprint) -> tuple[CraftState, Datasheet]:
    airframe = blueprint.airframe
    state = CraftState(structure=_structure(airframe, blueprint[POWER]), hull=hull_with_wings(blueprint))
    state.body.mass_kg = airframe.mass_kg
    state.surfaces.drag_coefficient = airframe.drag_coefficient
    state.surfaces.reflectivity = airframe.reflectivity
    parts = {device.state: blueprint.built(device) for device in DEVICES.values() if device.build}
    for name, part in parts.items():  # only now, since building one part may complete another
        setattr(state, name, part)
    noise_m_s2 = blueprint[PROPULSION].accelerometer_noise_m_s2
    state.accelerometer = Sensor(noise_key=blueprint.noise_key("accelerometer"), sigma=noise_m_s2)
    state.telemetry.battery_c = state.telemetry.electronics_c = blueprint[THERMAL].initial_c
    if state.hinges.count:
        _take_panels_out(state, airframe.mass_kg)
    datasheet = _datasheet(blueprint, state)
    configure(state.computer, blueprint, datasheet.inertia_kg_m2, DIRECTION_SENSORS)
    reshape(state)
    return state, datasheet


def make_payloads(blueprint: Blueprint) -> dict[str, Payload]:
    return {
        name: device.payload(blueprint[device.table], blueprint)
        for name, device in DEVICES.items()
        if device.payload and device.count(blueprint.scenario)
    }


def _datasheet(blueprint: Blueprint, state: CraftState) -> Datasheet:
    airframe = blueprint.airframe
    figures: dict[str, Any] = {}
    for device in DEVICES.values():
        figures |= device.datasheet(blueprint[device.table], blueprint) if device.datasheet else {}
    berthing = {
        key.partition(".")[2]: figures.pop(key) for key in list(figures) if key.startswith("berthing.")
    }
    return Datasheet(
        dry_mass_kg=airframe.mass_kg - loaded_kg(blueprint.scenario),
        inertia_kg_m2=_open_inertia_kg_m2(state),
        drag_coefficient=airframe.drag_coefficient,
        agility=agility_of(blueprint),
        power=power_of(blueprint, figures["panel_axis_body"]),
        reach=reach_of(blueprint),
        berthing=BerthingSheet(airframe.mass_kg, state.hull.half_length_m, state.hull.radius_m, **berthing),
        devices={name: _device_sheet(device, blueprint, state) for name, device in DEVICES.items()},
        **figures,
    )


def _device_sheet(device: Device[Any], blueprint: Blueprint, state: CraftState) -> DeviceSheet:
    spares = device.bank(getattr(state, device.state)).units - 1 if device.bank else 0
    return DeviceSheet(device.count(blueprint.scenario) > 0, spares, device.roles, device.runaway_m_s)


def _structure(airframe: AirframeSettings, power: PowerSettings) -> Structure:
    size = vec(airframe.size_m)
    wings = [panel for panel in power.panels if panel.wing_area_m2 and not panel.hinge]
    reaches_m = [norm(vec(wing.wing_centre_m)) + math.sqrt(wing.wing_area_m2) for wing in wings]
    return Structure(
        size_m=size,
        centre_of_mass=vec(airframe.centre_of_mass_m),
        folded_inertia_kg_m2=airframe.folded_inertia_kg_m2,
        wings_inertia_kg_m2=sum(
            (point_inertia(wing.wing_mass_kg, vec(wing.wing_centre_m)) for wing in wings),
            diagonal(0.0, 0.0, 0.0),
        ),
        wings_deploy_s=power.wings_deploy_s,
        radius_m=max([norm(size) / 2, *reaches_m]),
    )


def _open_inertia_kg_m2(state: CraftState) -> Mat:
    """With the wings out and the hinges at 90°."""
    opened = state.copy()
    opened.structure.wings_out = True
    for hinge in opened.hinges.units:
        set_angle(hinge, math.pi / 2)
    reshape(opened)
    return opened.rotation.inertia_kg_m2


def _take_panels_out(state: CraftState, mass_kg: float) -> None:
    """Subtract the stowed hinged panels from the structure's mass properties, since the scenario's include them."""
    structure = state.structure
    hinges = list(state.hinges.units)[: state.hinges.count]
    whole = structure.centre_of_mass
    inertia = structure.folded_inertia_kg_m2
    bare_kg = mass_kg - sum(hinge.mass_kg for hinge in hinges)
    shift = -sum(((panel_centre(hinge) - whole) * hinge.mass_kg for hinge in hinges), ZERO) / bare_kg
    for hinge in hinges:
        inertia -= panel_inertia(hinge) + point_inertia(hinge.mass_kg, panel_centre(hinge) - whole)
        structure.radius_m = max(structure.radius_m, norm(hinge.at_body) + hinge.length_m)
    structure.centre_of_mass = whole + shift
    structure.folded_inertia_kg_m2 = inertia - point_inertia(bare_kg, shift)
    if np.linalg.eigvalsh(np.array(structure.folded_inertia_kg_m2))[0] <= 0:
        remedy = "Give that of the whole craft with its panels stowed, or lighten the panels."
        raise InputError("craft.inertia_kg_m2", "the hinged panels alone have more inertia than this", remedy)
