"""What a screening works on: its catalog, the errors of element sets, and its span of time."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from netsail.result import Result
from netsail.screening.primaries import Primary
from netsail.screening.screen import Screen
from scenarios.loading.overrides import apply_override
from scenarios.loading.quantities import plain_overrides
from scenarios.loading.validation import validated
from scenarios.schema.scenario import SurveillanceSettings, TargetSettings
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_catalog
from twin.catalog.formats.size_tables import with_sizes
from twin.catalog.synthetic import synthetic_catalog
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.core.settings import Settings
from twin.files.toml import parse_toml
from twin.files.user_file import Source, UserFile, paths_of

_STALE_DAYS = 14


class _Settings(Settings):
    surveillance: SurveillanceSettings = SurveillanceSettings()
    targets: TargetSettings = TargetSettings()


class Span(NamedTuple):
    start_s: float
    stop_s: float


def read_screen(
    catalog: Source | Sequence[Source],
    sizes: Source | Sequence[Source],
    overrides: Mapping[str, Any] | None,
    flown: Result | None,
    within_km: float,
    radius_m: float | None,
    notices: list[Notice],
) -> Screen:
    """What is not given is taken from the scenario of the run or the sync, if there is one."""
    scenario = parse_toml(flown.scenario) if flown and flown.scenario else {}
    tables = {key: scenario[key] for key in _Settings.model_fields if key in scenario}
    for key, value in plain_overrides(overrides).items():
        apply_override(tables, key, value)
    settings = validated(_Settings, tables, lambda key: f"--set {key}")
    files = paths_of(catalog) or scenario.get("catalogs")
    if not files and flown and flown.summary.get("kind") == "sync":
        raise InputError(
            "--catalog", "there is nothing to screen the satellite against", "Give element sets."
        )
    objects = read_catalog(files) if files else synthetic_catalog()
    objects = with_sizes(
        objects, [UserFile.read(each) for each in paths_of(sizes) or scenario.get("sizes", ())]
    )
    notices += [*objects.notices, *objects.skipped_notices("--catalog")]
    smallest_m, largest_m = settings.targets.size_m
    return Screen(objects, settings.surveillance.accuracy, (smallest_m, largest_m), within_km * 1e3, radius_m)


def screened_span(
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
