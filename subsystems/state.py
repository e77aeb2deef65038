"""The whole true state of one craft, in one block of memory that all three gears share."""

import math

from subsystems.adcs.computer import Computer
from subsystems.adcs.health import Health
from subsystems.adcs.torquers import Torquers
from subsystems.adcs.wheels import Wheels
from subsystems.arm import Arm
from subsystems.comms import Radio
from subsystems.entry import Entry
from subsystems.hinges import Hinges
from subsystems.ion_thruster import IonThruster
from subsystems.kits import Kits
from subsystems.loop import Loop
from subsystems.modem import Modem
from subsystems.monitors import Watch
from subsystems.net import Net
from subsystems.obstacle import Obstacle
from subsystems.power import Power
from subsystems.propulsion import Propulsion
from subsystems.radar.receiver import Radar
from subsystems.sail import Sail
from subsystems.sensors.camera import Camera
from subsystems.sensors.gnss import Gnss
from subsystems.sensors.gyro import Gyro
from subsystems.sensors.magnetometer import Magnetometer
from subsystems.sensors.nadir_sensor import NadirSensor
from subsystems.sensors.pose import PoseFinder
from subsystems.sensors.range_finder import RangeFinder
from subsystems.sensors.sensor import Sensor
from subsystems.sensors.star_tracker import StarTracker
from subsystems.sensors.sun_sensor import CoarseSunSensor, SunSensor
from subsystems.sensors.view import Ambient
from subsystems.telemetry import Telemetry
from subsystems.tether import Tether
from subsystems.thermal import Thermal
from twin.cylinders import Hull
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import Body
from twin.dynamics.mean import MeanOrbit
from twin.dynamics.surfaces import Surfaces
from twin.neighbour import Neighbour
from twin.structs import Struct
from twin.vectors import Mat, Vec

FLYING_ON, COLLIDED, REENTERED = range(3)
"""Fates."""


class Structure(Struct):
    """The craft by itself, without its hinged panels. Positions are from the centre of its box."""

    size_m: Vec
    centre_of_mass: Vec
    folded_inertia_kg_m2: Mat
    wings_inertia_kg_m2: Mat
    """What the wings add when they open."""
    wings_out: bool
    wings_jammed: bool
    wings_deploy_s: float
    radius_m: float
    """Of the sphere that holds it, for judging collisions."""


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
    watchdog_fired: bool
    dead_man_fired: bool


class CraftState(Struct):
    time_s: float
    tick: int
    gear: int
    fate: int
    disturbance_torques: bool = True

    body: Body
    mean: MeanOrbit
    """The orbit while in the mean gear, from which `body` is derived."""
    rotation: Rotation
    centre_of_mass: Vec
    """With the cargo."""
    surfaces: Surfaces
    structure: Structure
    hull: Hull
    cargo: Cargo

    ambient: Ambient
    perturbation_gcrf: Vec
    neighbour: Neighbour
    neighbour_perturbation_gcrf: Vec
    obstacle: Obstacle

    power: Power
    hinges: Hinges
    thermal: Thermal
    entry: Entry
    propulsion: Propulsion
    ion_thruster: IonThruster
    wheels: Wheels
    torquers: Torquers
    gyro: Gyro
    magnetometer: Magnetometer
    sun_sensor: SunSensor
    coarse_sun_sensor: CoarseSunSensor
    nadir_sensor: NadirSensor
    star_tracker: StarTracker
    gnss: Gnss
    camera: Camera
    range_finder: RangeFinder
    pose_finder: PoseFinder
    arm: Arm
    kits: Kits
    net: Net
    loop: Loop
    tether: Tether
    sail: Sail
    radio: Radio
    radar: Radar
    modem: Modem
    timers: Timers
    accelerometer: Sensor

    computer: Computer
    telemetry: Telemetry
    health: Health
    watch: Watch
    """The segment's conditions."""
    guards: Watch
    """The agent's standing monitors."""
    tripwires: Watch
    """What other processes wait for."""
    logging: bool
    next_sample_s: float
