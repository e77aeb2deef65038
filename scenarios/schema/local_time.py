"""A time of day as a scenario gives it."""

import datetime
import re
from typing import Annotated, Any

from pydantic import BeforeValidator

_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def hours_of(clock: str) -> float:
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise ValueError(f'{clock!r} is not a time of day. Write it like "10:30", from "00:00" to "23:59".')
    return int(found[1]) + int(found[2]) / 60 + float(found[3] or 0) / 3600


def clock_of(hours: float) -> str:
    """To the nearest minute."""
    hour, minute = divmod(round(hours * 60) % (24 * 60), 60)
    return f"{hour:02}:{minute:02}"


def _as_clock(given: Any) -> str:
    """A number is refused, since 10.30 could mean 10:30 or 10:18."""
    if isinstance(given, datetime.time):
        given = given.isoformat()
    hours_of(str(given))
    return str(given)


LocalTime = Annotated[str, BeforeValidator(_as_clock)]
