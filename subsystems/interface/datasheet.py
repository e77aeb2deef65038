"""The craft as designed, which is what its agent plans with."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from twin.geometry.vectors import Mat, Vec

BRAKED_AT = 0.8
"""The share of a net's line that is out when its brake comes on."""


class Role(StrEnum):
    """What a device is for. Fault handling acts on roles, and so needs no list of devices."""

    SENSOR = "sensor"
    ATTITUDE = "attitude"
    """It feeds the attitude estimator, and is powered with the attitude control."""
    ORBIT = "orbit"
    """It feeds the on-board orbit, and is always powered."""
    PAYLOAD = "payload"
    """It is switched on and off as the payload."""
    RELATIVE_NAVIGATION = "relative navigation"
    """The estimate of the target's position depends on it."""
    THRUSTER = "thruster"


@dataclass(frozen=True)
class DeviceSheet:
    fitted: bool
    spares: int
    subsystem: str
    roles: Collection[Role]
    runaway_m_s: float
    """The velocity that a faulty thruster can add or withhold before its alarm stops the burn."""


@dataclass(frozen=True)
class KitSheet:
    stack_id: int
    """The catalog number of the stack in which the kits wait."""
    mass_kg: float
    propellant_kg: float
    thrust_n: float
    specific_impulse_s: float


@dataclass(frozen=True)
class BerthingSheet:
    """What guidance needs to know of the craft within metres of a target."""

    launch_mass_kg: float
    half_length_m: float
    radius_m: float
    """Of the cylinder that holds it."""
    force_n: float
    """Of the translation thrusters, along each axis."""
    lever_m: float
    """Zero if they make no torque."""
    specific_impulse_s: float
    wheel_capacity_n_m_s: float
    glare_rad: float
    reach_m: float
    """From the cylinder's front face to the docking point."""
    half_box_m: float
    grab_s: float
    """Zero without an arm."""
    kit: KitSheet | None


@dataclass(frozen=True)
class AgilitySheet:
    """What bounds a slew, and the length of a burn."""

    fastest_slew_rad_s: float
    bandwidth_rad_s: float
    wheel_capacity_n_m_s: float
    dumping_n_m: float
    """The mean torque of the torquers, over an orbit."""
    gyro_sigma_rad_s: float
    main_lever_m: float
    translation_lever_m: float
    """These two are the momentum that the wheels may have to take up, for each unit of a burn's impulse."""


@dataclass(frozen=True)
class PowerSheet:
    sunlit_w: float
    """What the panels give to the battery, facing the Sun."""
    pointing_w: float
    """The loads of a craft that only holds its attitude."""
    firing_w: float
    """What an open branch of thrusters adds."""
    payload_w: float


@dataclass(frozen=True)
class ReachSheet:
    """How far the sensors see the smallest target, and how far the net goes."""

    camera_m: float
    range_finder_m: float
    """Zero without one."""
    net_diameter_m: float
    net_open_m: float
    """The net is fully open from here on."""
    net_line_m: float
    net_speed_m_s: float
    net_aim_rad: float
    """One sigma on each axis."""
    net_brake_n: float
    net_gentle_m_s: float
    """The fastest that a catch may meet the craft."""
    loops: int
    loop_closing_s: float


@dataclass(frozen=True)
class Datasheet:
    """The craft as drawn. The one that flies differs from it by its build errors."""

    dry_mass_kg: float
    inertia_kg_m2: Mat
    panel_axis_body: Vec
    thrust_axis_body: Vec
    main_thrust_n: float
    specific_impulse_s: float
    translation_thrust_n: float
    burn_error: float
    """One sigma of a burn's error on each axis, as a share of its size."""
    smallest_burn_m_s: float
    ion_thrust_n: float
    ion_specific_impulse_s: float
    ion_power_w: float
    battery_j: float
    wheel_torque_n_m: float
    wheel_axes_body: Sequence[Vec]
    camera_axis_body: Vec
    camera_half_view_rad: float
    camera_sun_exclusion_rad: float
    camera_is_stereo: bool
    camera_reach_m: float
    net_mass_kg: float
    tether_mass_kg: float
    drag_coefficient: float
    mean_area_m2: float
    """The cross-section of the tumbling craft, with its wings out."""
    sail_area_m2: float
    """What the open sail adds to it."""
    agility: AgilitySheet
    power: PowerSheet
    reach: ReachSheet
    berthing: BerthingSheet
    devices: Mapping[str, DeviceSheet]
    """Every kind of device, by name, whether it is fitted or not."""

    @property
    def spares(self) -> dict[str, int]:
        return {name: device.spares for name, device in self.devices.items()}

    def has_role(self, device: str, role: Role) -> bool:
        return device in self.devices and role in self.devices[device].roles
