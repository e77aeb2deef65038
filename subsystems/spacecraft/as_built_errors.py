"""The as-built errors that one craft has, as a list."""

from typing import NamedTuple

from subsystems.as_built import size_of
from subsystems.device import TOLERANCES, Blueprint


class AsBuiltError(NamedTuple):
    name: str
    device: str
    size: float
    """In `unit`, or a share. The root mean square over its axes and parts, or the signed value of a single number."""
    unit: str
    sigmas: float


def as_built_errors(blueprint: Blueprint) -> list[AsBuiltError]:
    """Of the fitted devices, without their cold spares. An error whose sigma is zero is left out."""
    found = []
    for name, (device, tolerance) in sorted(TOLERANCES.items()):
        if (
            device.count(blueprint.scenario)
            and tolerance.parts(blueprint[device.table])
            and (sigma := blueprint.sigma(name))
        ):
            sigmas = size_of(blueprint.sigmas(name))
            found.append(AsBuiltError(name, device.name, sigmas * sigma, tolerance.unit, sigmas))
    return found
