"""The command port: the `Bus` and `Link` of a simulated craft. Commands go in and telemetry comes out."""

import math
from collections.abc import Sequence

import simpy

from subsystems.adcs.controller import share_among, tune
from subsystems.disposal.kit_flight import fly_kit
from subsystems.dynamics.leg import clear_checks
from subsystems.flight_software.camera_calibration import forget_alignment
from subsystems.flight_software.thrust_calibration import forget_thrust, forget_trim
from subsystems.interface.bus import Process
from subsystems.interface.datasheet import Datasheet, Role
from subsystems.interface.pointing import Pointing
from subsystems.interface.schedule import Schedule
from subsystems.interface.segment import Above, Condition, Flown, Segment
from subsystems.interface.steering import Steering
from subsystems.interface.telemetry import LATCHED, PARKED, REACHING, SPENT, Telemetry
from subsystems.interface.timetable import Timetable
from subsystems.spacecraft.arm_cargo import let_go, move_kit
from subsystems.spacecraft.shape import push_off_cargo, stow_cargo
from subsystems.spacecraft.user_devices import USER_DEVICES
from subsystems.vehicle.deployments import Deployments
from subsystems.vehicle.device_processes import DeviceProcesses
from subsystems.vehicle.fault_injector import Injector, bank_of
from subsystems.vehicle.hardware_events import fire_net, part_line
from subsystems.vehicle.shutdown import keep_shut_down, passivate, stop_timetable
from subsystems.vehicle.vehicle import Vehicle
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import to_mean
from twin.geometry.vectors import ZERO, Mat, Vec

_RELEASE_SPEED_M_S = 0.2
_FELT_SHARE = 0.002
"""After a larger change of mass, the thrusters are calibrated afresh."""


