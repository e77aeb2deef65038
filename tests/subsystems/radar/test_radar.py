"""The passive radar: the search against brute force, and the echo against a sum by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar
from scipy.special import j1

from subsystems.comms.illuminators import IlluminatorSettings, make_illuminators
from subsystems.interface.segment import Fidelity
from subsystems.radar.baseline import PASS
from subsystems.radar.echo import cross_section_m2, crossings, smallest_size_m, snr
from subsystems.radar.search import EncounterSearch
from subsystems.radar.tracks import state_at, unpacked
from tests.support.cube import Cube
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.frames import teme_to_gcrf
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.formats.reader import read_catalog
from twin.core.errors import InputError
from twin.world.illuminators import Pattern

WAVELENGTH_M = 299_792_458 / 1626e6


@pytest.fixture(scope="module")
def catalog(data):
    return read_catalog([data / "catalogs" / "catalog-2025-03.3le.gz"])


def distances_m(craft, source, target):
    line = source - craft
    share = np.clip(np.sum((target - craft) * line, axis=-1) / np.sum(line * line, axis=-1), 0, 1)
    return np.linalg.norm(target - craft - line * share[..., None], axis=-1)


def brute_force(catalog, sky, orbit, start_s, end_s, corridor_m):
    """SGP4 for every object at every second, and then a general minimiser on each dip of the distance."""
    instants_s, objects, found = np.arange(start_s - 2, end_s + 2.5), Propagators(catalog), []
    targets, sources, craft = (
        objects.states(instants_s)[0],
        sky.orbits.states(instants_s)[0],
        orbit.states(instants_s)[0][0],
    )

    def places(row, satellite, instant_s):
        at_s = np.array([instant_s])
        return (
            orbit.states(at_s)[0][0],
            sky.orbits.states(at_s)[0][satellite],
            objects.each_at(np.array([row]), at_s)[0],
        )

    for satellite in np.flatnonzero(sky.covers(sources, craft).any(axis=1)):
        gaps = distances_m(craft, sources[satellite], targets)
        dips = (
            (gaps[:, 1:-1] < gaps[:, :-2])
            & (gaps[:, 1:-1] <= gaps[:, 2:])
            & (gaps[:, 1:-1] < corridor_m + 10e3)
        )
        for row, before in np.argwhere(dips):
            least = minimize_scalar(
                lambda t, *pair, from_s=instants_s[before]: distances_m(*places(*pair, from_s + t))[0],
                bounds=(0, 2),
                args=(row, satellite),
            )
            instant_s = instants_s[before] + least.x
            own, source, _ = places(row, satellite, instant_s)
            if least.fun < corridor_m and start_s < instant_s < end_s and sky.covers(source, own)[0]:
                found.append((catalog.id[row], sky.ids[satellite], instant_s, least.fun))
    return sorted(found)


def within_reach(catalog, orbit, instant_s):
    """Those that could come near a baseline in 200 s either way, at the fastest that anything closes."""
    at_s = np.array([instant_s])
    distance_m = np.linalg.norm(Propagators(catalog).states(at_s)[0] - orbit.states(at_s)[0], axis=2)[:, 0]
    return catalog.select(distance_m < 200 * 19e3 + 1300e3)


def searched(catalog, sky, orbit, epoch_s, start_s, end_s, corridor_m):
    def path(times_s):
        return tuple(each[0] for each in orbit.states(epoch_s + times_s))

    found = EncounterSearch(catalog, sky, epoch_s, corridor_m).between(
        path, start_s - epoch_s, end_s - epoch_s
    )
    return sorted(
        zip(
            found.ids,
            found.illuminators,
            found.passes["time_s"] + epoch_s,
            found.passes["miss_m"],
            strict=True,
        )
    )


@pytest.mark.parametrize(("real", "day"), [(False, 0.1), (True, 41.9)])
def test_the_search_finds_what_brute_force_finds(catalog, data, real, day):
    epoch_s, iridium = catalog.median_epoch_s, str(data / "catalogs" / "iridium-next-2026-07.3le")
    sky = make_illuminators(IlluminatorSettings(element_sets=iridium if real else None), epoch_s)
    some = catalog.select(~np.isin(catalog.id, sky.ids) | (not real))
    orbit = Pattern(1, 1, EARTH_RADIUS_M + 400e3, math.radians(75), epoch_s)
    tried_s = epoch_s + day * DAY_S + 100.0 * np.arange(80)
    lit = sky.covers(sky.orbits.states(tried_s)[0], orbit.states(tried_s)[0]).sum(axis=0)
    start_s = tried_s[np.convolve(lit, np.ones(5), "valid").argmax()]  # the busiest 400 s
    expected = brute_force(
        within_reach(some, orbit, start_s + 200), sky, orbit, start_s, start_s + 400, 150e3
    )
    found = searched(some, sky, orbit, epoch_s, start_s, start_s + 400, 150e3)
    assert len(expected) > 5
    assert [row[:2] for row in found] == [row[:2] for row in expected]
    assert [row[2] for row in found] == pytest.approx([row[2] for row in expected], abs=0.05)
    assert [row[3] for row in found] == pytest.approx([row[3] for row in expected], abs=50)


def test_a_track_stays_within_its_margin_of_sgp4(catalog):
    epoch_s, draw = catalog.median_epoch_s, np.random.default_rng(0)
    search = EncounterSearch(
        catalog.select(np.arange(0, len(catalog), 5)),
        make_illuminators(IlluminatorSettings(), epoch_s),
        epoch_s,
        3e4,
    )
    tracks = search.tracks(20)
    days = draw.uniform(-1, 1, len(tracks))
    true = search.objects.each_at(tracks["row"], epoch_s + (41 + days) * DAY_S)[0]
    rough = np.array([state_at(unpacked(track), day)[0] for track, day in zip(tracks, days, strict=True)])
    low = np.linalg.norm(true, axis=1) < EARTH_RADIUS_M + 1000e3
    assert low.sum() > 2000
    assert (np.linalg.norm(rough - true, axis=1) < tracks["margin_m"])[low].all()


def test_a_decayed_object_stays_down(catalog):
    sinking = catalog.select(np.flatnonzero(catalog.bstar > 2e-3)[::4])
    instant_s = catalog.median_epoch_s + 3 * YEAR_S
    up = Propagators(sinking).stay_up_until(instant_s)
    radius_m = np.linalg.norm(Propagators(sinking).states(np.array([instant_s]))[0][:, 0], axis=1)
    assert np.isfinite(radius_m[~up]).any(), "SGP4 alone would have raised some again"
    assert (radius_m[up] < 1.3 * (sinking.semi_major_axis_m * (1 + sinking.eccentricity))[up]).all()


def test_the_pattern_is_the_papers():
    r, v = make_illuminators(IlluminatorSettings(), 0.0).orbits.states(np.array([1234.0]))
    normals = np.cross(r[:, 0], v[:, 0])
    assert np.linalg.norm(r, axis=2) == pytest.approx(EARTH_RADIUS_M + 777.5e3)
    nodes_deg = np.degrees(np.arctan2(normals[:, 0], -normals[:, 1]))
    assert nodes_deg == pytest.approx(np.repeat([0, 30, 60, 90, 120, 150], 11), abs=1e-9)


def test_a_whole_catalog_is_no_constellation(data):
    with pytest.raises(InputError, match="not one low constellation"):
        make_illuminators(
            IlluminatorSettings(element_sets=str(data / "catalogs" / "catalog-2017-04.3le.gz")), 0.0
        )


def staged(antenna=(1.0, 0.0, 0.0), aside_m=0.0, **changes):
    """The worked example of docs/strathcube.md: midway under an illuminator overhead, crossing at 10 km/s."""
    survey, passes = Cube().payloads["radar"], np.zeros(1, PASS)
    for name, height_m in ("craft", 400e3), ("target", 588.75e3), ("source", 777.5e3):
        passes[name][0, 0, 0] = EARTH_RADIUS_M + height_m
    passes["target"][0, 1, 1], passes["target"][0, 0, 2] = 10e3, aside_m
    budget = replace(survey.budget, **changes)
    return budget, crossings(budget, survey.illuminators, passes, np.array([antenna]))


def snr_db(size_m, **changes):
    return 10 * math.log10(snr(*staged(**changes), np.array([size_m]))[0])


def test_a_staged_crossing_gives_the_worked_examples_ratio():
    echo_dbw = 35 - 116.51 + 47.66 - 116.51 - 24.88
    noise_dbw_hz = 10 * math.log10(10**-20.398 + 10 ** ((35 - 122.53 - 24.88 - 30 - 70) / 10))
    lobes_a_second = math.pi * 4.0 / WAVELENGTH_M * 10e3 / (188.75e3 / 2)
    lobe_s = 2 * quad(lambda x: (2 * j1(x) / x) ** 2, 0, lobes_a_second / 2)[0] / lobes_a_second
    assert lobe_s == pytest.approx(0.458, abs=1e-3)
    assert snr_db(4.0) == pytest.approx(echo_dbw + 10 * math.log10(lobe_s) - noise_dbw_hz, abs=0.03)
    assert snr_db(4.0) == pytest.approx(24.8, abs=0.05)


def test_each_term_of_the_equation_counts():
    assert snr_db(4.0, leakage=0.0) - snr_db(4.0) == pytest.approx(0.58, abs=0.02)
    assert snr_db(0.5, integration_s=0.1) - snr_db(0.5, integration_s=0.01) == pytest.approx(10, abs=0.01)
    sideways_db = snr_db(4.0, leakage=0.0, antenna=(0.0, 0.0, 1.0)) - snr_db(4.0, leakage=0.0)
    assert sideways_db == pytest.approx(-3.01 * (10**0.28 - 1), abs=0.02)
    assert snr_db(4.0, aside_m=25e3) < snr_db(4.0) - 25


def test_the_smallest_size_is_where_the_ratio_reaches_the_threshold():
    size_m = smallest_size_m(*staged(), math.inf)
    assert snr_db(size_m / 1.06) < 13 <= snr_db(size_m)
    assert smallest_size_m(*staged(), 0.5) == 0.5


def test_a_large_sphere_scatters_twice_its_area():
    """The extinction paradox: the shadow's lobe carries as much as the sphere reflects."""
    angle = np.linspace(0, math.pi, 200_001)
    total_m2 = np.trapezoid(cross_section_m2(10.0, np.cos(angle), WAVELENGTH_M) * np.sin(angle), angle) / 2
    assert total_m2 == pytest.approx(2 * math.pi * 25, rel=0.02)


