"""The `[craft]` tables of a scenario. The defaults are typical of a 3U CubeSat.

Body axes: x along the length, with the camera and net in front and the main thrusters behind; z out of the
main panels. Positions are from the centre of the box.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from agents.settings import NotNegative, Positive, Settings, Share
from scenarios.berthing_tables import Arm, Kits, PoseFinder
from scenarios.payload_tables import Radar, Reentry, Relay
from scenarios.sensor_tables import Sensors
from scenarios.table_types import Cone, Direction, PositiveTriple, Spares, Triple
from scenarios.thermal_table import Thermal
from subsystems.hinges import MOST_HINGES
from twin.vectors import dot, unit, vec

Error = Annotated[float, Field(ge=0, le=0.3)]


class Hinge(Settings):
    """A motor-driven hinge. Its panel lies on the body when stowed, with the cells along `normal`."""

    at_m: Triple
    """The middle of the hinge line."""
    span_m: Direction
    """From there to the panel's tip, when stowed."""
    rate_deg_s: Positive = 3.0
    largest_deg: Cone = 170.0


class Panel(Settings):
    normal: Direction
    peak_w: Positive
    wing_area_m2: NotNegative = 0.0
    """A wing is folded until the insertion phase opens it. Zero for a panel on the body."""
    wing_centre_m: Triple = [0.0, 0.0, 0.0]
    wing_mass_kg: NotNegative = 0.0
    hinge: Hinge | None = None
    """It moves on command, in place of opening once, and its centre follows from the hinge."""

    @model_validator(mode="after")
    def _hingeable(self) -> Self:
        if self.hinge and not (self.wing_area_m2 and self.wing_mass_kg):
            raise ValueError("a hinged panel has no area or no mass. Give wing_area_m2 and wing_mass_kg.")
        if self.hinge and abs(dot(unit(vec(self.normal)), unit(vec(self.hinge.span_m)))) > 1e-3:
            raise ValueError("hinge.span_m does not lie in the panel. Make it square to normal.")
        return self


class Loads(Settings):
    computer: NotNegative = 1.5
    adcs: NotNegative = 3.5
    torquers: NotNegative = 0.3
    payload: NotNegative = 2.5
    propulsion: NotNegative = 4.0
    reel: NotNegative = 1.0
    transmitter: NotNegative = 4.0


