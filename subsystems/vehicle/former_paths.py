"""Dotted paths into the craft's state as release 0.1.0 had them. Users' failure modes may still name these."""

from subsystems.interface.telemetry import DECLARED_CHANNELS
from subsystems.spacecraft.inventory import DIRECTION_SENSORS

_DIRECTIONS = {
    "sun_sensor": "sun",
    "nadir_sensor": "nadir",
    "magnetometer": "field",
    "coarse_sun_sensor": "coarse_sun",
}

_MOVED = {
    "gear": "fidelity",
    "magnetometer.offset_body": "magnetometer.sensor.errors.0.offset",
    "entry": "reentry",
    "neighbour": "target",
    "neighbour_perturbation_gcrf": "target_perturbation_gcrf",
    "power.books": "power.accounts",
    "power.books_as_heat": "power.accounts_as_heat",
    "computer.burn.booked_gcrf": "computer.burn.counted_gcrf",
    "computer.burn.booked_kg": "computer.burn.counted_kg",
    "health.felt_variance_m2_s2": "health.felt_s",
    "health.booked_m_s": "health.counted_m_s",
    "propulsion.string": "propulsion.translation_bank.unit",
    "propulsion.strings": "propulsion.translation_bank.units",
}
for _index, _sensor in enumerate(DIRECTION_SENSORS):
    if _word := _DIRECTIONS.get(_sensor.name):
        _reading = f"computer.readings.directions.{_index}"
        _MOVED[f"computer.readings.{_sensor.name}"] = _reading
        _MOVED[f"computer.estimator.{_word}_sigma_rad"] = f"{_reading}.sigma_rad"
        _MOVED[f"computer.estimator.{_word}_weight"] = f"{_reading}.weight"
        _MOVED[f"health.last_{_word}"] = f"health.last_outputs.{DECLARED_CHANNELS[_sensor.channels[0]]}.value"


def current_path(path: str) -> str:
    for former, current in _MOVED.items():
        if f"{path}.".startswith(f"{former}."):
            return current + path.removeprefix(former)
    return path
