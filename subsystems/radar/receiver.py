"""The radar's receiver as the gears and the faults see it. It is switched and powered as the payload."""

from subsystems.failure_modes import failure_mode, times
from twin.structs import Struct

SAMPLE_EVERY_S = 120.0
"""The longest gap in the craft's samples while it listens. Its path between them is then known to metres."""
FILES_EVERY_S = 21_600.0
"""The processor puts its detections in the store at least this often."""

failure_mode("radar.dead", "payload", "The radar hears nothing.", {"radar.working": False})
failure_mode("radar.noisy", "payload", "Its noise is 20 dB higher.", {"radar.noise_scale": times(100.0)})


class Radar(Struct):
    fitted: bool
    working: bool = True
    noise_scale: float = 1.0
