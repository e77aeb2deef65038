"""Whether a flown mission's budgets of power, temperature and data close."""

from typing import Any

from subsystems.spacecraft.state import CraftState
from subsystems.thermal.network import TemperatureRange
from subsystems.vehicle.vehicle import Vehicle
from twin.astro.constants import HOUR_S, ZERO_CELSIUS_K

_MB_BIT = 8e6


def budgets(vehicle: Vehicle) -> dict[str, dict[str, Any]]:
    return {
        "power": _power(vehicle),
        "temperature": _temperature(vehicle.state),
        "data": _data(vehicle.state),
    }


def temperature_margin_k(state: CraftState) -> float:
    """The least distance of the battery or the electronics from a limit, up to the re-entry."""
    ranges = state.thermal.battery_limits, state.thermal.core_limits
    return min(min(each.coldest_k - each.least_k, each.most_k - each.hottest_k) for each in ranges)


def _power(vehicle: Vehicle) -> dict[str, Any]:
    """It closes if no load was ever shed."""
    power = vehicle.state.power
    span_s = max(min(vehicle.state.time_s, vehicle.state.shutdown.passivated_s), 1.0)
    sheds = vehicle.hardware_events.sheds.total()
    return {
        "closes": sheds == 0,
        "lowest_charge": power.lowest_charge,
        "load_sheds": sheds,
        "generated_w": power.accounts.generated / span_s,
        "consumed_w": power.accounts.consumed / span_s,
    }


def _temperature(state: CraftState) -> dict[str, Any]:
    thermal = state.thermal
    margin_k = temperature_margin_k(state)
    return {
        "closes": margin_k >= 0,
        "margin_k": margin_k,
        "battery": _extremes(thermal.battery_limits),
        "electronics": _extremes(thermal.core_limits),
        "charging_barred_h": thermal.uncharged_s / HOUR_S,
        "cut_off_h": thermal.cut_off_s / HOUR_S,
    }


def _extremes(limits: TemperatureRange) -> dict[str, list[float]]:
    return {
        "reached_c": [limits.coldest_k - ZERO_CELSIUS_K, limits.hottest_k - ZERO_CELSIUS_K],
        "allowed_c": [limits.least_k - ZERO_CELSIUS_K, limits.most_k - ZERO_CELSIUS_K],
    }


def _data(state: CraftState) -> dict[str, Any]:
    """It closes if the store never overflowed, and the passes could carry all that was made."""
    radio = state.radio
    made_bit = radio.sent_bit + radio.stored_bit + radio.dropped_bit
    capacity_bit = radio.contact_s * radio.rate_bit_s
    return {
        "closes": radio.dropped_bit < 1 and capacity_bit >= made_bit,
        "made_mb": made_bit / _MB_BIT,
        "sent_mb": radio.sent_bit / _MB_BIT,
        "dropped_mb": radio.dropped_bit / _MB_BIT,
        "capacity_mb": capacity_bit / _MB_BIT,
    }
