"""Operating modes as a scenario states them, and the timetable that the craft runs them by."""

from collections.abc import Iterator, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from agents.aborts import PhaseFailed
from agents.craft import Craft
from agents.procedures.element_sets import trusted_report
from agents.procedures.operating.checks import Objection
from agents.procedures.operating.payloads import lacking_device
from agents.procedures.pointing import facing_sun
from subsystems.interface import pointing as aims
from subsystems.interface import timetable as turns
from subsystems.interface.datasheet import Datasheet
from subsystems.interface.pointing import Aim
from subsystems.interface.timetable import ANY_STATION, AS_RATED, Mode, Timetable
from twin.catalog.conversion import flyable_state
from twin.core.settings import Direction, NotNegative, Settings, Share
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Vec, dot, unit, vec

_AT = {
    "nadir": aims.NADIR,
    "velocity": aims.VELOCITY,
    "inertial": aims.FIXED,
    "station": aims.STATION,
    "target": aims.ORBITER,
    "sun": aims.SUN,
}
_WHEN = {
    "always": turns.ALWAYS,
    "sunlight": turns.IN_SUNLIGHT,
    "eclipse": turns.IN_ECLIPSE,
    "station": turns.OVER_STATION,
}
_APART = 0.9
"""Two body axes with a cosine above this are too near each other to fix the roll."""


class AttitudeSettings(Settings):
    pointing: Literal["sun", "nadir", "velocity", "inertial", "station", "target"] = "sun"
    axis: Direction | None = None
    """The body axis that points. Unset, the panels' for the Sun, and otherwise the camera's."""
    direction_gcrf: Direction | None = None
    """For inertial pointing."""
    station: str | None = None
    """The one to point at or wait for. Unset, whichever has the craft highest above its mask."""
    target: int | None = None
    """The catalog number of the object to point at. Unset, the mission's present target."""
    roll: Literal["sun", "orbit"] = "sun"
    """About the axis: the panels as near the Sun as may be, or the body's y axis towards the orbit's normal."""

    @model_validator(mode="after")
    def _aimed(self) -> Self:
        if self.pointing == "inertial" and self.direction_gcrf is None:
            raise ValueError("inertial pointing has no direction. Give direction_gcrf, such as [0, 0, 1].")
        for key, pointing in ("direction_gcrf", "inertial"), ("target", "target"):
            if getattr(self, key) is not None and self.pointing != pointing:
                raise ValueError(f'{key} has no effect. Leave it out, or set pointing = "{pointing}".')
        if self.station is not None and "station" not in (self.pointing, getattr(self, "when", None)):
            raise ValueError('station has no effect. Leave it out, or set pointing or when to "station".')
        return self


class ModeSettings(AttitudeSettings):
    name: str = Field(min_length=1)
    when: Literal["always", "sunlight", "eclipse", "station"] = "always"
    """It runs only then. "station" is while the craft is above a station's mask."""
    share: float | None = Field(None, gt=0, le=1)
    """It runs only in this part of each cycle. The modes with a share take their turns in order."""
    min_charge: Share = 0.0
    """It gives way below this charge, and comes back 5 % above."""
    payload: bool = False
    """Whether the built-in payload is on."""
    devices: list[str] = []
    """Devices of your own that are on in this mode, and off in those that do not list them."""
    power_w: NotNegative | None = None
    """Drawn in this mode, in place of `craft.power.loads_w.payload`. It is shed with the payload."""
    data_bit_s: NotNegative | None = None
    """Made in this mode, in place of `craft.radio.payload_bit_s`."""


STANDBY = ModeSettings(name="standby")
"""What the craft does when it is no listed mode's turn."""


def attitude_objections(craft: Craft, attitude: AttitudeSettings, key: str) -> Iterator[Objection]:
    """`key` goes before the name of the setting at fault."""
    stations = craft.bus.stations
    if attitude.station is not None and attitude.station not in stations:
        remedy = f"Choose from: {', '.join(stations)}."
        yield Objection(f"{key}station", f"there is no station {attitude.station!r}", remedy)
    if attitude.target is not None and attitude.target not in craft.surveillance.catalog:
        yield Objection(f"{key}target", f"the catalog has no object {attitude.target}", "Check the number.")
    for name in attitude.devices if isinstance(attitude, ModeSettings) else ():
        if lack := lacking_device(craft, name):
            yield Objection(f"{key}devices", *lack)


