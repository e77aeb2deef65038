"""The budgets of the downlink: its signal, the data that the passes carry, and the store."""

import math
from collections.abc import Iterator

from netsail.budgets.budget import Budget
from netsail.budgets.modes import modes
from netsail.budgets.routine import duties, standing_loads
from netsail.budgets.subject import Budgeted
from netsail.budgets.sunlight import Season, seasons
from subsystems.comms.ground_stations import GROUND
from subsystems.comms.radio import RADIO
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.geometry.vectors import norm

_MB_BIT = 8e6


def link_budgets(subject: Budgeted) -> Iterator[Budget]:
    yield _signal(subject)
    table = subject.design[RADIO.table]
    darkest, lightest = seasons(subject)
    working = [mode for mode in modes(subject, darkest) if mode.payload_on]
    spell_s = min(DAY_S, max((mode.orbits * subject.orbit.period_s for mode in working), default=0.0))
    apart_days = max(1.0, subject.scenario.plan.capture_days) if spell_s < DAY_S else 1.0
    housekeeping_mb = (table.housekeeping_bit_s + standing_loads(subject)[1]) * DAY_S / _MB_BIT
    routine_mb = max(_routine_bit_s(subject, each) for each in (darkest, lightest)) * DAY_S / _MB_BIT
    payload_mb = table.payload_bit_s * spell_s / _MB_BIT
    passes_s = subject.contact_share * DAY_S
    yield Budget(
        "data",
        housekeeping_mb + max(routine_mb, payload_mb / apart_days),
        passes_s * table.rate_bit_s / _MB_BIT,
        "MB/day",
        f"{RADIO.table.key}.rate_bit_s" if passes_s else "ground.stations",
        f"housekeeping and payload, against {passes_s / 60:.0f} min of passes a day",
    )
    basis = "a day's data with no pass"
    stored_mb = housekeeping_mb + max(routine_mb, payload_mb)
    yield Budget("data_store", stored_mb, table.store_mb, "MB", f"{RADIO.table.key}.store_mb", basis)


def _routine_bit_s(subject: Budgeted, season: Season) -> float:
    """The mean that the operating modes make."""
    return sum(duty.data_bit_s * season.mean(duty.taken) for duty in duties(subject, season))


def _signal(subject: Budgeted) -> Budget:
    """Eb/N0 at the weakest station, from the apogee on its mask. An antenna that points is given its mean gain."""
    radio = subject.opened.radio
    radius_m = EARTH_RADIUS_M + subject.orbit.apogee_m
    links = []
    for site, station in zip(GROUND.of(subject.scenario).in_use, radio.stations, strict=False):
        ground_m = norm(station.r_fixed)
        low_m = ground_m * station.sin_mask
        slant_m = math.sqrt(low_m**2 + radius_m**2 - ground_m**2) - low_m
        reach_m = max(station.reach_m / math.sqrt(radio.peak_gain), 1e-9)
        links.append((20 * math.log10(reach_m / slant_m), site.name, slant_m))
    margin_db, name, slant_m = min(links)
    needed_db = subject.design[RADIO.table].needed_eb_n0_db
    basis = f"Eb/N0 at {name}, from {slant_m / 1e3:,.0f} km on its mask"
    return Budget("link", needed_db, needed_db + margin_db, "dB", f"{RADIO.table.key}.power_w", basis)
