"""How a sensor is declared. It gets its table, the failure modes that all sensors share, and a staleness monitor."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from operator import attrgetter
from typing import Any, Generic, TypeVar

from subsystems.as_built import Tolerance
from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, plus, times
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import EscalationStep, Monitor, Severity
from subsystems.parts import laws
from subsystems.parts.part import Breach, Bulk, Part
from subsystems.sensors.common.sensor import SensorSettings
from subsystems.sensors.common.view import View
from twin.core.structs import Struct
from twin.geometry.vectors import Vec

S = TypeVar("S", bound=SensorSettings)

_SKEW = Vec(0.48, 0.6, 0.64)
"""The direction of a bias: along no axis."""


class SignalKind(Enum):
    """What a sensor gives, and so how the flight software tells that it has stopped."""

    STAMPED = auto()
    """It has a processor that stamps each reading, so a repeat shows."""
    ANALOGUE = auto()
    """A vector whose noise never repeats. It may have nothing in view."""
    CONTINUOUS = auto()
    """The same, but it always has a reading."""


@dataclass(frozen=True)
class Sight(Generic[S]):
    """How the attitude estimator uses a sensor of a direction."""

    reference: int
    """What it measures the direction of."""
    rank: int
    """The first fix is taken from the two valid directions of lowest rank."""
    sigma_rad: Callable[[S], float]
    weight: Callable[[S], float]


@dataclass(frozen=True, kw_only=True)
class SensorDevice(Device[S]):
    read: Callable[[Any, View, Any], None]
    """Compiled. It takes the sensor's state, the truth, and the reading to fill in."""
    output: SignalKind
    sight: Sight[S] | None
    """Without one, its reading is the field of `Readings` that has its name."""


def declare_sensor(
    name: str,
    settings: type[S],
    build: Callable[[S, Blueprint], Struct],
    read: Callable[[Any, View, Any], None],
    *,
    roles: Collection[Role],
    output: SignalKind,
    bias: tuple[float, str],
    stale: Monitor,
    tolerances: Mapping[str, Tolerance],
    bulk: Callable[[S], Bulk] = lambda table: laws.sensor(0.03),
    limits: Callable[[S], Iterable[Breach]] = lambda table: (),
    false_target: str | None = None,
    sight: Sight[S] | None = None,
    monitors: Mapping[str, Monitor] | None = None,
    datasheet: Callable[[S, Blueprint], Mapping[str, Any]] | None = None,
) -> SensorDevice[S]:
    """Its table is `[craft.sensors.NAME]`, and its state the field of `CraftState` that has its name.

    Args:
        bias: The size of the error in its `biased` mode, and that size in words.
        stale: The monitor of its channel `NAME_stale`, as `stale_monitor` makes it.
        tolerances: By the part of the name after the sensor's. `build_sensor` applies alignment, scale, bias and delay.
        bulk: Estimates the mass and volume of one unit.
        limits: Finds the settings that are beyond any unit sold.
        false_target: The description of its `false_target` mode, if it has one.
    """
    at = f"{name}.sensor."
    failures = {
        "dead": Failure("It stops answering.", {at + "working": False}),
        "frozen": Failure("It repeats its last output.", {at + "frozen": True}),
        "biased": Failure(f"Its readings are off by {bias[1]}.", {at + "bias": plus(_SKEW * bias[0])}),
        "noisy": Failure("Its noise is a hundred times the rated.", {at + "noise_scale": times(100.0)}),
    }
    if false_target:
        failures["false_target"] = Failure(false_target, {at + "deceived": True})
    channel = f"{name}_stale"
    return SensorDevice(
        name=name,
        subsystem="sensors",
        table=Table(f"craft.sensors.{name}", settings),
        state=name,
        units=lambda table: (1 + table.spares) * table.fitted,
        fitted_by="fitted = true",
        build=build,
        parts=lambda table, _: [Part(name.replace("_", " "), bulk(table), 1 + table.spares)],
        limits=lambda table, _: limits(table),
        datasheet=datasheet,
        bank=attrgetter("sensor"),
        roles=[Role.SENSOR, *roles],
        channels=[channel],
        tolerances={f"{name}_{kind}": tolerance for kind, tolerance in tolerances.items()},
        failures=failures,
        monitors={channel: stale.model_copy(update={"channel": channel, "above": 1.0}), **(monitors or {})},
        read=read,
        output=output,
        sight=sight,
    )


def stale_monitor(
    subject: str, for_s: float, last_step: EscalationStep, severity: Severity = "minor"
) -> Monitor:
    """Restart the sensor, then try a spare, and then take the last step. `subject` is as in "the gyro is"."""
    return Monitor(
        text=f"{subject} silent or stuck",
        for_s=for_s,
        severity=severity,
        escalation=["retry", "spare", last_step],
    )
