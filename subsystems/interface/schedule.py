"""A schedule of force and attitude, which guidance uploads for flight at close range."""

from typing import Annotated

from twin.core.structs import Array, Struct
from twin.geometry.quaternions import IDENTITY, Quat
from twin.geometry.vectors import Vec

MOST_CUES = 48


class Cue(Struct):
    """What to do from one instant of a schedule to the next."""

    push_gcrf: Vec
    """In m/s²."""
    attitude: Quat = IDENTITY
    omega_body: Vec
    alpha_body: Vec


class Schedule(Struct):
    """Cues at even times from the upload. With none, or past the last, the craft only stops turning."""

    spacing_s: float = 1.0
    count: int
    cues: Annotated[Array[Cue], MOST_CUES]
    elapsed_s: float
