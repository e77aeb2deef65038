"""The broadcast of a re-entry: sensors and a thermal camera fill a queue, and a modem sends it up in order."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from subsystems.airframe import FLYING_ON
from subsystems.comms.antenna import pattern
from subsystems.comms.radio import link_margin_db
from subsystems.interface.telemetry import ALL_ON
from twin.astro.frames import teme_to_gcrf
from twin.core.arrays import Floats
from twin.core.events import Note
from twin.geometry.rotations import rotations
from twin.geometry.vectors import Vec
from twin.world.illuminators import Illuminators

_AIR_MOLECULE_KG = 4.8e-26
_PLASMA_HZ_M15 = 8.98
"""The plasma frequency over the root of the electrons' number density."""
_ORBITAL_M_S = 7500.0


@dataclass(frozen=True)
class Uplink:
    frequency_hz: float
    power_dbw: float
    gain_db: float
    g_over_t_db_k: float
    losses_db: float
    needed_eb_n0_db: float
    rate_bit_s: float

    def margin_db(self, range_m: float, cos_off_axis: float = 1.0) -> float:
        share = pattern(10 ** (self.gain_db / 10), cos_off_axis)
        eirp_dbw = self.power_dbw + self.gain_db + 10 * math.log10(share)
        losses_db = self.losses_db + self.needed_eb_n0_db
        return link_margin_db(
            eirp_dbw, self.g_over_t_db_k, losses_db, self.frequency_hz, self.rate_bit_s, range_m
        )


def plasma_frequency_hz(density_kg_m3: float, speed_m_s: float, ionised_share: float) -> float:
    """The plasma frequency, below which signals are blocked. Ionisation is taken to scale with the speed squared."""
    return (
        _PLASMA_HZ_M15
        * speed_m_s
        / _ORBITAL_M_S
        * math.sqrt(ionised_share * density_kg_m3 / _AIR_MOLECULE_KG)
    )


@dataclass
class Broadcast:
    uplink: Uplink
    illuminators: Illuminators
    epoch_s: float
    antenna_body: Vec
    sensors_bit_s: float
    picture_bit: float
    pictures_hz: float
    ionised_share: float

    start_s: float | None = None
    last_link_s: float | None = None
    last_link_m: float | None = None
    linked_s: float = 0.0
    sent_bit: float = 0.0
    ended_by: str | None = None
    """What stopped the link after it last worked."""
    made: list[tuple[float, float, float]] = field(default_factory=list)
    """Running totals: the time, the bits and the pictures."""
    link: dict[float, tuple[float, float]] = field(default_factory=dict)
    """At each sample's time, the margin in dB and the bits sent so far."""

    def returned(self) -> tuple[float, int]:
        """Up to when the record has been sent, and how many pictures that holds."""
        times_s, bits, pictures = np.array(self.made).T
        last = int(np.searchsorted(bits, self.sent_bit * (1 + 1e-12), side="right")) - 1
        last = int(np.searchsorted(bits, bits[last]))
        return float(times_s[last]), math.floor(pictures[last] + 1e-9)

    def review(self, state: Any, rows: np.ndarray, source: str, note: Note) -> None:
        if state.modem.switched_on and len(rows):
            if self.start_s is None:
                self.start_s = float(rows["time_s"][0])
                self.made.append((self.start_s, 0.0, 0.0))
            for row, margin_db in zip(rows, self._margins_db(rows), strict=True):
                self._send(state, row, margin_db)
        if state.fate != FLYING_ON and self.last_link_s is not None and self.last_link_m is not None:
            text = (
                f"The link is lost at {self.last_link_m / 1e3:.0f} km: {self.ended_by or 'the flight ended'}"
            )
            note(self.last_link_s, source, "link_lost", text)

    def _margins_db(self, rows: np.ndarray) -> Floats:
        """The link margin at each sample to the best satellite whose beam covers the craft, or −∞ if none does."""
        instants_s = self.epoch_s + rows["time_s"]
        satellites = self.illuminators.orbits.states(instants_s)[0] @ np.array(teme_to_gcrf(instants_s[0])).T
        antennas = rotations(rows["attitude"]).apply(self.antenna_body)
        margins_db = np.full(len(rows), -np.inf)
        for satellite, row in np.argwhere(self.illuminators.covers(satellites, rows["r_gcrf_m"])):
            sight = satellites[satellite, row] - rows["r_gcrf_m"][row]
            range_m = float(np.linalg.norm(sight))
            margins_db[row] = max(
                margins_db[row], self.uplink.margin_db(range_m, sight @ antennas[row] / range_m)
            )
        return margins_db

    def _send(self, state: Any, row: np.void, margin_db: float) -> None:
        time_s = float(row["time_s"])
        before_s, bits, pictures = self.made[-1]
        step_s = time_s - before_s
        off = self._why_off(state, row)
        taken = 0.0 if off else self.pictures_hz * step_s * state.modem.camera_working
        bits += 0.0 if off else self.sensors_bit_s * step_s + taken * self.picture_bit
        self.made.append((time_s, bits, pictures + taken))
        blocked = off or self._why_blocked(state, row)
        if blocked or margin_db < 0:
            self.ended_by = self.ended_by or blocked or "no satellite was in reach of the antenna"
        else:
            self.sent_bit = min(bits, self.sent_bit + self.uplink.rate_bit_s * step_s)
            self.linked_s = self.linked_s + step_s
            self.ended_by = None
            self.last_link_s = time_s
            self.last_link_m = float(row["altitude_m"])
        self.link[time_s] = math.nan if blocked or math.isinf(margin_db) else margin_db, self.sent_bit

    def _why_off(self, state: Any, row: np.void) -> str | None:
        limits = state.thermal.core_limits
        if not limits.least_k <= row["core_k"] <= limits.most_k or row["wall_k"] == 0.0:
            return "the electronics left their range of temperature"
        if state.computer.halted:
            return "the computer stopped"
        return "the battery was low" if row["shed_level"] != ALL_ON else None

    def _why_blocked(self, state: Any, row: np.void) -> str | None:
        if not state.modem.working:
            return "the modem failed"
        plasma_hz = plasma_frequency_hz(
            row["density_kg_m3"], math.hypot(*row["v_gcrf_m_s"]), self.ionised_share
        )
        return "the plasma blacked it out" if plasma_hz > self.uplink.frequency_hz else None
