"""A timetable: operating modes among which the craft switches by itself, with no word from its agent."""

from typing import Annotated

from subsystems.interface.pointing import Aim
from twin.core.structs import Array, Struct
from twin.geometry.vectors import Vec

ALWAYS, IN_SUNLIGHT, IN_ECLIPSE, OVER_STATION = range(4)
"""When a mode may run."""

MOST_MODES = 12
ANY_STATION = -1
AS_RATED = -1.0
"""In place of a power or a data rate: that of the built-in payload, while it is on."""


class Mode(Struct):
    first: Aim
    second: Aim
    when: int
    station: int = ANY_STATION
    """The one that it waits for or points at, by its place in the list."""
    from_share: float
    to_share: float = 1.0
    """Its part of each cycle."""
    min_charge: float
    payload_on: bool
    devices: int
    """The user's devices that it switches on, a bit each."""
    power_w: float = AS_RATED
    data_bit_s: float = AS_RATED


class Timetable(Struct):
    """The first mode whose turn it is runs. The last runs when no other does."""

    count: int
    modes: Annotated[Array[Mode], MOST_MODES]
    start_s: float
    cycle_s: float = 1.0
    only_points: bool
    """It leaves the payloads as they are, and keeps no accounts."""
    devices: int
    """The user's devices that any mode switches. The others are left as they are."""
    orbiter_s: float
    orbiter_r_gcrf: Vec
    orbiter_v_gcrf: Vec
    """A state of the object that `ORBITER` stands for."""
