"""The whole true state of one craft, in one block of memory that all three fidelities share."""

import math

from subsystems.adcs.torquers import Torquers
from subsystems.adcs.wheels import Wheels
from subsystems.capture.arm import Arm
from subsystems.capture.loop_catcher import LoopCatcher
from subsystems.capture.net import Net
from subsystems.capture.obstacle import Obstacle
from subsystems.comms.radio import Radio
from subsystems.comms.reentry_relay import Modem
from subsystems.disposal.break_up import Reentry
from subsystems.disposal.dead_man import DeadMan
from subsystems.disposal.kits import Kits
from subsystems.disposal.passivation import Shutdown
from subsystems.disposal.sail import Sail
from subsystems.disposal.tether import Tether
from subsystems.flight_software.computer import Computer
from subsystems.flight_software.health import Health
from subsystems.flight_software.limit_checks import LimitChecks
from subsystems.flight_software.operations import Operations
from subsystems.interface.telemetry import Telemetry
from subsystems.power.battery import Power
from subsystems.power.hinges import Hinges
from subsystems.propulsion.ion_thruster import IonThruster
from subsystems.propulsion.thrusters import Propulsion
from subsystems.radar.receiver import Radar
from subsystems.sensors.camera import Camera
from subsystems.sensors.coarse_sun_sensor import CoarseSunSensor
from subsystems.sensors.common.sensor import Sensor
from subsystems.sensors.common.view import Ambient
from subsystems.sensors.gnss import Gnss
from subsystems.sensors.gyro import Gyro
from subsystems.sensors.magnetometer import Magnetometer
from subsystems.sensors.meters import Meters
from subsystems.sensors.nadir_sensor import NadirSensor
from subsystems.sensors.pose_finder import PoseFinder
from subsystems.sensors.range_finder import RangeFinder
from subsystems.sensors.star_tracker import StarTracker
from subsystems.sensors.sun_sensor import SunSensor
from subsystems.spacecraft.device_bay import Bay
from subsystems.spacecraft.structure import Structure
from subsystems.thermal.network import Thermal
from twin.core.structs import Struct
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.dynamics.mean_orbit import MeanOrbit
from twin.dynamics.surfaces import Surfaces
from twin.geometry.cylinders import Hull
from twin.geometry.vectors import Mat, Vec
from twin.world.nearby_target import NearbyTarget


class Cargo(Struct):
    """A captured object in the cradle, with the net around it."""

    present: bool
    id: int
    mass_kg: float
    area_m2: float
    centre_body: Vec
    inertia_kg_m2: Mat


class Timers(Struct):
    """They run while the computer is down."""

    watchdog_s: float = math.inf
    dead_man_s: float = math.inf
    down_since_s: float = math.inf
    dead_man_lost_s: float
    """What the dead-man timer has lost of its count, for want of power."""
    browned_out: bool
    watchdog_fired: bool
    dead_man_fired: bool


class CraftState(Struct):
    time_s: float
    tick: int
    fidelity: int
    fate: int
    disturbance_torques: bool = True

    body: Body
    mean: MeanOrbit
    """The orbit while in averaged flight, from which `body` is derived."""
    rotation: Rotation
    centre_of_mass: Vec
    """With the cargo."""
    surfaces: Surfaces
    structure: Structure
    hull: Hull
    cargo: Cargo

    ambient: Ambient
    perturbation_gcrf: Vec
    target: NearbyTarget
    target_perturbation_gcrf: Vec

    # A device is part of netsail by having a field here. Their order is that of the failure modes, from which a seed
    # draws random faults, so a new one goes last.
    propulsion: Propulsion
    wheels: Wheels
    hinges: Hinges
    power: Power
    camera: Camera
    pose_finder: PoseFinder
    torquers: Torquers
    arm: Arm
    radio: Radio
    ion_thruster: IonThruster
    kits: Kits
    loop: LoopCatcher
    reentry: Reentry
    modem: Modem
    net: Net
    obstacle: Obstacle
    radar: Radar
    sail: Sail
    gnss: Gnss
    gyro: Gyro
    magnetometer: Magnetometer
    nadir_sensor: NadirSensor
    range_finder: RangeFinder
    star_tracker: StarTracker
    sun_sensor: SunSensor
    coarse_sun_sensor: CoarseSunSensor
    tether: Tether
    thermal: Thermal
    computer: Computer
    bay: Bay

    operations: Operations
    shutdown: Shutdown
    dead_man: DeadMan
    meters: Meters
    accelerometer: Sensor
    timers: Timers
    telemetry: Telemetry
    health: Health
    watch: LimitChecks
    """The segment's conditions."""
    guards: LimitChecks
    """The agent's standing monitors."""
    tripwires: LimitChecks
    """What other processes wait for."""
    logging: bool
    next_sample_s: float
    next_check_s: float


def relocate(state: CraftState, r_gcrf: Vec, v_gcrf: Vec) -> None:
    """Put the craft on another orbit, and let its computer know."""
    state.body.r_gcrf = state.computer.r_gcrf = state.telemetry.r_gcrf = r_gcrf
    state.body.v_gcrf = state.computer.v_gcrf = state.telemetry.v_gcrf = v_gcrf
