"""Reading the declared sensors, and flagging those that have stopped.

numba cannot loop over functions, so the loop over the declarations is unrolled here, at import, into a chain of
compiled functions.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from subsystems.flight_software.health import LastOutput, is_stale, is_stuck
from subsystems.interface.datasheet import Role
from subsystems.interface.telemetry import DECLARED_CHANNELS
from subsystems.sensors.common.declaration import SensorDevice, SignalKind
from subsystems.sensors.common.readings import Readings
from subsystems.sensors.common.sensor import is_due
from subsystems.sensors.common.view import View
from subsystems.spacecraft.inventory import DIRECTION_SENSORS, SENSORS
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled, inlined
from twin.core.structs import member

Sampler = Callable[[CraftState, View, bool, bool], None]
"""Takes the state, the view, whether the sensors have power, and whether to read those that are not due."""

F = TypeVar("F", bound=Callable[..., Any])


@inlined
def view_of(state: CraftState) -> View:
    return View(
        state.time_s, state.tick, state.body, state.rotation, state.ambient, state.hinges, state.target
    )


def _compiled_as(name: str) -> Callable[[F], F]:
    """Closures need names of their own, or kernels from the cache could link to the wrong one."""

    def decorate(function: F) -> F:
        function.__name__ = function.__qualname__ = name
        return compiled(function)

    return decorate


def _reading_finder(sensor: SensorDevice[Any]) -> Callable[[Readings], Any]:
    name = sensor.name
    named = _compiled_as(f"{name}_reading")
    if sensor.sight is None:
        return named(lambda readings: member(readings, name))
    index = DIRECTION_SENSORS.index(sensor)
    return named(lambda readings: readings.directions[index])


def _staleness_test(sensor: SensorDevice[Any]) -> Callable[[Any, LastOutput], bool]:
    named = _compiled_as(f"{sensor.name}_is_stale")
    if sensor.output is SignalKind.STAMPED:
        return named(lambda reading, last: is_stale(reading))
    always_reads = sensor.output is SignalKind.CONTINUOUS
    return named(lambda reading, last: is_stuck(reading, last) or (always_reads and not reading.valid))


def _sampler(sensor: SensorDevice[Any]) -> Sampler:
    name = sensor.name
    read = sensor.read
    reading_in = _reading_finder(sensor)
    has_stopped = _staleness_test(sensor)
    channel = DECLARED_CHANNELS[sensor.channels[0]]
    polled_every_tick = Role.ATTITUDE not in sensor.roles

    @_compiled_as(f"sample_{name}")
    def sample(state: CraftState, view: View, powered: bool, all_due: bool) -> None:
        device = member(state, name)
        reading = reading_in(state.computer.readings)
        if not powered:
            reading.valid = False
            state.telemetry.checks.declared[channel] = 0.0
            return
        due = all_due or is_due(device.sensor, view.tick)
        if due:
            read(device, view, reading)
        if due or polled_every_tick:
            state.telemetry.checks.declared[channel] = has_stopped(
                reading, state.health.last_outputs[channel]
            )

    return sample


def _chain(sensors: Sequence[SensorDevice[Any]]) -> Sampler:
    first = _sampler(sensors[0])
    if len(sensors) == 1:
        return first
    rest = _chain(sensors[1:])

    @_compiled_as(f"sample_from_{sensors[0].name}")
    def sample(state: CraftState, view: View, powered: bool, all_due: bool) -> None:
        first(state, view, powered, all_due)
        rest(state, view, powered, all_due)

    return sample


def _sampler_of(role: Role) -> Sampler:
    return _chain([sensor for sensor in SENSORS if role in sensor.roles])


sample_attitude_sensors = _sampler_of(Role.ATTITUDE)
sample_orbit_sensors = _sampler_of(Role.ORBIT)
sample_payload_sensors = _sampler_of(Role.PAYLOAD)
