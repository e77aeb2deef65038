"""An attitude command: one body axis at one thing, and a second as near as may be to another."""

from typing import Annotated

from twin.core.structs import Array, Struct
from twin.geometry.vectors import Vec

IDLE, DAMP, POINT, TORQUE = range(4)
"""Modes: nothing, B-dot, closed-loop pointing, and a fixed torque from the wheels."""


SUN, NADIR, VELOCITY, ORBIT_NORMAL, FIXED, SIGHT, STATION, ORBITER, TURNING = range(9)
"""Things to point at. `FIXED` is a direction in GCRF, and `SIGHT` follows the uploaded track. `STATION` and `ORBITER`
are moving places, which a timetable keeps up to date: a ground station, and an object whose orbit has been uploaded.
`TURNING` is a direction that turns steadily."""


MOST_KNOTS = 64


class Aim(Struct):
    axis_body: Vec
    at: int
    direction_gcrf: Vec
    place_s: float
    place_gcrf: Vec
    velocity_gcrf: Vec
    acceleration_gcrf: Vec
    """This and the three before it give a moving place."""
    turning_gcrf: Vec
    """The rate of a direction that turns. It has its stated value at `place_s`."""


class Knot(Struct):
    offset_gcrf: Vec


class Track(Struct):
    """Where guidance expects the target, at even times."""

    start_s: float
    spacing_s: float = 1.0
    count: int
    knots: Annotated[Array[Knot], MOST_KNOTS]
    correction_gcrf: Vec
    """What the camera has shown the track's direction to be off by."""


class Pointing(Struct):
    mode: int
    first: Aim
    second: Aim
    torque_body: Vec
    track: Track
