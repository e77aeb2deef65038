"""Fitting what the gears need to know of the radar, the relay and the re-entry."""

import math

from scenarios import hardware
from subsystems.entry import Entry
from subsystems.state import CraftState
from subsystems.thermal import ZERO_CELSIUS_K


def fit_payload_devices(state: CraftState, craft: hardware.Craft) -> None:
    table = craft.reentry
    state.radar.fitted, state.modem.load_w = craft.radar.fitted, craft.relay.load_w * craft.relay.fitted
    state.entry = Entry(
        fitted=table.followed,
        hinge_strength_n_m=table.hinge_strength_n_m,
        panel_fails_k=table.panel_fails_c + ZERO_CELSIUS_K,
        break_up_k=table.break_up_c + ZERO_CELSIUS_K,
        pieces=table.pieces,
        bulk_density_kg_m3=craft.mass_kg / math.prod(craft.size_m),
    )
