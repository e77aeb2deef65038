"""All that an agent can know of its craft and do with it."""

from collections.abc import Generator, Sequence
from typing import Protocol, TypeVar

import simpy

from subsystems.interface.datasheet import Datasheet
from subsystems.interface.pointing import Pointing
from subsystems.interface.schedule import Schedule
from subsystems.interface.segment import Condition, Flown, Segment
from subsystems.interface.steering import Steering
from subsystems.interface.telemetry import Telemetry
from subsystems.interface.timetable import Timetable
from twin.geometry.vectors import Mat, Vec

T = TypeVar("T")
Process = Generator[simpy.Event, object, T]
"""Something that takes time, and is run with `yield from`."""


class MissionOver(Exception):
    """The craft has re-entered or collided, or the run's time is up. It ends whatever the agent was doing."""


class Bus(Protocol):
    @property
    def datasheet(self) -> Datasheet: ...

    @property
    def telemetry(self) -> Telemetry: ...

    @property
    def user_devices(self) -> Sequence[str]:
        """Those of the user's own that are fitted, in the order of their bits in a timetable."""

    @property
    def stations(self) -> Sequence[str]:
        """The names of the ground stations, in the order in which a timetable counts them."""

    def fly(self, segment: Segment) -> Process[Flown]:
        """Let time pass. Raises `MissionOver`."""

    def point(self, pointing: Pointing) -> None:
        """It ends any timetable."""

    def run_timetable(self, timetable: Timetable) -> None:
        """Switch among its modes from now on, until the next attitude command or a reset."""

    def set_inertia(self, inertia_kg_m2: Mat) -> None:
        """Tell the attitude controller what it is steering."""

    def set_dry_mass(self, mass_kg: float) -> None:
        """Tell the thruster logic what it is pushing, propellant apart."""

    def switch_payload(self, on: bool) -> None:
        """Power the camera, the range finder and the radar."""

    def switch_device(self, name: str, on: bool) -> None:
        """Power one of the user's devices."""

    def switch_relay(self, on: bool) -> None:
        """Power the re-entry's sensors, its thermal camera and the modem."""

    def turn_panels(self, angle_rad: float, sun_travel_rad: float = 0.0) -> None:
        """Drive the hinged panels to an angle. Each may leave it by the travel, to face the Sun."""

    def start_burn(self, delta_v_gcrf: Vec, on_main: bool) -> None:
        """Open a branch's latch valve and fire. The main thrusters push along the craft's axis, so point it first."""

    def fly_schedule(self, schedule: Schedule) -> None:
        """Follow it on the translation thrusters from now on, until the burn is stopped."""

    def find_pose(self, on: bool) -> None:
        """Have the camera fit a model to the target, and look out for obstacles."""

    def start_ion_thruster(self) -> None: ...

    def steer(self, steering: Steering | None) -> None:
        """Run the ion thruster by this law in the segments to come, or stop. Point the panels at the Sun first."""

    def stop_burn(self) -> None:
        """Shut the latch valves and the ion thruster."""

    def guard(self, conditions: Sequence[Condition]) -> None:
        """Watch these in every segment from now on. One that is met ends the segment with an alarm."""

    def restart(self, device: str) -> None:
        """Cycle a device's power. For the computer or the battery, acknowledge the restarts that it caused."""

    def switch_to_spare(self, device: str) -> None: ...

    def switch_off(self, sensor: str) -> None:
        """Do without a sensor, a user's device or the radio, for good."""

    def vent(self, rate_kg_s: float) -> None:
        """Open the tanks to space, and leave them open."""

    def passivate(self, bleed_w: float) -> None:
        """Switch everything off for good, cut the panels off, and drain the battery."""

    def use_wheels(self, indices: Sequence[int]) -> None: ...

    def release_wings(self) -> None: ...

    def release_sail(self) -> None: ...

    def fire_net(self) -> None:
        """Fire the next net, if the last is back or gone."""

    def reach_for(self, grip_target: Vec | None) -> None:
        """Send the arm to a point of the target, in the target's axes, or park it if it holds nothing."""

    def take_kit(self) -> None:
        """Take a de-orbit kit aboard from the stack that the arm holds."""

    def fix_kit(self) -> None:
        """Fix the craft's de-orbit kit to the body that the arm holds."""

    def let_go(self, speed_m_s: float, kit_burn: tuple[float, float] | None = None) -> None:
        """Push away what the arm holds. A kit on it is given the time of its ignition, and the m/s to lose."""

    def close_loop(self) -> bool:
        """Try the loop catcher on what is in front. Returns whether it holds something."""

    def start_reel(self) -> None: ...

    def cut_line(self) -> None:
        """Give up a net that is out, with whatever is in it."""

    def release_cargo(self) -> None:
        """Let the catch go with its net, and with a tether if the craft carries them."""

    def stow_cargo(self) -> None:
        """Make the catch fast aboard, in its net, and free the cradle for another."""


class Link(Protocol):
    """The radio link, from the ground's end."""

    def next_contact(self) -> simpy.Event:
        """Fires when a station next has the craft, or at once if one has it now."""

    def uplink(self, command: int) -> None:
        """Send a numbered command. It shows in the `commands_received` channel."""
