"""The steps of an escalation. Each returns whether it could be taken, or raises an `Abort`."""

from collections.abc import Callable
from typing import NoReturn

import numpy as np

from agents.aborts import Abandon, NoGo, PhaseFailed, SafeMode
from agents.craft import Craft
from agents.procedures.proximity.camera_tracking import CLOSE_RANGE_M, is_approaching
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor

Response = Callable[[Craft, Monitor], bool]

_THIN_CHARGE = 0.4
_FAULTY_BURN_ERROR = 0.1


def retry(craft: Craft, monitor: Monitor) -> bool:
    _stop_burn(craft, monitor)
    craft.bus.restart(monitor.device)
    _forget(craft, monitor.device)
    return True


def spare(craft: Craft, monitor: Monitor) -> bool:
    memory = craft.memory
    device = monitor.device
    if device == "wheel":
        return _drop_wheel(craft)
    if memory.spares_used.get(device, 0) >= craft.datasheet.spares.get(device, 0):
        return False
    memory.spares_used[device] = memory.spares_used.get(device, 0) + 1
    _stop_burn(craft, monitor)
    craft.bus.switch_to_spare(device)
    _forget(craft, device)
    return True


def degrade(craft: Craft, monitor: Monitor) -> bool:
    """Do without the device."""
    _stop_burn(craft, monitor)
    craft.memory.lost_devices.add(monitor.device)
    if craft.datasheet.has_role(monitor.device, Role.SENSOR):
        craft.bus.switch_off(monitor.device)
        _forget(craft, monitor.device)
    elif (
        craft.datasheet.has_role(monitor.device, Role.THRUSTER)
        and not craft.can_transfer
        and not is_approaching(craft)
    ):
        dispose(craft, monitor)
    return True


def carry_on(craft: Craft, monitor: Monitor) -> bool:
    """Keep the device. If it is a thruster, expect larger errors in its burns."""
    if craft.datasheet.has_role(monitor.device, Role.THRUSTER):
        craft.memory.burn_error_floor = _FAULTY_BURN_ERROR
    return True


def outvote(craft: Craft, monitor: Monitor) -> bool:
    """If a second camera disagrees with the filter as the first did, the ranges that it was fed are at fault."""
    relative = craft.memory.relative
    ranged = relative is not None and relative.estimate.ranged_s > -np.inf and craft.has("range_finder")
    if not (ranged and craft.memory.spares_used.get("camera")):
        return False
    degrade(craft, monitor.model_copy(update={"device": "range_finder"}))
    retreat(craft, monitor)
    return True


def shorten_burns(craft: Craft, monitor: Monitor) -> bool:
    craft.bus.stop_burn()
    craft.memory.burn_share *= 0.5
    return True


def reel_in(craft: Craft, monitor: Monitor) -> bool:
    """Enter safe mode, which winds the line in. With no net left, skip to disposal instead."""
    return (safe_mode if craft.telemetry.nets_left else dispose)(craft, monitor)


def finish_or_wait(craft: Craft, monitor: Monitor) -> bool:
    """Carry on if a capture or disposal is under way. Otherwise wait in safe mode until the ground is back."""
    return _is_committed(craft) or safe_mode(craft, monitor)


def finish_or_dispose(craft: Craft, monitor: Monitor) -> bool:
    """Carry on with a disposal or a capture, which takes only hours. Otherwise dispose while propellant remains."""
    return _is_committed(craft) or dispose(craft, monitor)


def safe_mode(craft: Craft, monitor: Monitor) -> NoReturn:
    raise SafeMode(monitor.text, remedy=monitor.remedy)


def retreat(craft: Craft, monitor: Monitor) -> bool:
    if is_approaching(craft):
        raise NoGo(monitor.text, remedy=monitor.remedy)
    return False


def abandon(craft: Craft, monitor: Monitor) -> NoReturn:
    raise Abandon(monitor.text, remedy=monitor.remedy)


def dispose(craft: Craft, monitor: Monitor) -> NoReturn:
    raise PhaseFailed(monitor.text, remedy=monitor.remedy)


RESPONSES: dict[str, Response] = {
    step.__name__: step
    for step in (
        *(retry, spare, degrade, carry_on, outvote, shorten_burns, reel_in),
        *(finish_or_wait, finish_or_dispose, safe_mode, retreat, abandon, dispose),
    )
}
FIXES = ("retry", "spare", "degrade", "carry_on")
"""Steps that deal with the device, and leave the mission to `follow_up`."""


def suits_a_symptom(craft: Craft, monitor: Monitor, step: str) -> bool:
    """A sound device is not replaced, and a sound sensor is not given up."""
    sensor = craft.datasheet.has_role(monitor.device, Role.SENSOR)
    return step not in ("spare", "outvote") and not (step == "degrade" and sensor)


def follow_up(craft: Craft, monitor: Monitor) -> None:
    """The three classes of failure in Peters et al. on ADReS-A: carry on, abort, or decide from the margins."""
    relative = craft.memory.relative
    if monitor.severity == "major" or (
        monitor.severity == "situational" and craft.telemetry.charge < _THIN_CHARGE
    ):
        safe_mode(craft, monitor)
    if monitor.severity == "situational" and relative and relative.range_m < CLOSE_RANGE_M:
        retreat(craft, monitor)


def _is_committed(craft: Craft) -> bool:
    return (
        craft.memory.relative is not None
        or craft.memory.cargo is not None
        or craft.memory.failure is not None
    )


def _forget(craft: Craft, device: str) -> None:
    """Widen the relative filter's covariance, if the device that failed has been feeding it."""
    if craft.memory.relative and craft.datasheet.has_role(device, Role.RELATIVE_NAVIGATION):
        craft.memory.relative.loosen()


def _stop_burn(craft: Craft, monitor: Monitor) -> None:
    craft.bus.stop_burn()
    device = craft.datasheet.devices.get(monitor.device)
    if craft.memory.relative and device and device.runaway_m_s:
        craft.memory.relative.doubt_velocity(device.runaway_m_s)


def _drop_wheel(craft: Craft) -> bool:
    """Leave out the suspect wheel, if the others still span all three axes."""
    axes = craft.datasheet.wheel_axes_body
    dropped = craft.memory.lost_wheels
    suspect = int(craft.telemetry.checks.suspect_wheel)
    kept = [index for index in range(len(axes)) if index != suspect and index not in dropped]
    if np.linalg.matrix_rank([axes[index] for index in kept], tol=0.1) < 3:
        return False
    dropped.add(suspect)
    craft.bus.use_wheels(kept)
    return True
