"""The battery's heater and its thermostat."""

from subsystems.device import Design, Device
from subsystems.failure_modes import Failure, plus
from subsystems.interface.monitor import UPSETS_POWER, Monitor
from subsystems.parts import laws
from subsystems.parts.part import Part, prefixed
from subsystems.power.settings import POWER
from subsystems.thermal.nodes import Node
from subsystems.thermal.settings import THERMAL, ThermalSettings
from twin.astro.constants import ZERO_CELSIUS_K
from twin.core.jit import compiled
from twin.core.structs import Struct

_HEATER_W_WH = 0.1


class Heater(Struct):
    """A thermostat on the battery. It cycles faster than a step, so its power is a mean."""

    rated_w: float
    setpoint_k: float
    working: bool = True
    stuck_on: bool
    bias_k: float
    asked_w: float
    power_w: float


@compiled
def run_heater(heater: Heater, battery: Node, core: Node, powered: bool, step_s: float) -> None:
    """Give the battery what would bring it to the setpoint in this step, as far as the heater can."""
    wanted_k = heater.setpoint_k - heater.bias_k
    warming_w = battery.capacity_j_k * (wanted_k - battery.temperature_k) / step_s
    leaking_w = battery.conductance_w_k * (wanted_k - core.temperature_k)
    heater.asked_w = powered * min(max(warming_w + leaking_w - battery.heat_w, 0.0), heater.rated_w)
    heater.power_w = (heater.rated_w * powered if heater.stuck_on else heater.asked_w) * heater.working
    battery.heat_w += heater.power_w


def build_heater(table: ThermalSettings, battery_wh: float) -> Heater:
    return Heater(
        rated_w=_HEATER_W_WH * battery_wh if table.heater_w is None else table.heater_w,
        setpoint_k=table.heater_setpoint_c + ZERO_CELSIUS_K,
    )


def _parts(table: ThermalSettings, design: Design) -> list[Part]:
    rated_w = build_heater(table, design[POWER].battery_wh).rated_w
    return [prefixed("heater", "heater", laws.heater(rated_w), sized_by="heater_w")]


HEATER = Device(
    name="heater",
    subsystem="thermal",
    table=THERMAL,
    state="thermal",
    parts=_parts,
    units=lambda table: table.heater_w != 0,
    failures={
        "dead": Failure("The battery's heater is open.", {"thermal.heater.working": False}),
        "stuck_on": Failure("It heats all the time.", {"thermal.heater.stuck_on": True}),
    },
    monitors={
        "heater": Monitor(
            text="the heater does not follow its thermostat",
            channel="heater_error",
            above=0.05,
            for_s=300,
            escalation=["carry_on"],
        ),
    },
)


THERMOSTAT = Device(
    name="thermostat",
    subsystem="thermal",
    table=THERMAL,
    state="thermal",
    units=HEATER.units,
    failures={
        "biased": Failure("Its sensor reads 20 K too high.", {"thermal.heater.bias_k": plus(20.0)}),
    },
    monitors={
        "battery_cold": Monitor(
            text="the battery is too cold to charge",
            channel="battery_c",
            below=0,
            for_s=600,
            escalation=["carry_on"],
            follows=[*UPSETS_POWER, "computer"],
        ),
    },
)
