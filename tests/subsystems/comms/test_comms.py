"""Passes, the link budget and the data store."""

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import GCRS, ITRS, AltAz, CartesianRepresentation, EarthLocation
from astropy.time import Time
from astropy.utils import iers

from subsystems.comms.radio import link_margin_db
from subsystems.interface.segment import Fidelity
from tests.support.bench import Bench
from twin.astro.constants import DAY_S

TROY = {"ground.stations": [{"name": "Troy", "latitude_deg": 42.7, "longitude_deg": -73.7}]}


def test_passes_are_where_astropy_puts_them():
    bench = Bench(
        TROY
        | {
            "simulation.six_dof_sample_s": 30,
            "craft.radio.power_w": 100,
            "craft.power.loads_w.transmitter": 200,
        }
    )
    bench.fly(DAY_S)
    rows = bench.samples
    with iers.conf.set_temp("auto_download", False):
        times = Time(bench.mission.setup.scenario.epoch.rstrip("Z")) + rows["time_s"] * units.s
        site = EarthLocation(lat=42.7, lon=-73.7)
        fixed = GCRS(CartesianRepresentation(rows["r_gcrf_m"].T * units.m), obstime=times).transform_to(
            ITRS(obstime=times)
        )
        sight = ITRS(fixed.cartesian - site.get_itrs(times).cartesian, obstime=times, location=site)
        elevation_deg = sight.transform_to(AltAz(obstime=times, location=site)).alt.deg
    clear = np.abs(elevation_deg - 10) > 0.2
    assert 30 < rows["contact"].sum() < 150
    assert np.array_equal(rows["contact"][clear], elevation_deg[clear] > 10)


def test_the_link_margin_is_the_textbook_sum():
    # The free-space loss is 92.45 dB at 1 GHz and 1 km, and grows by 20 dB with each tenfold of either.
    expected_db = 3 + 12 - (92.45 + 6.02 + 60) - 12.6 + 228.6 - 50
    assert link_margin_db(3, 12, 12.6, 2e9, 1e5, 1e6) == pytest.approx(expected_db, abs=0.01)


def test_a_weaker_radio_has_shorter_passes():
    contacts_s = []
    for power_w in 1.0, 0.05, 0.005:
        bench = Bench(TROY | {"craft.radio.power_w": power_w})
        bench.fly(5 * DAY_S, fidelity=Fidelity.COWELL)
        contacts_s.append(bench.state.radio.contact_s)
    assert contacts_s[0] > 2 * contacts_s[1] > contacts_s[2] == 0


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_every_bit_is_sent_stored_or_dropped(fidelity):
    bench = Bench(TROY | {"craft.radio.store_mb": 20}).settled()
    bench.bus.switch_payload(True)
    bench.fly(DAY_S, fidelity=fidelity)
    radio = bench.state.radio
    assert radio.sent_bit + radio.stored_bit + radio.dropped_bit == pytest.approx(500 * 300 + 20_500 * DAY_S)
    assert min(radio.sent_bit, radio.dropped_bit) > 0
    assert radio.stored_bit <= 160e6


def contact_s(span_s, **station):
    """Of a craft that starts on the equator, right over the station."""
    at_greenwich = {"epoch": "2025-03-20T12:07:25", "insertion.raan_deg": 0, "insertion.arg_perigee_deg": 0}
    stations = [{"name": "Null Island", "latitude_deg": 0, "longitude_deg": 0} | station]
    bench = Bench(
        at_greenwich
        | {"ground.stations": stations, "craft.radio.power_w": 100, "craft.power.loads_w.transmitter": 200}
    )
    bench.fly(span_s)
    return bench.state.radio.contact_s


def test_a_pass_under_way_at_either_end_is_clipped_and_a_grazing_one_counts():
    assert contact_s(100) == pytest.approx(100, abs=1)
    # At 780 km a mask of 10° is 18.6° of arc away, which takes 312 s. At 18° to the side, the chord is a quarter.
    assert contact_s(2000) == pytest.approx(312, rel=0.03)
    assert 30 < contact_s(2000, longitude_deg=18) < 110
    assert contact_s(2000, longitude_deg=20) == 0