class Power(Settings):
    panels: list[Panel] = Field([Panel(normal=[0.0, 0.0, 1.0], peak_w=21.0)], max_length=12)
    wings_deploy_s: NotNegative = 10.0
    battery_wh: Positive = 40.0
    initial_charge: Share = 0.8
    efficiency: float = Field(0.95, gt=0, le=1)
    loads_w: Loads = Loads()
    shed_payload_below: Share = 0.35
    shed_adcs_below: Share = 0.15
    restore_margin: float = Field(0.1, ge=0.01, le=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.shed_adcs_below <= self.shed_payload_below <= 1 - self.restore_margin:
            raise ValueError(
                "the shedding limits are out of order. "
                "Keep shed_adcs_below ≤ shed_payload_below ≤ 1 − restore_margin."
            )
        if len(self.hinged) > MOST_HINGES:
            raise ValueError(f"{len(self.hinged)} panels are hinged. Hinge at most {MOST_HINGES}.")
        return self

    @property
    def hinged(self) -> list[Panel]:
        return [panel for panel in self.panels if panel.hinge]


class MainThrusters(Settings):
    """All push along +x."""

    fitted: bool = True
    thrust_n: Positive = 2.79
    specific_impulse_s: Positive = 220.0
    smallest_impulse_n_s: Positive = 0.004
    positions_m: list[Triple] = Field(
        [[-0.17, y, z] for y in (-0.035, 0.035) for z in (-0.035, 0.035)], min_length=3, max_length=8
    )


class TranslationThrusters(Settings):
    """Six, one pushing each way along each axis, through the centre of the box."""

    fitted: bool = True
    thrust_n: Positive = 0.055
    specific_impulse_s: Positive = 150.0
    smallest_impulse_n_s: Positive = 0.00055
    lever_m: NotNegative = 0.0
    """Above zero, each is a pair, this far to either side of the axis, and they make torque too."""
    spares: int = Field(0, ge=0, le=1)
    """A second string of them."""


class Propulsion(Settings):
    propellant_kg: NotNegative = 0.388
    main: MainThrusters = MainThrusters()
    translation: TranslationThrusters = TranslationThrusters()
    thrust_error: Error = 0.02
    pointing_error_deg: float = Field(0.15, ge=0, le=30)
    pulse_scatter: Error = 0.02
    gauge_error: Error = 0.005
    accelerometer_noise_m_s2: NotNegative = 2e-4


class IonThruster(Settings):
    """It pushes along +x. It is the main engine of a craft without main thrusters."""

    fitted: bool = False
    thrust_n: Positive = 0.0014
    specific_impulse_s: Positive = 3500.0
    power_w: Positive = 60.0
    propellant_kg: Positive = 0.588


class Radio(Settings):
    spares: Spares = 0
    frequency_mhz: Positive = 2200.0
    power_w: Positive = 1.0
    antenna_gain_db: float = Field(0.0, ge=-60, le=60)
    antenna_axis: Direction | None = None
    """Where the gain is greatest. Unset, it is the same all round."""
    losses_db: NotNegative = 3.0
    needed_eb_n0_db: float = Field(9.6, ge=-10, le=60)
    rate_bit_s: Positive = 250e3
    housekeeping_bit_s: NotNegative = 500.0
    payload_bit_s: NotNegative = 20e3
    store_mb: Positive = 512.0


class Tether(Settings):
    """A bare conducting tape with each net. It stays with the released catch."""

    fitted: bool = False
    length_m: float = Field(300.0, gt=0, le=20e3)
    width_m: Positive = 0.01
    resistance_ohm_m: NotNegative = 0.3
    contactor_v: NotNegative = 5.0
    """The voltage lost in returning the electrons to the plasma."""
    max_current_a: Positive = 1.0
    mass_kg: Positive = 0.08


class Wheels(Settings):
    axes: list[Direction] = Field(
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], min_length=3, max_length=6
    )
    torque_n_m: Positive = 0.003
    momentum_n_m_s: Positive = 0.018
    run_down_s: float = Field(300.0, ge=1)


class Adcs(Settings):
    control_rate_hz: int = Field(5, ge=2, le=100)
    estimator: Literal["kalman", "davenport", "quest"] = "kalman"
    law: Literal["tracking", "linear", "nonlinear"] = "tracking"
    kp_n_m: Positive | None = None
    kd_n_m_s: Positive | None = None
    """The gains of the linear and the nonlinear law. Unset, they give the bandwidth about the heaviest axis."""
    bandwidth_rad_s: float = Field(0.35, gt=0, le=1)
    slew_rate_deg_s: Positive = 2.5
    wheels: Wheels = Wheels()
    torquers_a_m2: PositiveTriple = [0.3, 0.3, 0.3]
    stray_dipole_a_m2: NotNegative = 0.005


class Net(Settings):
    count: int = Field(1, ge=0, le=50)
    mass_kg: Positive = 0.1
    diameter_m: Positive = 3.0
    opening_angle_deg: float = Field(15.0, gt=0, lt=80)
    """Half the angle of the cone that the mouth sweeps as it opens."""
    speed_m_s: Positive = 1.5
    aim_error_deg: float = Field(1.0, ge=0, le=90)
    """One sigma on each axis."""
    misalignment_deg: float = Field(0.0, ge=-90, le=90)
    """A fixed error of the launcher, about body z."""
    seat_error_m: NotNegative = 0.01
    line_m: Positive = 25.0
    line_stiffness_n_m: Positive = 20.0
    line_damping_n_s_m: NotNegative = 1.0
    brake_n: Positive = 0.03
    reel_m_s: Positive = 0.03
    reel_stall_n: Positive = 1.0


