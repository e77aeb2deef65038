import pickle
import struct

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from twin.astro.constants import AU_M, DAY_S, YEAR_S
from twin.astro.time import parse_utc
from twin.core.errors import InputError
from twin.environment import daily_astronomy
from twin.environment.density_fit import KNOTS
from twin.environment.environment import Environment, Models
from twin.environment.ephemeris import Builtin
from twin.environment.sky import fold_knots, position_on, refresh, sun_position
from twin.environment.weather.record import msis_indices, record
from twin.environment.weather.solar_cycle import Outlook, day_of
from twin.geometry.vectors import norm

EPOCH_S = parse_utc("2015-06-01T07:00")


def outlook(activity, seed=0):
    return Outlook(record(), record().end_day, activity, seed)


def test_the_sky_depends_on_the_time_alone():
    fresh, used = Environment(EPOCH_S), Environment(EPOCH_S)
    used.tables(-3 * YEAR_S, 4 * YEAR_S)
    for time_s in 20 * YEAR_S, -YEAR_S, 0.0:
        used.sky_at(time_s)
    assert bytes(used.sky_at(1e6)) == bytes(fresh.sky_at(1e6))
    assert bytes(pickle.loads(pickle.dumps(used)).sky_at(1e6)) == bytes(fresh.sky)


def test_the_sky_serves_past_midnight():
    environment = Environment(EPOCH_S)
    after_s = environment.sky_at(0.0).noon_s + DAY_S / 2 + 600
    stale = environment.sky.copy()
    assert norm(sun_position(stale, after_s) - sun_position(environment.sky_at(after_s), after_s)) < 100


def log_density(sky):
    for first in range(KNOTS - 2):
        fold_knots(sky, first)
    return np.array(sky.log_density[:])


def test_a_time_outside_the_tables_is_refused():
    environment = Environment(EPOCH_S)
    with pytest.raises(IndexError):
        refresh(environment.sky, environment.tables(0.0, 1.0), 30 * YEAR_S)


@pytest.mark.parametrize("date", ["1957-01-01", "2026-02-24", "2180-01-01"])
def test_any_date_has_a_sky(date):
    sky = Environment(parse_utc(date)).sky_at(0.0)
    assert norm(sun_position(sky, 0.0)) == pytest.approx(AU_M, rel=0.02)
    assert np.isfinite(log_density(sky)).all()


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setattr(daily_astronomy, "cache_folder", lambda: tmp_path)
    days = daily_astronomy.daily_astronomy("builtin", 3)
    (file,) = tmp_path.rglob("*.npy")
    file.write_bytes(file.read_bytes()[:1000])
    assert (daily_astronomy.daily_astronomy("builtin", 3) == days).all()
    assert (np.load(file) == days).all()


def test_the_indices_are_those_that_the_atmosphere_wants():
    f107, f107_mean, ap = msis_indices(record(), day_of("2003-10-29"), 1)
    assert (f107[0], ap[0]) == (274.4, 204)  # the day before's flux, and the Halloween storm
    assert f107_mean[0] == pytest.approx(142, abs=4)


def test_a_radio_burst_is_replaced_by_the_mean():
    f107, f107_mean, _ = msis_indices(record(), day_of("2005-09-10"), 1)
    assert f107[0] == pytest.approx(f107_mean[0], abs=2)
    assert record().table[0].max() <= 400


def test_outlooks_join_the_record_and_keep_their_order():
    days = record().end_day + np.arange(-100, 40_000)
    low, nominal, high = (outlook(activity).daily(days)[0] for activity in ("low", "nominal", "high"))
    for f107 in low, nominal, high:
        assert (f107[:100] == record().table[0, -100:]).all()
        assert f107[100:130].mean() == pytest.approx(f107[:100].mean(), rel=0.3)
    assert 64 < low.mean() < nominal.mean() < high.mean() < 160
    assert nominal.mean() == pytest.approx(record().table[0].mean(), rel=0.08)


