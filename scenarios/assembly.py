"""Building a craft from its tables: the true hardware with its build errors, and the software's view of it."""

import math

from scenarios import hardware
from scenarios.berthing import berthing_sheet, fit_berthing
from scenarios.engines import fit_propulsion
from scenarios.heat_network import fit_thermal
from scenarios.instruments import fit_sensors
from scenarios.panels import fit_panels, open_inertia_kg_m2, open_normal
from scenarios.parts import Parts, askew
from scenarios.payload_devices import fit_payload_devices
from subsystems.adcs.controller import LINEAR, NONLINEAR, TRACKING, Controller, share_among, tune
from subsystems.adcs.torquers import Coil
from subsystems.adcs.wheels import Wheel
from subsystems.bus import Datasheet
from subsystems.loop import Loop
from subsystems.net import Net
from subsystems.power import Loads, Power
from subsystems.sail import Sail
from subsystems.shape import reshape
from subsystems.state import CraftState, Structure
from subsystems.tether import Tether
from twin.constants import HOUR_S
from twin.dynamics.attitude import box_inertia, point_inertia
from twin.noise import random_direction
from twin.quaternions import from_rotation_vector, rotate
from twin.vectors import X_AXIS, Z_AXIS, ZERO, Mat, Vec, diagonal, norm, unit, vec

_LAWS = {"tracking": TRACKING, "linear": LINEAR, "nonlinear": NONLINEAR}


def assemble(craft: hardware.Craft, seed: int) -> tuple[CraftState, Datasheet]:
    state, parts = CraftState(), Parts(seed, craft.name)
    state.body.mass_kg = craft.mass_kg
    state.surfaces.drag_coefficient, state.surfaces.reflectivity = craft.drag_coefficient, craft.reflectivity
    state.structure, state.power = _structure(craft), _power(craft.power)
    state.net, state.sail = _net(craft, parts), _sail(craft)
    if (tape := craft.tether).fitted:
        state.tether = Tether(**tape.model_dump(exclude={"fitted", "mass_kg"}))
    if (band := craft.loop).fitted:
        state.loop = Loop(
            swing_rad=math.radians(band.swing_deg), **band.model_dump(exclude={"fitted", "swing_deg"})
        )
    fit_panels(state, craft)
    fit_thermal(state, craft)
    fit_payload_devices(state, craft)
    datasheet = _datasheet(craft, open_inertia_kg_m2(state))
    fit_propulsion(state, craft, parts)
    _fit_adcs(state, craft.adcs, datasheet.inertia_kg_m2, parts)
    fit_sensors(state, craft, parts)
    fit_berthing(state, craft, parts)
    reshape(state)
    return state, datasheet


def missing_devices(craft: hardware.Craft) -> set[str]:
    tables = {"thruster": craft.propulsion.main, "translation_thruster": craft.propulsion.translation}
    every = {
        "ion_thruster": craft.ion_thruster,
        **tables,
        "radar": craft.radar,
        "relay": craft.relay,
        "loop": craft.loop,
        **dict(craft.sensors),
    }
    return {name for name, table in every.items() if not table.fitted}


def _datasheet(craft: hardware.Craft, inertia_kg_m2: Mat) -> Datasheet:
    propulsion, camera, small = craft.propulsion, craft.sensors.camera, craft.propulsion.translation
    brightest = sum((open_normal(panel) * panel.peak_w for panel in craft.power.panels), ZERO)
    count, ion = len(propulsion.main.positions_m), craft.ion_thruster
    smallest_n_s = (
        small.smallest_impulse_n_s if small.fitted else count * propulsion.main.smallest_impulse_n_s
    )
    return Datasheet(
        dry_mass_kg=craft.mass_kg - craft.loaded_kg,
        inertia_kg_m2=inertia_kg_m2,
        panel_axis_body=unit(brightest) if norm(brightest) > 1e-9 else Z_AXIS,
        thrust_axis_body=X_AXIS,
        main_thrust_n=propulsion.main.thrust_n * count * propulsion.main.fitted,
        specific_impulse_s=(propulsion.main if propulsion.main.fitted else small).specific_impulse_s,
        translation_thrust_n=small.thrust_n if small.fitted else 0.0,
        burn_error=math.hypot(propulsion.thrust_error, math.radians(propulsion.pointing_error_deg), 0.005),
        smallest_burn_m_s=2 * smallest_n_s / craft.mass_kg,
        ion_thrust_n=ion.thrust_n * ion.fitted,
        ion_specific_impulse_s=ion.specific_impulse_s,
        ion_power_w=ion.power_w,
        battery_j=craft.power.battery_wh * HOUR_S,
        wheel_torque_n_m=craft.adcs.wheels.torque_n_m,
        wheel_axes_body=[unit(vec(axis)) for axis in craft.adcs.wheels.axes],
        spares={
            "radio": craft.radio.spares,
            "translation_thruster": small.spares,
            **{name: sensor.spares for name, sensor in craft.sensors},
        },
        camera_axis_body=X_AXIS,
        camera_half_view_rad=math.radians(camera.field_of_view_deg / 2),
        camera_sun_exclusion_rad=math.radians(camera.sun_exclusion_deg),
        camera_reach_m=camera.reach_m or math.inf,
        tether_mass_kg=craft.tether.mass_kg * craft.tether.fitted,
        net_mass_kg=craft.net.mass_kg,
        drag_coefficient=craft.drag_coefficient,
        berthing=berthing_sheet(craft),
    )


