"""The data that the payloads make and the radio sends, and each operating mode's part in it."""

from subsystems.comms.radio import run_radio
from subsystems.interface.timetable import AS_RATED
from subsystems.power.battery import charge
from subsystems.spacecraft.device_bay import run_bay
from subsystems.spacecraft.state import CraftState
from twin.core.jit import compiled


@compiled
def handle_data(state: CraftState, powered: bool, step_s: float) -> None:
    """Over the step that has just ended. `powered` is whether the payloads had power."""
    radio = state.radio
    operations = state.operations
    stored_bit = radio.stored_bit
    sent_bit = radio.sent_bit
    dropped_bit = radio.dropped_bit
    if powered:
        radio.stored_bit += run_bay(state.bay, step_s) + max(0.0, operations.data_bit_s) * step_s
    run_radio(
        radio,
        powered and state.computer.payload_on and operations.data_bit_s == AS_RATED,
        state.time_s,
        step_s,
    )
    if operations.running and not operations.timetable.only_points:
        sent_bit = radio.sent_bit - sent_bit
        dropped_bit = radio.dropped_bit - dropped_bit
        operations.sent_bit += sent_bit
        operations.dropped_bit += dropped_bit
        _account_for_mode(state, powered, radio.stored_bit - stored_bit + sent_bit + dropped_bit, step_s)


@compiled
def _account_for_mode(state: CraftState, powered: bool, made_bit: float, step_s: float) -> None:
    operations = state.operations
    mode = operations.timetable.modes[operations.mode]
    account = operations.accounts[operations.mode]
    works = mode.payload_on or mode.devices != 0 or mode.power_w > 0.0 or mode.data_bit_s > 0.0
    account.time_s += step_s
    account.shed_s += step_s * (works and not powered)
    account.adrift_s += step_s * (not state.computer.estimator.valid)
    account.used_j += state.power.load_w * step_s
    account.made_bit += made_bit
    operations.lowest_charge = min(operations.lowest_charge, charge(state.power))