def test_in_flight_detections_are_where_the_objects_are_and_fill_the_store():
    keen = {
        "illuminators.eirp_dbw": 90,
        "craft.radar.direct_path_rejection_db": 100,
        "craft.radar.corridor_km": 100,
    }
    cube = Cube(keen | {"simulation.cowell_sample_s": 20, "craft.radio.payload_bit_s": 0}).settled()
    survey, radio, setup = cube.payloads["radar"], cube.state.radio, cube.mission.setup
    cube.fly(3000, fidelity=Fidelity.COWELL)
    assert survey.encounters == 0, "it is off"
    cube.bus.switch_payload(True)
    cube.fly(DAY_S, fidelity=Fidelity.COWELL)
    path = CubicSpline(cube.samples["time_s"], cube.samples["r_gcrf_m"])
    assert len(survey.detections) > 2
    for found in survey.detections:
        instant_s = setup.epoch_s + found.time_s
        craft = path(found.time_s)
        target = np.array(setup.catalog[found.id].state_gcrf(instant_s)[0])
        source = survey.illuminators.orbits.states(np.array([instant_s]))[0][found.illuminator - 1, 0]
        assert distances_m(craft, np.array(teme_to_gcrf(instant_s)) @ source, target) == pytest.approx(
            found.miss_m, abs=50
        )
        assert found.size_m == cube.mission.world.target(found.id).size_m
    made_bit = 200 * cube.state.time_s + 1.6e6 * len(survey.detections)
    assert radio.sent_bit + radio.stored_bit == pytest.approx(made_bit)