def test_past_cycles_repeat_with_their_seed():
    days = record().end_day + np.arange(20_000)
    first, again, other = (outlook("past-cycles", seed).daily(days) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


def test_a_forecast_knows_the_past_and_nothing_later():
    class Tampered:
        minima = record().minima

        def daily(self, days):
            return record().daily(days) * np.where(days >= day_of("2015-06-11"), 1.5, 1.0)

    world, tampered = Environment(EPOCH_S), Environment(EPOCH_S, weather=Outlook(Tampered(), 9000, "nominal"))
    forecast, later_s = world.forecast(10 * DAY_S), 20 * DAY_S
    assert bytes(world.sky_at(later_s)) != bytes(tampered.sky_at(later_s))
    assert bytes(forecast.sky_at(later_s)) == bytes(tampered.forecast(10 * DAY_S).sky_at(later_s))
    np.testing.assert_allclose(
        log_density(forecast.sky_at(-YEAR_S)), log_density(world.sky_at(-YEAR_S)), atol=1e-9
    )
    assert 9 * DAY_S < forecast.forecast_from_s <= 10 * DAY_S
    assert Environment(parse_utc("2060-01-01")).forecast_from_s < 0 < world.forecast_from_s


@pytest.mark.parametrize(
    "wrong",
    [
        {"zonal_degree": 1},
        {"atmosphere": "jacchia"},
        {"solar_activity": "hihg"},
        {"integrator": "rk5"},
        {"f107": 20.0},
        {"ap": float("nan")},
        {"step_s": 0.0},
        {"ephemeris": "missing.bsp"},
    ],
)
def test_bad_models_are_refused_by_key(wrong):
    with pytest.raises(InputError) as error:
        Environment(EPOCH_S, Models(**wrong))
    assert error.value.where in wrong


def assert_like_the_builtin(ephemeris):
    ours, theirs = Environment(EPOCH_S), Environment(EPOCH_S, Models(ephemeris=ephemeris))
    skies = ours.sky_at(1e5), theirs.sky_at(1e5)
    for body in "sun", "moon":
        first, second = (position_on(getattr(sky, body), sky, 1e5) for sky in skies)
        assert 0 < norm(first - second) < 30e3
    (r, v), (their_r, their_v) = (each.earth_barycentric(np.array([0.0, 1e5])) for each in (ours, theirs))
    np.testing.assert_allclose(r, their_r, atol=200e3)
    np.testing.assert_allclose(v, their_v, atol=0.05)
    with pytest.raises(InputError, match="covers"):
        theirs.tables(0.0, 300 * YEAR_S)


def test_de423():
    pytest.importorskip("de423")
    assert_like_the_builtin("de423")


def write_kernel(path, start_s, span_s):
    """An SPK file of one Chebyshev record for each body, fitted to the built-in ephemeris."""
    daf = pytest.importorskip("jplephem.daf")
    header = (b"DAF/SPK ", 2, 6, b"", 2, 2, 385, b"LTL-IEEE", b"", daf.FTPSTR, b"")
    path.write_bytes(struct.pack("<8sII60sIII8s603s28s297s", *header) + bytes(2048))
    x = chebyshev.chebpts1(40)
    sun, moon, earth = (s[:, 0] / 1e3 for s in Builtin().states((start_s + (x + 1) / 2 * span_s) / DAY_S))
    bodies = {(10, 0): earth + sun, (3, 0): earth + moon / 82, (301, 3): moon * 81 / 82, (399, 3): -moon / 82}
    with path.open("r+b") as file:
        kernel = daf.DAF(file)
        for (target, centre), km in bodies.items():
            series = [start_s + span_s / 2, span_s / 2, *chebyshev.chebfit(x, km, 20).T.ravel()]
            summary = (start_s, start_s + span_s, target, centre, 1, 2, 0, 0)
            kernel.add_array(b"fit", summary, [*series, start_s, span_s, len(series), 1])


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_an_spk_kernel(tmp_path):
    write_kernel(tmp_path / "short.bsp", EPOCH_S - 5 * DAY_S, 10 * DAY_S)
    assert_like_the_builtin(str(tmp_path / "short.bsp"))
    (tmp_path / "text.bsp").write_text("not a kernel")
    with pytest.raises(InputError, match="not a whole SPK kernel"):
        Environment(EPOCH_S, Models(ephemeris=str(tmp_path / "text.bsp")))
