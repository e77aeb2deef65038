"""Values from Python as a scenario holds them: quantities in the key's unit, dates as text, orbits as states."""

import datetime
from collections.abc import Mapping
from typing import Any

from twin.astro.time import format_utc, parse_utc
from twin.core.errors import InputError

_UNITS = {
    "m": "m", "l": "l", "km": "km", "m2": "m2", "kg": "kg", "kg_m2": "kg m2", "m2_kg": "m2/kg",
    "s": "s", "h": "h", "days": "day", "years": "yr", "hz": "Hz",
    "m_s": "m/s", "km_s": "km/s", "m_day": "m/day", "bit_s": "bit/s", "mb": "Mbyte",
    "rad": "rad", "deg": "deg", "arcsec": "arcsec", "deg_s": "deg/s", "deg_h": "deg/h",
    "deg_sqrt_h": "deg h(-1/2)", "deg_h_sqrt_h": "deg h(-3/2)",
    "n": "N", "n_s": "N s", "n_m": "N m", "n_m_s": "N m s", "a_m2": "A m2", "nt": "nT",
    "w": "W", "wh": "W h", "v": "V", "k": "K", "c": "deg_C",
}  # fmt: skip
"""By the ending of a key."""


def in_unit_of(key: str, value: Any) -> Any:
    """A quantity as a number in the unit that ends the key. Anything else is left as it is."""
    if not hasattr(value, "to_value") or hasattr(value, "utc"):
        return value
    from astropy import units

    name = next((part for part in reversed(key.split(".")) if not part.isdecimal()), key)
    ending = max((each for each in _UNITS if name.endswith(f"_{each}")), key=len, default="")
    unit = units.Unit(_UNITS.get(ending, ""))
    try:
        return value.to(unit, units.temperature()).value.tolist()
    except (units.UnitsError, AttributeError, TypeError):
        remedy = f"Give a quantity that converts to {unit}." if ending else "Give a bare number."
        raise InputError(key, f"{value} is of the wrong kind", remedy) from None


def plain_value(key: str, value: Any) -> Any:
    """With only the types that TOML has."""
    if isinstance(value, Mapping):
        return {name: plain_value(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_value(key, item) for item in value]
    if isinstance(value, datetime.date) or hasattr(value, "utc"):
        return format_utc(parse_utc(value))
    value = in_unit_of(key, value)
    return value.tolist() if hasattr(value, "tolist") else value


def plain_overrides(overrides: Mapping[str, Any] | None) -> dict[str, Any]:
    """A boinor `Orbit` given for `insertion` becomes its state, and its epoch the scenario's."""
    changes: dict[str, Any] = {}
    for key, value in (overrides or {}).items():
        changes |= _orbit_keys(value) if key == "insertion" and hasattr(value, "attractor") else {key: value}
    return {key: plain_value(key, value) for key, value in changes.items()}


def _orbit_keys(orbit: Any) -> dict[str, Any]:
    if orbit.attractor.name != "Earth" or orbit.plane.name != "EARTH_EQUATOR":
        remedy = "Give an orbit about the Earth, in the plane of its equator."
        raise InputError(
            "insertion", f"this orbit is about {orbit.attractor.name}, in {orbit.plane.name}", remedy
        )
    return {"epoch": orbit.epoch, "insertion.position_km": orbit.r, "insertion.velocity_km_s": orbit.v}
