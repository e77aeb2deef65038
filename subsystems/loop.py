"""A loop catcher: a band on a steerable boom, drawn tight around the waist of an object (Lucken et al. 2017)."""

from subsystems.failure_modes import failure_mode, times
from twin.structs import Struct

failure_mode("loop.jammed", "capture", "The band does not draw tight.", {"loop.jammed": True})
failure_mode("loop.slow", "capture", "It takes four times as long to close.", {"loop.closing_s": times(4.0)})


class Loop(Struct):
    jammed: bool
    diameter_m: float
    reach_m: float
    """Zero on a craft that has none."""
    swing_rad: float
    """How far from +x the boom can be turned."""
    closing_s: float
