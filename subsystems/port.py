"""The command port: the `Bus` of a simulated craft. It lets commands in and telemetry out, and nothing else."""

from collections.abc import Callable

from subsystems.adcs.controller import tune
from subsystems.adcs.pointing import Pointing
from subsystems.bus import Datasheet, Process
from subsystems.net import launch
from subsystems.segment import Flown, Segment
from subsystems.shape import open_sail, open_wings, push_off_cargo
from subsystems.state import CraftState
from subsystems.telemetry import SPENT, STOWED, Telemetry
from subsystems.vehicle import Vehicle
from twin.vectors import Mat, Vec

_RELEASE_SPEED_M_S = 0.2


class CommandPort:
    def __init__(self, vehicle: Vehicle, datasheet: Datasheet) -> None:
        self.datasheet = datasheet
        self._vehicle = vehicle
        self._computer = vehicle.state.computer

    @property
    def telemetry(self) -> Telemetry:
        return self._vehicle.state.telemetry.copy()

    def fly(self, segment: Segment) -> Process[Flown]:
        return self._vehicle.fly(segment)

    def point(self, pointing: Pointing) -> None:
        self._computer.pointing = pointing
        self._computer.pointing_is_new = True

    def set_inertia(self, inertia_kg_m2: Mat) -> None:
        tune(self._computer.controller, inertia_kg_m2)

    def set_dry_mass(self, mass_kg: float) -> None:
        self._computer.burn.mass_without_propellant_kg = mass_kg

    def switch_payload(self, on: bool) -> None:
        self._computer.payload_on = on

    def switch_latch(self, opened: bool) -> None:
        self._computer.valves.latch_open = opened
        self._computer.burn.active &= opened

    def start_burn(self, delta_v_gcrf: Vec, on_main: bool) -> None:
        burn = self._computer.burn
        burn.active, burn.on_main, burn.to_go_gcrf, burn.throttle = True, on_main, delta_v_gcrf, 0.0

    def release_wings(self) -> None:
        delay_s = self._vehicle.state.structure.wings_deploy_s
        self._deploy(delay_s, open_wings, "panels_out", "The solar wings are out")

    def release_sail(self) -> None:
        sail = self._vehicle.state.sail
        self._deploy(sail.deploy_s, open_sail, "sail_out", f"The {sail.area_m2:g} m² sail is out")

    def fire_net(self) -> None:
        with self._vehicle.changing() as state:
            if state.net.stage == STOWED:
                launch(state.net, state.body, state.rotation, state.centre_of_mass)
                self._vehicle.log("net_fired", "The net is away")

    def start_reel(self) -> None:
        self._vehicle.state.net.reeling = True

    def release_cargo(self) -> None:
        vehicle = self._vehicle
        with vehicle.changing() as state:
            if state.cargo.present:
                state.net.stage = SPENT
                vehicle.log("release", f"Released object {state.cargo.id}", target=state.cargo.id)
                vehicle.world.let_fall(
                    state.cargo.id, push_off_cargo(state, _RELEASE_SPEED_M_S), state.time_s
                )

    def _deploy(self, delay_s: float, change: Callable[[CraftState], None], kind: str, text: str) -> None:
        """A mechanism is a process of its own: it takes its time, then interrupts the flight."""

        def mechanism() -> Process[None]:
            yield self._vehicle.world.clock.timeout(delay_s)
            with self._vehicle.changing() as state:
                change(state)
                self._vehicle.log(kind, text)

        self._vehicle.world.clock.process(mechanism())
