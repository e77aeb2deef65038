"""Building the radar, the relay and the constellation that they use."""

import math

from scenarios import payload_tables
from scenarios.loader import Setup
from subsystems.descent import Descent
from subsystems.payload import Payload
from twin.catalog.many import Propagators
from twin.catalog.reader import read_catalog
from twin.constants import EARTH_RADIUS_M, LIGHT_SPEED_M_S
from twin.errors import InputError
from twin.illuminators import Illuminators, Pattern
from twin.vectors import unit, vec

_MOST_ILLUMINATORS = 1600


def make_payloads(setup: Setup) -> dict[str, Payload]:
    craft = setup.scenario.craft
    payloads: dict[str, Payload] = {"descent": Descent()} if craft.reentry.followed else {}
    if craft.radar.fitted:
        payloads["radar"] = _survey(setup)
    if craft.relay.fitted:
        payloads["relay"] = _relay(setup)
    return payloads


def make_illuminators(table: payload_tables.Illuminators, epoch_s: float) -> Illuminators:
    beam_rad = math.radians(table.beam_half_angle_deg)
    if table.element_sets is None:
        radius_m, inclination_rad = (
            EARTH_RADIUS_M + table.altitude_km * 1e3,
            math.radians(table.inclination_deg),
        )
        return Illuminators(
            Pattern(table.planes, table.per_plane, radius_m, inclination_rad, epoch_s), beam_rad
        )
    catalog = read_catalog([table.element_sets])
    if len(catalog) > _MOST_ILLUMINATORS or catalog.semi_major_axis_m.max() > EARTH_RADIUS_M + 2000e3:
        remedy = f"Give a file of at most {_MOST_ILLUMINATORS:,} satellites, all below 2,000 km."
        raise InputError(table.element_sets, "this is not one low constellation", remedy)
    catalog = catalog.select(Propagators(catalog).stay_up_until(epoch_s))
    if not len(catalog):
        raise InputError(
            table.element_sets, "none of these is in orbit at the epoch", "Set epoch near theirs."
        )
    return Illuminators(Propagators(catalog), beam_rad)


def _survey(setup: Setup) -> Payload:
    from subsystems.radar.echo import Budget  # these bring in SciPy, which other missions start without
    from subsystems.radar.survey import Sizes, Survey

    scenario, radar, source = setup.scenario, setup.scenario.craft.radar, setup.scenario.illuminators
    budget = Budget(
        wavelength_m=LIGHT_SPEED_M_S / (source.frequency_mhz * 1e6),
        eirp_w=_ratio(source.eirp_dbw),
        bandwidth_hz=source.bandwidth_mhz * 1e6,
        peak_gain=_ratio(radar.antenna_gain_db),
        noise_temperature_k=radar.noise_temperature_k,
        losses=_ratio(radar.losses_db),
        leakage=_ratio(-radar.direct_path_rejection_db),
        integration_s=radar.integration_s,
        threshold=_ratio(radar.threshold_db),
    )
    smallest_m, largest_m = scenario.targets.size_m
    return Survey(
        budget,
        make_illuminators(source, setup.epoch_s),
        Sizes(setup.catalog, (smallest_m, largest_m), scenario.seed),
        setup.epoch_s,
        corridor_m=radar.corridor_km * 1e3,
        antenna_body=unit(vec(radar.antenna_axis)),
        detection_bit=radar.detection_kb * 8e3,
    )


def _relay(setup: Setup) -> Payload:
    from subsystems.relay import Relay, Uplink

    relay, source = setup.scenario.craft.relay, setup.scenario.illuminators
    uplink = Uplink(
        frequency_hz=source.frequency_mhz * 1e6,
        power_dbw=relay.power_dbw,
        gain_db=relay.antenna_gain_db,
        g_over_t_db_k=source.receive_gain_db - 10 * math.log10(source.noise_temperature_k),
        losses_db=relay.losses_db,
        needed_eb_n0_db=relay.needed_eb_n0_db,
        rate_bit_s=relay.rate_bit_s,
    )
    return Relay(
        uplink,
        make_illuminators(source, setup.epoch_s),
        setup.epoch_s,
        unit(vec(relay.antenna_axis)),
        **relay.model_dump(include={"sensors_bit_s", "picture_bit", "pictures_hz", "ionised_share"}),
    )


def _ratio(decibels: float) -> float:
    return 10 ** (decibels / 10)
