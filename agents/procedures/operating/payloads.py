"""Switching payloads: the built-in one, and the user's own devices."""

from agents.craft import Craft
from agents.procedures.pointing import idle
from twin.core.errors import suggest


def lacking_device(craft: Craft, name: str) -> tuple[str, str] | None:
    """The problem and its remedy, unless this is one of the user's devices and is fitted."""
    fitted = craft.bus.user_devices
    if name in fitted:
        return None
    remedy = f"Declare it in a plug-in, and fit it with [craft.devices.{name}]."
    return (
        f"the craft carries no device {name!r} of yours",
        f"{remedy} {suggest(name, fitted)}" if fitted else remedy,
    )


def go_quiet(craft: Craft) -> None:
    """Switch off the attitude control and every payload. The craft then tumbles."""
    craft.point(idle())
    craft.bus.switch_payload(False)
    for name in craft.bus.user_devices:
        craft.bus.switch_device(name, False)
