"""The tethers that leave with released catches, as hardware. Their physics is in `twin.dynamics.tether`."""

from subsystems.failure_modes import failure_mode, times
from twin.dynamics.tether import Tether

__all__ = ["Tether"]

failure_mode("tether.no_deploy", "disposal", "The tape stays on its spool.", {"tether.length_m": 0.0})
failure_mode("tether.cut", "disposal", "A tenth of the tape is left.", {"tether.length_m": times(0.1)})
failure_mode("tether.no_current", "disposal", "The emitter is dead.", {"tether.max_current_a": 0.0})
