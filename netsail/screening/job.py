"""One screening: of whom, and over what span."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netsail.lifetimes.request import When, instant_of
from netsail.result import Result
from netsail.screening.event import Found
from netsail.screening.primaries import Primary
from netsail.screening.screen import Screen, with_likeliest_tested
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.catalog import Catalog
from twin.core.errors import InputError
from twin.core.notices import Notice

_STALE_DAYS = 14


class Span(NamedTuple):
    start_s: float
    stop_s: float


def screened(
    screen: Screen,
    flown: Result | None,
    picked: list[str],
    start: When | None,
    days: float | None,
    notices: list[Notice],
) -> Found:
    catalog, accuracy = screen.catalog, screen.accuracy
    primary = _own_primary(flown, picked, screen) if flown else None
    numbers = [] if flown else list(dict.fromkeys(_number(each, catalog) for each in picked))
    span = _span(catalog, primary, numbers, instant_of("--start", start), days, notices)
    events = screen.of_primary(primary, *span) if primary else screen.of_objects(numbers, *span)
    screening = {
        "start": format_utc(span.start_s),
        "stop": format_utc(span.stop_s),
        "within_km": screen.within_m / 1e3,
        "primaries": [primary.named.id] if primary else numbers,
        "left_out": sorted(primary.own, key=str) if primary else [],
        "objects": len(catalog),
        "files": [Path(each).name for each in catalog.sources],
        "synthetic": catalog.synthetic,
        "errors_m": [accuracy.radial_m, accuracy.along_track_m, accuracy.cross_track_m],
        "error_factors": list(screen.error_factors),
        "together": sorted(map(list, screen.together), key=str),
    }
    return Found(with_likeliest_tested(events), screening, primary, span.stop_s)


def _number(text: str, catalog: Catalog) -> int:
    if not text.strip().isdecimal():
        raise InputError(
            "--object", f"{text!r} is no catalog number", "`netsail catalog` lists them by name."
        )
    return catalog[int(text)].id


def _own_primary(flown: Result, picked: list[str], screen: Screen) -> Primary:
    from netsail.screening.flown import primary_of  # it brings in the whole simulation

    names = [each for each in picked if not each.isdecimal()]
    primary = primary_of(flown, names[0] if names else None, screen.accuracy)
    return replace(primary, own=primary.own | {int(each) for each in picked if each.isdecimal()})


def _span(
    catalog: Catalog,
    primary: Primary | None,
    numbers: list[int],
    start_s: float | None,
    days: float | None,
    notices: list[Notice],
) -> Span:
    if start_s is None:
        start_s = primary.start_s if primary else catalog.median_epoch_s
    stop_s = start_s + DAY_S * (days or (7 if primary or numbers else 1))
    if primary and not primary.start_s - 1e-3 <= start_s < primary.stop_s:
        remedy = f"Give a time from {format_utc(primary.start_s)} to {format_utc(primary.stop_s)}."
        raise InputError("--start", f"the craft has no path at {format_utc(start_s)}", remedy)
    if primary and stop_s > primary.stop_s + 60:
        text = f"The craft's path ends at {format_utc(primary.stop_s)[:16]}, and so does the screening."
        notices.append(Notice("--days", f"{text} A sync's --forecast-days lengthens it."))
    span = Span(start_s, min(stop_s, primary.stop_s) if primary else stop_s)
    age_days = max(abs(each - catalog.median_epoch_s) for each in span) / DAY_S
    if age_days > _STALE_DAYS and not catalog.synthetic:
        text = f"The element sets are up to {age_days:,.0f} days from these times."
        notices.append(
            Notice("--catalog", f"{text} The events are a plausible sample, and not the real ones.")
        )
    own = catalog.select(np.array([catalog.row(each) for each in numbers], int))
    for number in own.id[~Propagators(own).stay_up_until(span.stop_s)] if numbers else ():
        notices.append(Notice("--object", f"By its element set, object {number} is down before the end."))
    return span
