"""The fidelities agree with each other, and a segment can be cut short without changing the past."""

import math

import numpy as np
import pytest

from subsystems.interface.segment import Above, Below, Fidelity
from subsystems.spacecraft.recorder import Sample
from subsystems.vehicle.archive import Archive
from tests.support.bench import Bench
from twin.astro.constants import DAY_S
from twin.core.errors import InputError

AWKWARD = [
    {},
    {"insertion.inclination_deg": 0, "insertion.eccentricity": 0},
    {"insertion.inclination_deg": 180},
]


def flown(changes, *legs):
    bench = Bench(changes).settled()
    for fidelity, span_s in legs:
        bench.fly(span_s, fidelity=fidelity)
    return bench.state


@pytest.mark.parametrize("changes", AWKWARD)
def test_the_rigid_and_orbit_fidelities_agree_on_the_orbit_and_the_energy(changes):
    rigid = flown(changes, (Fidelity.SIX_DOF, 12_000))
    mixed = flown(changes, (Fidelity.COWELL, 5_003.3), (Fidelity.SIX_DOF, 1_000), (Fidelity.COWELL, 5_996.6))
    assert mixed.time_s == rigid.time_s
    assert math.dist(rigid.body.r_gcrf, mixed.body.r_gcrf) < 3
    assert mixed.power.accounts.generated == pytest.approx(rigid.power.accounts.generated, rel=0.01)
    assert mixed.power.accounts.consumed == pytest.approx(rigid.power.accounts.consumed, rel=0.02)


@pytest.mark.parametrize("changes", AWKWARD)
def test_the_mean_and_orbit_fidelities_agree_across_two_hand_overs(changes):
    orbit = flown(changes, (Fidelity.COWELL, 4 * DAY_S))
    mixed = flown(changes, (Fidelity.COWELL, DAY_S), (Fidelity.AVERAGED, 2 * DAY_S), (Fidelity.COWELL, DAY_S))
    assert math.dist(orbit.body.r_gcrf, mixed.body.r_gcrf) < 10e3, "of 2.6 million km flown"
    assert mixed.power.accounts.generated == pytest.approx(orbit.power.accounts.generated, rel=0.02)
    assert mixed.radio.contact_s == pytest.approx(orbit.radio.contact_s, rel=0.1)


def test_a_change_of_fidelity_by_itself_moves_nothing():
    assert (
        math.dist(
            flown({}, (Fidelity.AVERAGED, 1.0)).body.r_gcrf, flown({}, (Fidelity.SIX_DOF, 1.0)).body.r_gcrf
        )
        < 0.05
    )


@pytest.mark.parametrize(("fidelity", "part_s"), [(Fidelity.SIX_DOF, 77.4), (Fidelity.COWELL, 1000.0)])
def test_the_steps_do_not_depend_on_the_horizon(fidelity, part_s):
    whole, parts = flown({}, (fidelity, 5 * part_s)), flown({}, *[(fidelity, part_s)] * 5)
    for name in "body", "rotation", "power":
        assert bytes(getattr(whole, name)) == bytes(getattr(parts, name))


def test_a_change_in_mid_segment_lands_at_its_instant():
    bench, seen = Bench().settled(), []

    def meddle():
        yield bench.mission.world.clock.timeout(123.4)
        assert bench.state.time_s == 1300, "the kernel has run ahead"
        with bench.mission.vehicle.changing() as state:
            seen.append(state.copy())

    bench.mission.world.clock.process(meddle())
    bench.fly(1000)
    assert bench.state.time_s == 1300
    assert bytes(seen[0].rotation) == bytes(flown({}, (Fidelity.SIX_DOF, 123.4)).rotation)


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_a_limit_passed_between_wake_ups_is_not_missed(fidelity):
    bench, low = Bench({"craft.power.battery_wh": 8, "insertion.raan_deg": 0}).settled(), Below("charge", 0.7)
    assert bench.fly(20 * DAY_S, Above("rate_rad_s", 1.0), low, fidelity=fidelity).met is low
    assert bench.state.time_s <= DAY_S


def test_a_limit_must_persist():
    bench = Bench().settled()
    bench.fly(100, Above("time_s", 310, for_s=7))
    assert bench.state.time_s == pytest.approx(317)


def test_an_unknown_channel_is_refused_with_the_nearest():
    with pytest.raises(InputError, match="'charge'"):
        Below("chrage", 0.5)


def test_telemetry_is_thinned_evenly_and_keeps_its_last_row(monkeypatch):
    monkeypatch.setattr("subsystems.vehicle.archive.MOST_ROWS_A_FIDELITY", 100)
    kept, rows = Archive(), np.zeros(10_001, np.dtype(Sample))
    rows["time_s"] = np.arange(len(rows))
    for chunk in np.array_split(rows, 271):
        kept.add(Fidelity.AVERAGED, chunk)
    times_s = kept.table()["time_s"]
    assert 50 <= len(times_s) <= 101
    assert times_s[-1] == 10_000
    assert len(set(np.diff(times_s[:-1]))) == 1
