"""Instants against astropy."""

import warnings
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from hypothesis import given
from hypothesis import strategies as st

from twin.astro.time import format_utc, from_datetime64, parse_utc, to_datetime64, utc_jd
from twin.core.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

DATES = [
    "1969-07-20T20:17:40.000",  # when UTC ran at a rate of its own
    "1999-12-31T23:59:59.999",
    "2016-12-31T23:59:59.500",
    "2017-01-01T00:00:00.000",
    "2025-03-15T06:30:00.250",
    "2090-06-01T00:00:00.000",
]


def astropy_instant_s(text):
    with iers.conf.set_temp("auto_download", False), warnings.catch_warnings(action="ignore"):
        return (Time(text, scale="utc").tt - Time("J2000", scale="tt")).sec


@pytest.mark.parametrize("text", DATES)
def test_every_conversion_agrees_with_astropy(text):
    instant_s = astropy_instant_s(text)
    assert parse_utc(text) == pytest.approx(instant_s, abs=1e-6)
    assert format_utc(instant_s) == text + "Z"
    assert from_datetime64(np.array([text], "datetime64[ms]")) == pytest.approx([instant_s], abs=1e-6)
    assert to_datetime64(np.array([instant_s])) == np.datetime64(text)


def test_elapsed_time_is_right_across_a_leap_second():
    before_s = parse_utc("2016-12-31T23:59:59Z")
    assert parse_utc("2017-01-01") - before_s == pytest.approx(2.0, abs=1e-6)
    assert format_utc(before_s + 1.5) == "2016-12-31T23:59:60.500Z"
    assert parse_utc("2016-12-31T23:59:60.5Z") == pytest.approx(before_s + 1.5, abs=1e-6)


@pytest.mark.parametrize(
    "when",
    [
        "2025-03-15",
        " 2025-03-15 00:00 UTC",
        "2025-03-15t00:00:00z",
        "2025-03-15T02:00:00+02:00",
        "2025-074T00:00:00",
        date(2025, 3, 15),
        datetime(2025, 3, 15),
        datetime(2025, 3, 14, 19, tzinfo=timezone(timedelta(hours=-5))),
        Time("2025-03-15T00:00:37", scale="tai"),
    ],
    ids=str,
)
def test_the_spellings_of_one_date(when):
    assert parse_utc(when) == pytest.approx(astropy_instant_s("2025-03-15"), abs=1e-6)


@pytest.mark.parametrize(
    "when", ["", "soon", "01/02/2025", "2025-02-30", "2025-366", "2025-03-15T10:00:60", 7]
)
def test_what_is_no_date_is_refused_by_value(when):
    with pytest.raises(InputError) as refusal:
        parse_utc(when)
    assert repr(when) in str(refusal.value)


def test_the_julian_date_splits_at_midnight():
    instant_s = parse_utc("2025-03-15T06:00")
    assert utc_jd(instant_s) == pytest.approx((2460749.5, 0.25), abs=1e-11)
    days, fractions = utc_jd(instant_s + np.array([0.0, 86_400.0]))
    assert days.tolist() == [2460749.5, 2460750.5]
    assert fractions == pytest.approx([0.25, 0.25], abs=1e-11)


def test_a_missing_instant_is_a_missing_date():
    dates = to_datetime64(np.array([0.0, np.nan]))
    assert np.isnat(dates).tolist() == [False, True]
    assert from_datetime64(dates) == pytest.approx([0.0, np.nan], abs=1e-6, nan_ok=True)


@given(st.floats(-8e8, 6e9))
def test_text_round_trips_to_the_millisecond(instant_s):
    assert parse_utc(format_utc(instant_s)) == pytest.approx(instant_s, abs=5.1e-4)
