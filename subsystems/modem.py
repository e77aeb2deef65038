"""The modem that sends a re-entry's data up to a constellation, as the gears and the faults see it."""

from subsystems.failure_modes import failure_mode
from twin.structs import Struct

failure_mode("relay.dead", "payload", "The modem sends nothing.", {"modem.working": False})
failure_mode(
    "relay.camera_dead", "payload", "The thermal camera takes no pictures.", {"modem.camera_working": False}
)


class Modem(Struct):
    switched_on: bool
    working: bool = True
    camera_working: bool = True
    load_w: float
