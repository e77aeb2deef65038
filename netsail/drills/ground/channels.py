"""The channels that a console shows, by subsystem, with their units and limits."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from netsail.drills.ground.frames import COLUMNS
from subsystems.interface.datasheet import Datasheet
from subsystems.interface.monitor import Monitor
from subsystems.spacecraft.engineering_data import FACES

_DEGREES = math.degrees(1)


class Channel(NamedTuple):
    name: str
    label: str
    unit: str = ""
    scale: float = 1.0
    """From the frame's SI to `unit`."""
    places: int | None = 1
    """After the point. None leaves it to the value."""
    states: Sequence[str] = ()
    """The meaning of each value, if it is no quantity."""
    device: str = ""
    """It is shown only if this is fitted."""
    column: str = ""
    """Of the frames, if that is not its name."""

    @property
    def column_number(self) -> int:
        return COLUMNS[self.column or self.name]

    def shown(self, value: float) -> float | None:
        return float(value * self.scale) if math.isfinite(value) else None


def _of_faces(ending: str, what: str, unit: str, places: int) -> Iterator[Channel]:
    for face in FACES:
        name = face.replace("p", "+").replace("m", "−")
        yield Channel(f"{face}_{ending}", f"{name} {what}", unit, places=places)


def channels_of(
    sheet: Datasheet, has_wings: bool, modes: Sequence[str], own: Iterable[tuple[str, str, int]]
) -> dict[str, list[Channel]]:
    """By subsystem. `modes` are the operating modes, and `own` the channel, device and slot of the user's devices."""
    wheels = range(len(sheet.wheel_axes_body))
    subsystems = {
        "Power": [
            Channel("charge", "Charge", "%", 100),
            Channel("generation_w", "Generation", "W"),
            Channel("load_w", "Load", "W"),
            Channel("battery_v", "Battery voltage", "V", places=2),
            Channel("battery_a", "Battery current", "A", places=2),
            Channel("shed_level", "Loads shed", states=("none", "payload", "ADCS", "all")),
            *[Channel("panels_out", "Wings", states=("stowed", "out"))] * has_wings,
        ],
        "Attitude": [
            Channel("rate_rad_s", "Body rate", "°/s", _DEGREES, 2),
            Channel("pointing_error_rad", "Pointing error", "°", _DEGREES, 2),
            Channel("attitude_sigma_rad", "Knowledge error", "°", _DEGREES, 3),
            Channel("wheel_load", "Wheel load", "%", 100, device="wheel"),
            *(Channel(f"wheel_{unit}_n_m_s", f"Wheel {unit}", "mN m s", 1e3, 2) for unit in wheels),
        ],
        "Orbit and propulsion": [
            Channel("altitude_m", "Altitude", "km", 1e-3),
            Channel("propellant_kg", "Propellant", "kg", places=3, device="thruster"),
            Channel("ion_propellant_kg", "Ion propellant", "kg", places=3, device="ion_thruster"),
            Channel("burning", "Thrusters", states=("off", "firing"), device="thruster"),
        ],
        "Capture and disposal": [
            Channel("target_seen", "Target", states=("not seen", "in sight"), device="camera"),
            Channel("range_m", "Range", "m", device="camera"),
            Channel(
                "net_stage",
                "Net",
                states=("stowed", "flying", "closed", "empty", "holding", "spent"),
                device="net",
            ),
            Channel("line_out_m", "Line out", "m", device="net"),
            Channel("sail_out", "Sail out", "%", 100, 0, device="sail"),
        ],
        "Thermal": [
            Channel("battery_c", "Battery", "°C"),
            Channel("electronics_c", "Electronics", "°C"),
            Channel("wall_c", "Hottest wall", "°C"),
            Channel("heater_share", "Heater", "%", 100, 0),
        ],
        "Data and payloads": [
            Channel("data_stored", "Store in use", "%", 100),
            *[Channel("operating_mode", "Mode", states=("none", *modes))] * bool(modes),
            *(
                Channel(name, name.replace("_", " "), places=None, column=f"user_{slot}")
                for name, _, slot in own
            ),
        ],
        "Faces": [*_of_faces("a", "current", "A", 2), *_of_faces("c", "wall", "°C", 1)],
    }
    fitted = {
        subsystem: [each for each in channels if not each.device or sheet.devices[each.device].fitted]
        for subsystem, channels in subsystems.items()
    }
    return {subsystem: channels for subsystem, channels in fitted.items() if channels}


def reading(
    channel: Channel, value: float, monitors: Iterable[Monitor], labels: Collection[str]
) -> dict[str, Any]:
    """A value beside the limits of the monitors that are armed in a phase, which has these labels."""
    armed = [
        each for each in monitors if each.enabled and each.channel == channel.name and each.watches(labels)
    ]
    low = max((each.below for each in armed if each.below is not None), default=math.nan)
    high = min((each.above for each in armed if each.above is not None), default=math.nan)
    return {
        "value": channel.shown(value),
        "low": channel.shown(low),
        "high": channel.shown(high),
        "limit": "low" if value <= low else "high" if value >= high else None,
    }
