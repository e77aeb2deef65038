"""A craft's link to ground stations that it shares with others: it needs a pass, and a free antenna in it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import simpy

from subsystems.interface.bus import Process
from subsystems.spacecraft.state import CraftState
from subsystems.vehicle.vehicle import Vehicle
from subsystems.vehicle.watchdog import is_down
from twin.astro.constants import DAY_S, EARTH_RATE_RAD_S, HOUR_S
from twin.astro.mean_elements import mean_elements, secular_rates_of_one
from twin.core.facility import Facility
from twin.core.structs import as_table
from twin.environment.sky import Sky

_STEP_S = 30.0
_AHEAD_S = np.arange(0.0, 3 * HOUR_S, _STEP_S)


class Pass(NamedTuple):
    rise_s: float
    set_s: float
    station: int


class SharedLink:
    """A `Link`. Each contact takes an antenna for a session, which must fit in a pass."""

    def __init__(self, vehicle: Vehicle, antennas: Sequence[Facility], session_s: float) -> None:
        self._vehicle = vehicle
        self._antennas = antennas
        self._session_s = session_s
        self._clock = vehicle.world.clock

    def next_contact(self) -> simpy.Event:
        return self._clock.process(self._contact())

    def uplink(self, command: int) -> None:
        self._vehicle.receive(command)

    def keep_in_touch(self, every_s: float, in_service: Callable[[], bool]) -> Process[None]:
        """Routine contacts, which compete for the antennas with the ones that a craft waits on."""
        while in_service():
            yield from self._contact()
            yield self._clock.timeout(every_s)

    def _contact(self) -> Process[None]:
        clock = self._clock
        vehicle = self._vehicle
        while True:
            if is_down(vehicle.state) or not vehicle.is_reachable():
                yield clock.timeout(DAY_S / 4)
                continue
            end_s = clock.now + _AHEAD_S[-1]
            sky = vehicle.world.environment.sky_at(clock.now)
            for each in passes(vehicle.state_now(), sky):
                if (yield from self._session(each)):
                    return
            yield clock.timeout(max(_STEP_S, end_s - self._session_s - clock.now))

    def _session(self, window: Pass) -> Process[bool]:
        clock = self._clock
        antennas = self._antennas[window.station]
        latest_s = window.set_s - self._session_s
        if latest_s < max(clock.now, window.rise_s):
            return False
        yield clock.timeout(max(0.0, window.rise_s - clock.now))
        ticket = antennas.ask(self._vehicle.name)
        yield ticket.request | clock.timeout(max(0.0, latest_s - clock.now))
        if granted := ticket.is_granted:
            yield clock.timeout(self._session_s)
        antennas.leave(ticket)
        return granted


def passes(state: CraftState, sky: Sky) -> list[Pass]:
    """Over the next three hours, in order, at the stations that work and can hear the craft."""
    radio = state.radio
    r_fixed = _ground_track(state, sky)
    stations = as_table(radio.stations)[: radio.count * radio.working * radio.network_working]
    sight = r_fixed - stations["r_fixed"][:, None]
    range_m = np.sqrt(np.einsum("stx,stx->st", sight, sight))
    height_m = np.einsum("stx,sx->st", sight, stations["up_fixed"])
    reach_m = stations["working"] * stations["reach_m"] * math.sqrt(radio.power_share)
    seen = np.zeros((len(stations), len(_AHEAD_S) + 2), bool)
    seen[:, 1:-1] = (height_m >= stations["sin_mask"][:, None] * range_m) & (range_m <= reach_m[:, None])
    which, edges = (each.tolist() for each in np.nonzero(seen[:, 1:] != seen[:, :-1]))
    return sorted(
        Pass(state.time_s + up * _STEP_S, state.time_s + (down - 1) * _STEP_S, index)
        for index, up, down in zip(which[::2], edges[::2], edges[1::2], strict=True)
    )


def _ground_track(state: CraftState, sky: Sky) -> np.ndarray:
    """Earth-fixed positions, to first order in the eccentricity."""
    to_teme = sky.gcrf_to_teme
    a, e, tilt, node, perigee, anomaly = mean_elements(
        to_teme @ state.body.r_gcrf, to_teme @ state.body.v_gcrf
    )
    node_rate, perigee_rate, anomaly_rate = secular_rates_of_one(a, e, tilt)
    anomalies = anomaly + anomaly_rate * _AHEAD_S
    latitude = perigee + perigee_rate * _AHEAD_S + anomalies + 2 * e * np.sin(anomalies)
    turned = sky.sidereal_angle_rad + EARTH_RATE_RAD_S * (state.time_s - sky.noon_s)
    longitude = node - turned + (node_rate - EARTH_RATE_RAD_S) * _AHEAD_S
    flat = (np.cos(latitude) + 1j * math.cos(tilt) * np.sin(latitude)) * np.exp(1j * longitude)
    directions = np.column_stack([flat.real, flat.imag, math.sin(tilt) * np.sin(latitude)])
    return directions * (a * (1 - e * np.cos(anomalies)))[:, None]
