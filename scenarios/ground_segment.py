"""The `[ground]` table, and the radio link that it makes with the craft's."""

import math
from typing import Self

import erfa
from pydantic import Field, model_validator

from agents.settings import Count, NotNegative, Settings
from scenarios import hardware
from subsystems.comms import MOST_STATIONS, Radio, Station, link_margin_db
from twin.vectors import Vec, unit, vec

_WGS84 = 1


class StationTable(Settings):
    name: str
    latitude_deg: float = Field(ge=-90, le=90)
    longitude_deg: float = Field(ge=-180, le=360)
    altitude_m: float = Field(0.0, ge=-500, le=9000)
    mask_deg: float = Field(10.0, gt=0, lt=90)
    g_over_t_db_k: float = Field(12.0, ge=-60, le=80)
    antennas: Count = 1
    """In a fleet, how many craft it can serve at once."""


class GroundTable(Settings):
    operator_delay_h: NotNegative = 4.0
    stations: list[StationTable] = Field(
        [
            StationTable(name="Svalbard", latitude_deg=78.2, longitude_deg=15.4),
            StationTable(name="Troy", latitude_deg=42.7, longitude_deg=-73.7),
            StationTable(name="Singapore", latitude_deg=1.3, longitude_deg=103.8),
        ],
        min_length=1,
        max_length=MOST_STATIONS,
    )
    station_count: Count | None = None
    """Use only the first so many."""
    operators: Count = 1
    """In a fleet, each request takes one for `operator_delay_h`."""
    session_s: float = Field(240.0, gt=0, le=3600)
    """In a fleet, how long a contact takes an antenna."""
    routine_contact_h: float | None = Field(None, ge=1)
    """In a fleet, how long after one routine contact each craft asks for the next. Unset, it asks for none."""

    @property
    def in_use(self) -> list[StationTable]:
        return self.stations[: self.station_count]

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if (self.station_count or 0) > len(self.stations):
            raise ValueError(
                f"station_count is {self.station_count}, and {len(self.stations)} are listed. List more stations."
            )
        return self


def make_radio(table: hardware.Radio, ground: GroundTable) -> Radio:
    radio = Radio(
        units=1 + table.spares,
        count=len(ground.in_use),
        rate_bit_s=table.rate_bit_s,
        housekeeping_bit_s=table.housekeeping_bit_s,
        payload_bit_s=table.payload_bit_s,
        store_bit=table.store_mb * 8e6,
    )
    if table.antenna_axis:
        radio.antenna_body = unit(vec(table.antenna_axis))
        radio.peak_gain = max(1.0, 10 ** (table.antenna_gain_db / 10))
    for index, site in enumerate(ground.in_use):
        latitude, longitude = math.radians(site.latitude_deg), math.radians(site.longitude_deg)
        eirp_dbw = 10 * math.log10(table.power_w) + table.antenna_gain_db
        losses_db = table.losses_db + table.needed_eb_n0_db
        at_1_m_db = link_margin_db(
            eirp_dbw, site.g_over_t_db_k, losses_db, table.frequency_mhz * 1e6, table.rate_bit_s, 1.0
        )
        radio.stations[index] = Station(
            r_fixed=vec(erfa.gd2gc(_WGS84, longitude, latitude, site.altitude_m)),
            up_fixed=Vec(
                math.cos(latitude) * math.cos(longitude),
                math.cos(latitude) * math.sin(longitude),
                math.sin(latitude),
            ),
            sin_mask=math.sin(math.radians(site.mask_deg)),
            reach_m=10 ** (at_1_m_db / 20),
        )
    return radio
