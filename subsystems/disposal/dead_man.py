"""The dead-man timer, which lets the sail go when the computer has long been down. It runs on the craft's power."""

from subsystems.device import Device
from subsystems.disposal.sail import SAIL
from subsystems.failure_modes import Failure
from subsystems.power.battery import Power
from twin.core.structs import Struct

_RELEASE_J = 100.0
_RELEASE_W = 2.0
"""The burn wire takes this much from the battery, or else this much from the panels."""


class DeadMan(Struct):
    working: bool = True


def has_power(power: Power) -> bool:
    return power.stored_j >= _RELEASE_J or power.generation_w >= _RELEASE_W


DEAD_MAN = Device(
    name="dead_man",
    subsystem="disposal",
    table=SAIL.table,
    state="dead_man",
    units=SAIL.units,
    looks_like=["sail"],
    failures={
        "dead": Failure("The timer never fires.", {"dead_man.working": False}),
        "early": Failure(
            "It lets the sail go while the computer runs.", {"sail.triggered": True}, duration_s=1.0
        ),
    },
)