def sees_target(craft: Craft, attitude: AttitudeSettings) -> bool:
    """Whether it points at the object that the relative filter follows."""
    memory = craft.memory
    return (
        attitude.pointing == "target"
        and memory.relative is not None
        and attitude.target in (None, memory.target)
    )


def aims_of(craft: Craft, attitude: AttitudeSettings) -> tuple[Aim, Aim]:
    sheet = craft.datasheet
    default = sheet.panel_axis_body if attitude.pointing == "sun" else sheet.camera_axis_body
    axis = unit(vec(attitude.axis)) if attitude.axis else default
    first = Aim(axis_body=axis, at=aims.SIGHT if sees_target(craft, attitude) else _AT[attitude.pointing])
    if attitude.direction_gcrf:
        first.direction_gcrf = unit(vec(attitude.direction_gcrf))
    return first, _roll(sheet, attitude, axis)


def _roll(sheet: Datasheet, attitude: AttitudeSettings, axis: Vec) -> Aim:
    free = next(each for each in (Y_AXIS, Z_AXIS, X_AXIS) if abs(dot(each, axis)) < _APART)
    if attitude.roll == "sun" and attitude.pointing == "sun":
        usual = facing_sun(sheet).second
        usual.axis_body = usual.axis_body if abs(dot(usual.axis_body, axis)) < _APART else free
        return usual
    if attitude.roll == "sun" and abs(dot(sheet.panel_axis_body, axis)) < _APART:
        return Aim(axis_body=sheet.panel_axis_body, at=aims.SUN)
    return Aim(axis_body=free, at=aims.ORBIT_NORMAL)


def pointing_timetable(craft: Craft, attitude: AttitudeSettings) -> Timetable:
    """One mode, which follows a moving place and switches nothing."""
    timetable = Timetable(count=1, only_points=True)
    timetable.modes[0] = _pointing_mode(craft, attitude)
    _load_orbiter(craft, timetable, [attitude])
    return timetable


def timetable_of(craft: Craft, modes: Sequence[ModeSettings], start_s: float, cycle_s: float) -> Timetable:
    """The modes in their order, and then standby."""
    timetable = Timetable(count=len(modes) + 1, start_s=start_s, cycle_s=cycle_s)
    taken = 0.0
    for index, settings in enumerate([*modes, STANDBY]):
        mode = _pointing_mode(craft, settings)
        mode.when = _WHEN[settings.when]
        if settings.share:
            mode.from_share = taken
            mode.to_share = taken = min(1.0, round(taken + settings.share, 12))
        mode.min_charge = settings.min_charge
        mode.payload_on = settings.payload
        mode.devices = sum(1 << craft.bus.user_devices.index(name) for name in set(settings.devices))
        mode.power_w = AS_RATED if settings.power_w is None else settings.power_w
        mode.data_bit_s = AS_RATED if settings.data_bit_s is None else settings.data_bit_s
        timetable.modes[index] = mode
        timetable.devices |= mode.devices
    _load_orbiter(craft, timetable, modes)
    return timetable


def _pointing_mode(craft: Craft, attitude: AttitudeSettings) -> Mode:
    first, second = aims_of(craft, attitude)
    station = ANY_STATION if attitude.station is None else craft.bus.stations.index(attitude.station)
    return Mode(first=first, second=second, station=station)


def _load_orbiter(craft: Craft, timetable: Timetable, attitudes: Sequence[AttitudeSettings]) -> None:
    """An object that is not in sight is pointed at by its newest element set."""
    for attitude in attitudes:
        if attitude.pointing == "target" and not sees_target(craft, attitude):
            target = attitude.target or craft.memory.target
            if target is None:
                raise PhaseFailed("there is no target to point at: give its catalog number as target")
            craft.surveillance.task([target])
            report = trusted_report(craft, target)
            if report.decayed:
                raise PhaseFailed(
                    f"object {target} has decayed: give another as target", cause="the target has decayed"
                )
            timetable.orbiter_s = craft.now_s
            state = flyable_state(report.element_set, craft.almanac.epoch_s + craft.now_s)
            timetable.orbiter_r_gcrf, timetable.orbiter_v_gcrf = state