class CommandPort:
    def __init__(
        self,
        vehicle: Vehicle,
        datasheet: Datasheet,
        injector: Injector,
        deployments: Deployments,
        devices: DeviceProcesses,
        stations: Sequence[str],
    ) -> None:
        self.datasheet = datasheet
        self.stations = stations
        self.user_devices = devices.names
        self._devices = devices
        self._vehicle = vehicle
        self._state = vehicle.state
        self._injector = injector
        self._deployments = deployments

    @property
    def telemetry(self) -> Telemetry:
        return self._state.telemetry.copy()

    def fly(self, segment: Segment) -> Process[Flown]:
        return self._vehicle.fly(segment)

    def guard(self, conditions: Sequence[Condition]) -> None:
        self._vehicle.guard(conditions)

    def point(self, pointing: Pointing) -> None:
        stop_timetable(self._state)
        self._state.computer.pointing = pointing
        self._state.computer.pointing_is_new = True

    def run_timetable(self, timetable: Timetable) -> None:
        state = self._state
        operations = state.operations
        stop_timetable(state)
        operations.timetable = timetable
        operations.running = state.computer.pointing_is_new = True
        operations.mode = timetable.count - 1
        if timetable.orbiter_r_gcrf != ZERO:
            orbiter = Body(r_gcrf=timetable.orbiter_r_gcrf, v_gcrf=timetable.orbiter_v_gcrf)
            sky = self._vehicle.world.environment.sky_at(state.time_s)
            to_mean(operations.orbiter, orbiter, sky, timetable.orbiter_s)

    def set_inertia(self, inertia_kg_m2: Mat) -> None:
        tune(self._state.computer.controller, inertia_kg_m2)

    def set_dry_mass(self, mass_kg: float) -> None:
        computer = self._state.computer
        burn = computer.burn
        share = abs(mass_kg - burn.mass_without_propellant_kg) / mass_kg
        burn.mass_without_propellant_kg = mass_kg
        if share > _FELT_SHARE:
            forget_trim(computer.thrust_calibration, burn, share * self.datasheet.berthing.half_length_m)
            forget_thrust(computer.thrust_calibration, burn.main)
            forget_thrust(computer.thrust_calibration, burn.translation)

    def switch_payload(self, on: bool) -> None:
        self._state.computer.payload_on = on

    def switch_device(self, name: str, on: bool) -> None:
        self._devices.switch(name, on)

    def switch_relay(self, on: bool) -> None:
        self._state.modem.switched_on = on

    def turn_panels(self, angle_rad: float, sun_travel_rad: float = 0.0) -> None:
        self._state.hinges.commanded_rad = angle_rad
        self._state.hinges.sun_travel_rad = sun_travel_rad

    def start_burn(self, delta_v_gcrf: Vec, on_main: bool) -> None:
        burn, valves = self._state.computer.burn, self._state.computer.valves
        valves.main_open = on_main
        valves.translation_open = not on_main
        burn.active = True
        burn.to_go_gcrf = delta_v_gcrf
        burn.throttle = 0.0
        burn.scheduled = False
        self._state.health.felt_m_s = self._state.health.counted_m_s = ZERO

    def fly_schedule(self, schedule: Schedule) -> None:
        computer = self._state.computer
        going_on = computer.burn.active and computer.burn.scheduled
        self.start_burn(computer.burn.to_go_gcrf if going_on else ZERO, on_main=False)
        computer.schedule = schedule
        computer.burn.scheduled = True

    def find_pose(self, on: bool) -> None:
        self._state.pose_finder.switched_on = on
        self._state.pose_finder.smear_rad_s = 0.0

    def start_ion_thruster(self) -> None:
        self._state.ion_thruster.switched_on = True

    def steer(self, steering: Steering | None) -> None:
        self._vehicle.steer(steering)

    def stop_burn(self) -> None:
        computer = self._state.computer
        computer.burn.active = computer.valves.main_open = computer.valves.translation_open = False
        self._state.ion_thruster.switched_on = False

    def restart(self, device: str) -> None:
        if device == "computer":
            self._state.computer.resets = 0
        if device == "battery":
            self._state.computer.brownouts = 0
        if device in self.user_devices:
            self._devices.stop(device)
        self._injector.restart(device)
        self._reconfigured(device)

    def switch_to_spare(self, device: str) -> None:
        bank = bank_of(self._vehicle, device)
        if bank is not None and bank.unit + 1 < bank.units:
            bank.unit += 1
            self._injector.apply()
            keep_shut_down(self._state)
            if self.datasheet.has_role(device, Role.THRUSTER):
                forget_thrust(self._state.computer.thrust_calibration, self._state.computer.burn.translation)
            self._reconfigured(device)

    def switch_off(self, sensor: str) -> None:
        if sensor in self.user_devices:
            self._devices.give_up(sensor)
        elif sensor == "radio":
            self._state.shutdown.radio_off = True
            keep_shut_down(self._state)
        elif sensor not in USER_DEVICES:
            getattr(self._state, sensor).sensor.switched_on = False
        self._reconfigured(sensor)

    def vent(self, rate_kg_s: float) -> None:
        self._state.shutdown.vent_kg_s = rate_kg_s

    def passivate(self, bleed_w: float) -> None:
        with self._vehicle.changing() as state:
            passivate(state, bleed_w)

    def use_wheels(self, indices: Sequence[int]) -> None:
        axes = [
            axis if index in indices else ZERO for index, axis in enumerate(self.datasheet.wheel_axes_body)
        ]
        share_among(self._state.computer.controller, axes)
        self._reconfigured("wheel")

    def release_wings(self) -> None:
        self._deployments.release("wings")

    def release_sail(self) -> None:
        self._state.computer.sail_commanded = True
        self._deployments.release("sail")

    def fire_net(self) -> None:
        with self._vehicle.changing() as state:
            if not state.net.jammed:
                state.computer.net_commanded = True
                fire_net(state, self._vehicle.log)

    def reach_for(self, grip_target: Vec | None) -> None:
        if (arm := self._state.arm).fitted and arm.stage != LATCHED:
            arm.stage = PARKED if grip_target is None else REACHING
            arm.grip_target = grip_target or ZERO
            arm.reached_s = 0.0

    def take_kit(self) -> None:
        with self._vehicle.changing() as state:
            kits = state.kits
            if state.cargo.present and state.cargo.id == kits.stack_id and kits.waiting and not kits.aboard:
                move_kit(state, inwards=True)
                self._vehicle.log("kit_taken", f"Took a kit from the stack, which has {kits.waiting} left")

    def fix_kit(self) -> None:
        with self._vehicle.changing() as state:
            if state.cargo.present and state.kits.aboard:
                move_kit(state, inwards=False)
                state.kits.leaving_id = state.cargo.id
                state.kits.ignition_s = math.inf
                self._vehicle.log(
                    "kit_fixed", f"Fixed a kit to object {state.cargo.id}", target=state.cargo.id
                )

    def let_go(self, speed_m_s: float, kit_burn: tuple[float, float] | None = None) -> None:
        vehicle = self._vehicle
        with vehicle.changing() as state:
            if state.arm.stage != LATCHED:
                return
            let_go(state, speed_m_s)
            id = state.target.id
            body = state.target.body.copy()
            kits = state.kits
            if id == kits.stack_id:
                return
            vehicle.log("release", f"Released object {id}", target=id)
            if kit_burn and id == kits.leaving_id:
                kits.ignition_s = kit_burn[0]
                fly_kit(vehicle.world, kits, id, body, state.time_s, *kit_burn)
            else:
                vehicle.world.let_fall(id, body, state.time_s, None)

    def close_loop(self) -> bool:
        return self._vehicle.close_loop()

    def start_reel(self) -> None:
        self._state.net.reeling = True

    def cut_line(self) -> None:
        with self._vehicle.changing() as state:
            part_line(state, self._vehicle.log, "The line is cut")

    def release_cargo(self) -> None:
        vehicle = self._vehicle
        with vehicle.changing() as state:
            if state.cargo.present:
                state.net.stage = SPENT
                state.arm.stage = PARKED
                id = state.cargo.id
                vehicle.log("release", f"Released object {id}", target=id)
                body = push_off_cargo(state, _RELEASE_SPEED_M_S, self.datasheet.tether_mass_kg)
                vehicle.world.let_fall(
                    id, body, state.time_s, state.tether if state.tether.length_m else None
                )

    def stow_cargo(self) -> None:
        vehicle = self._vehicle
        with vehicle.changing() as state:
            if state.cargo.present:
                state.net.stage = SPENT
                stow_cargo(state)
                vehicle.hardware_events.stowed.append(state.cargo.id)
                vehicle.log("stowed", f"Object {state.cargo.id} is stowed aboard", target=state.cargo.id)

    def next_contact(self) -> simpy.Event:
        return self._vehicle.when(Above("in_contact", 1))

    def uplink(self, command: int) -> None:
        with self._vehicle.changing() as state:
            state.radio.commands_received = command

    def _reconfigured(self, device: str) -> None:
        """Drop what was learnt from the device as it was."""
        computer = self._state.computer
        clear_checks(self._state)
        if device in ("camera", "star_tracker"):
            forget_alignment(computer.camera_calibration)
        if device == "range_finder":
            self._state.pose_finder.echoes = 0
        if self.datasheet.has_role(device, Role.ATTITUDE):
            computer.estimator.valid = False
            computer.estimator.bias_body = ZERO
        elif self.datasheet.has_role(device, Role.ORBIT):
            computer.unfixed_s = float("inf")
        self._vehicle.resolve_finely()