def _structure(craft: hardware.Craft) -> Structure:
    size, wings = (
        vec(craft.size_m),
        [panel for panel in craft.power.panels if panel.wing_area_m2 and not panel.hinge],
    )
    reaches = [norm(vec(wing.wing_centre_m)) + math.sqrt(wing.wing_area_m2) for wing in wings]
    given = craft.inertia_kg_m2
    return Structure(
        size_m=size,
        centre_of_mass=vec(craft.centre_of_mass_m),
        folded_inertia_kg_m2=diagonal(*given) if given else box_inertia(craft.mass_kg, size),
        wings_inertia_kg_m2=sum(
            (point_inertia(wing.wing_mass_kg, vec(wing.wing_centre_m)) for wing in wings),
            diagonal(0.0, 0.0, 0.0),
        ),
        wings_deploy_s=craft.power.wings_deploy_s,
        radius_m=max([norm(size) / 2, *reaches]),
    )


def _power(table: hardware.Power) -> Power:
    return Power(
        count=len(table.panels),
        loads=Loads(**dict(table.loads_w)),
        capacity_j=table.battery_wh * HOUR_S,
        rated_capacity_j=table.battery_wh * HOUR_S,
        stored_j=table.battery_wh * HOUR_S * table.initial_charge,
        lowest_charge=table.initial_charge,
        efficiency=table.efficiency,
        shed_payload_below=table.shed_payload_below,
        shed_adcs_below=table.shed_adcs_below,
        restore_margin=table.restore_margin,
    )


def _fit_adcs(state: CraftState, table: hardware.Adcs, inertia_kg_m2: Mat, parts: Parts) -> None:
    wheels, axes, computer = table.wheels, [unit(vec(axis)) for axis in table.wheels.axes], state.computer
    state.wheels.count, state.wheels.run_down_s = len(axes), wheels.run_down_s
    for index, axis in enumerate(axes):
        state.wheels.units[index] = Wheel(
            axis_body=axis, largest_torque_n_m=wheels.torque_n_m, capacity_n_m_s=wheels.momentum_n_m_s
        )
    stray = random_direction(parts.draw("stray dipole")) * table.stray_dipole_a_m2
    state.torquers.stray_a_m2 = stray
    for index, largest_a_m2 in enumerate(table.torquers_a_m2):
        state.torquers.coils[index] = Coil(largest_a_m2=largest_a_m2)
    computer.ticks_per_second, computer.tick_s = table.control_rate_hz, 1 / table.control_rate_hz
    heaviest_kg_m2 = max(inertia_kg_m2[axis][axis] for axis in range(3))
    computer.controller = Controller(
        law=_LAWS[table.law],
        kp_n_m=table.kp_n_m or 2 * heaviest_kg_m2 * table.bandwidth_rad_s**2,
        kd_n_m_s=table.kd_n_m_s or 2 * heaviest_kg_m2 * table.bandwidth_rad_s,
        bandwidth_rad_s=table.bandwidth_rad_s,
        fastest_slew_rad_s=math.radians(table.slew_rate_deg_s),
        wheel_torque_n_m=wheels.torque_n_m,
        wheel_capacity_n_m_s=wheels.momentum_n_m_s,
        dipole_a_m2=vec(table.torquers_a_m2),
    )
    share_among(computer.controller, axes)
    tune(computer.controller, inertia_kg_m2)


def _net(craft: hardware.Craft, parts: Parts) -> Net:
    table, draw = craft.net, parts.draw("net")
    launcher = rotate(from_rotation_vector(Z_AXIS * math.radians(table.misalignment_deg)), X_AXIS)
    return Net(
        left=table.count,
        mass_kg=table.mass_kg,
        radius_m=table.diameter_m / 2,
        spread=math.tan(math.radians(table.opening_angle_deg)),
        speed_m_s=table.speed_m_s,
        muzzle_body=X_AXIS * (craft.size_m[0] / 2),
        aim_body=askew(launcher, table.aim_error_deg, draw),
        seat_body=Vec(0.0, *draw.normal(0.0, table.seat_error_m, 2).tolist()),
        line_m=table.line_m,
        stiffness_n_m=table.line_stiffness_n_m,
        damping_n_s_m=table.line_damping_n_s_m,
        brake_n=table.brake_n,
        reel_m_s=table.reel_m_s,
        reel_stall_n=table.reel_stall_n,
    )


def _sail(craft: hardware.Craft) -> Sail:
    table = craft.sail
    return Sail(
        area_m2=table.area_m2,
        normal_body=X_AXIS,
        centre_body=X_AXIS * (-craft.size_m[0] / 2),
        inertia_kg_m2=table.mass_kg * table.area_m2 / 6,
        face_on=table.attitude == "face-on",
        deploy_s=table.deploy_s,
    )
