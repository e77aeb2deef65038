"""Dates as people and spreadsheets spell them, where that leaves no doubt."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from dateutil import parser

from twin.errors import InputError

_LIKE = "Write it like 2025-03-15 or 2025-03-15T06:30:00Z."
_YEAR = re.compile(r"(?<![\d.,:])\d{4}(?!\d)|\.\d{4}(?!\d)")
_DAY_FIRST = re.compile(r"\d\d?\.\d\d?\.\d{4}")


def spelt_date(text: str) -> datetime:
    """Such as 2025/03/15, 15.03.2025 or March 15, 2025 6:30 PM. 03/04/2025 is refused."""
    orders = (False,) if text[:4].isdecimal() else (True,) if _DAY_FIRST.match(text) else (False, True)
    try:
        if len(text) > 60 or not _YEAR.search(text):
            raise ValueError("no year")
        readings = [
            {
                parser.parse(text, datetime(year, month, month), dayfirst=order, tzinfos=_zone)
                for order in orders
            }
            for year, month in ((2000, 1), (2004, 3))  # whatever the text leaves out then differs
        ]
    except (ValueError, ArithmeticError):
        raise InputError(repr(text), "this is not a date", _LIKE) from None
    if readings[0] != readings[1]:
        raise InputError(repr(text), "this date lacks its day, month or year", _LIKE)
    if len(readings[0]) > 1:
        raise InputError(repr(text), "either number could be the month", _LIKE)
    return readings[0].pop()


def _zone(name: str | None, offset_s: int | None) -> tzinfo:
    if offset_s is None and name is not None:
        raise ValueError("the name of a time zone is ambiguous")
    return timezone(timedelta(seconds=offset_s)) if offset_s else UTC