class Loop(Settings):
    """A band on a steerable boom in front, which can be used again and again."""

    fitted: bool = False
    diameter_m: Positive = 1.2
    reach_m: Positive = 7.0
    swing_deg: Cone = 20.0
    closing_s: float = Field(1.0, gt=0, le=60)


class Sail(Settings):
    area_m2: NotNegative = 3.0
    mass_kg: NotNegative = 0.1
    """Of the membrane and booms."""
    deploy_s: NotNegative = 60.0
    attitude: Literal["tumbling", "face-on"] = "tumbling"


class Craft(Settings):
    name: str = Field("chaser", min_length=1)
    mass_kg: Positive = 4.0
    """At release, with propellant and net."""
    size_m: PositiveTriple = [0.34, 0.1, 0.1]
    inertia_kg_m2: PositiveTriple | None = None
    """Principal moments with the wings folded. Unset, those of a uniform box."""
    centre_of_mass_m: Triple = [0.003, 0.001, -0.001]
    """The flight software takes it to be zero."""
    drag_coefficient: Positive = 2.2
    reflectivity: float = Field(1.3, gt=0, le=2)
    power: Power = Power()
    propulsion: Propulsion = Propulsion()
    ion_thruster: IonThruster = IonThruster()
    adcs: Adcs = Adcs()
    sensors: Sensors = Sensors()
    pose_finder: PoseFinder = PoseFinder()
    arm: Arm = Arm()
    kits: Kits = Kits()
    net: Net = Net()
    loop: Loop = Loop()
    tether: Tether = Tether()
    sail: Sail = Sail()
    radio: Radio = Radio()
    thermal: Thermal = Thermal()
    radar: Radar = Radar()
    relay: Relay = Relay()
    reentry: Reentry = Reentry()

    @property
    def loaded_kg(self) -> float:
        """Propellant of both kinds."""
        return self.propulsion.propellant_kg + self.ion_thruster.propellant_kg * self.ion_thruster.fitted

    @model_validator(mode="after")
    def _possible(self) -> Self:
        carried_kg = self.loaded_kg + self.net.count * (
            self.net.mass_kg + self.tether.mass_kg * self.tether.fitted
        )
        carried_kg += self.kits.mass_kg * (self.kits.count > 0)
        if carried_kg >= self.mass_kg:
            raise ValueError(
                f"mass_kg = {self.mass_kg:g} is no more than the propellant, nets and kit ({carried_kg:g} kg). "
                "It is the whole mass at release: raise it, or load less."
            )
        if not 1 < (density := self.mass_kg / math.prod(self.size_m)) < 5e5:
            raise ValueError(
                f"mass_kg and size_m give {density:.3g} kg/m³. Check that they are in kilograms and metres."
            )
        if self.sail.area_m2 > 50 * self.mass_kg:
            raise ValueError(
                "sail.area_m2 is more than bare foil of the craft's mass. Give it in square metres."
            )
        if self.inertia_kg_m2 and 2 * max(self.inertia_kg_m2) > math.fsum(self.inertia_kg_m2) * (1 + 1e-9):
            raise ValueError(
                f"no body has inertia_kg_m2 = {self.inertia_kg_m2}. "
                "Each principal moment must be at most the sum of the other two."
            )
        if any(
            abs(offset) > side / 2 for offset, side in zip(self.centre_of_mass_m, self.size_m, strict=True)
        ):
            raise ValueError("centre_of_mass_m is outside the box. Give it in metres from the box's centre.")
        if carried_kg + sum(panel.wing_mass_kg for panel in self.power.hinged) >= self.mass_kg:
            raise ValueError("the hinged panels leave no mass for the body. Raise mass_kg, or lighten them.")
        if self.relay.fitted and not self.reentry.followed:
            raise ValueError("the relay has no re-entry to report. Set reentry.followed = true.")
        return self
