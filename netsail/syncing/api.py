"""The front door of a sync."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from netsail.io.interop import taking_quantities
from netsail.io.version import installed_version
from netsail.lifetimes.request import When, instant_of
from netsail.output.weather import weather_notices, weather_used
from netsail.result import FORMAT
from netsail.syncing import summary as parts
from netsail.syncing.doubts import doubts
from netsail.syncing.job import Findings, findings_of
from netsail.syncing.next_scenario import next_scenario, orbit_estimates
from netsail.syncing.orbit.identity import identity
from netsail.syncing.reading.column_map import read_map
from netsail.syncing.reading.data import Data, data_file, read_data
from netsail.syncing.result import Sync
from netsail.syncing.subject import Subject, subject_of
from netsail.syncing.tables import sync_tables
from scenarios.loading.loader import with_size_files
from scenarios.missions.bundled import BUNDLED
from twin.astro.time import format_utc
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.catalog.formats.reader import read_histories
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.files.user_file import Source, UserFile, paths_of

MOST_FORECAST_DAYS = 60
_FEW = 8


@taking_quantities
def sync(
    *files: Source | Sequence[Source],
    scenario: Source | None = None,
    map: Source | None = None,
    until: When | None = None,
    forecast_days: float | None = None,
    object: int | str | None = None,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: Source | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sync:
    """Fit the twin to what a satellite sent and what was tracked, say what has changed aboard, and predict from there.

    Args:
        files: GNSS fixes, SP3, OEM, element sets and telemetry. A TOML file or a bundled name first is the scenario.
        scenario: Describes the craft. Without one, it is a cube that is sized to the data.
        map: A TOML file that ties the tables' columns to netsail's channels. By default one is drafted.
        until: Later data are held back, and the forecast is scored on them.
        forecast_days: By default three, or as far as the fixes that are held back.
        object: The satellite, where a file has several: a catalog number, or its name in an SP3 file.
        catalog: Element sets among which to find the object of the fixes. The scenario gets them too.
        sizes: One or more tables of sizes, masses and decay dates, for the scenario.
        seed: Replaces the scenario's seed.
        overrides: Changes to the scenario by dotted key.
        out: A folder to save the result in. By default nothing is written.
        progress: Is told what is being done.

    Raises:
        InputError: The scenario, the map or the data are unusable.
    """
    names = [name for each in files for name in ([each] if isinstance(each, str | os.PathLike) else each)]
    if scenario is None and names and _is_scenario(names[0]):
        scenario = names.pop(0)
    if not names:
        raise InputError(
            "sync", "no data were given", "Give files of GNSS fixes, SP3, OEM, element sets or telemetry."
        )
    if stray := next(filter(_is_scenario, names), None):
        raise InputError(
            os.fspath(stray), "this is no data", "Give the scenario first, and a map after --map."
        )
    if forecast_days is not None and not 0 < forecast_days <= MOST_FORECAST_DAYS:
        remedy = f"Give up to {MOST_FORECAST_DAYS} days. `netsail lifetime` takes the result further."
        raise InputError("--forecast-days", f"{forecast_days} is not allowed", remedy)
    until_s = instant_of("--until", until)
    tell = progress or (lambda text: None)

    tell("Reading")
    columns = None if map is None else read_map(UserFile.read(map))
    data = read_data([data_file(name) for name in names], columns, None if object is None else str(object))
    sets = _own_sets(data, object)
    fitted = data.telemetry and data.telemetry[data.telemetry.instants_s <= (until_s or math.inf)]
    subject = subject_of(
        scenario, fitted or None, data.simulated, catalog, seed, with_size_files(overrides, sizes)
    )
    found = findings_of(subject, data, sets, math.inf if until_s is None else until_s, forecast_days, tell)
    candidates = [*filter(None, [data.sets]), *([read_histories(paths_of(catalog))] if catalog else [])]
    result = _result(subject, data, found, Catalog.joined(candidates) if candidates else None, until_s)
    if out is not None:
        result.save(out)
    return result


def _is_scenario(name: Source) -> bool:
    return Path(name).suffix.lower() == ".toml" or (
        os.fspath(name).lower() in BUNDLED and not Path(name).is_file()
    )


def _own_sets(data: Data, picked: int | str | None) -> list[ElementSet]:
    """The craft's, oldest first. Beside fixes, sets only say which object it is."""
    if data.sets is None or data.fixes:
        return []
    histories = data.sets.histories()
    where = ", ".join(data.sets.sources)
    numbers = ", ".join(str(each) for each in list(histories)[:_FEW]) + ", ..." * (len(histories) > _FEW)
    remedy = f"Pick one with --object: {numbers}."
    if picked is not None:
        if not str(picked).isdecimal() or int(picked) not in histories:
            raise InputError(where, f"there is no object {picked}", remedy)
        return histories[int(picked)]
    if len(histories) > 1 and not (data.telemetry and len(histories) <= _FEW):
        raise InputError(where, f"it holds {len(histories):,} objects", remedy)
    if len(histories) > 1:
        data.notices.append(
            Notice(where, f"It holds {len(histories)} objects, and the first is taken. {remedy}")
        )
    return next(iter(histories.values()))


def _result(
    subject: Subject, data: Data, found: Findings, candidates: Catalog | None, until_s: float | None
) -> Sync:
    solution, checkup, scenario = found.solution, found.checkup, subject.setup.scenario
    estimates = [
        *orbit_estimates(subject, found),
        *(checkup.estimates() if checkup else ()),
        *parts.spin_estimate(checkup),
    ]
    text, unflyable = next_scenario(subject, found, estimates)
    weather = weather_used(subject.models, solution.start_s if solution else found.last_s, found.stop_s)
    notices = [*data.notices, *found.notices, *doubts(subject, data, found, estimates), *unflyable]
    tracked = found.tracked
    down = tracked and tracked.forecast.aloft_until_s < found.stop_s - 60
    summary = {
        "format": FORMAT,
        "kind": "sync",
        "version": installed_version(),
        "scenario": scenario.name,
        "craft": scenario.craft.name,
        "described": subject.described,
        "seed": scenario.seed,
        "files": data.files,
        "until": None if until_s is None else format_utc(until_s),
        "orbit": parts.orbit_summary(found),
        "identity": identity(solution.arcs[-1].fixes, candidates)
        if solution and candidates and not solution.sets
        else None,
        "object": solution.sets[-1].id if solution and solution.sets else None,
        "manoeuvres": parts.manoeuvres(solution),
        "parameters": [each._asdict() for each in estimates],
        "channels": parts.channel_rows(found.series, held_back=False),
        "diagnoses": [parts.diagnosis_row(each, checkup, scenario) for each in checkup.diagnoses]
        if checkup
        else [],
        "rejected": [
            each._asdict() for each in sorted([*data.rejected, *(solution.rejected if solution else ())])
        ],
        "forecast": {
            "stop": format_utc(found.stop_s),
            "reentry": format_utc(tracked.forecast.aloft_until_s) if tracked and down else None,
            "days": list(parts.forecast_days(found)),
            "channels": parts.channel_rows(found.series, held_back=True),
        },
        "time_of_day_known": not (checkup and checkup.timeline.telemetry.clocks.any()),
        "drafts": [{"file": file, "map": draft} for file, draft in data.drafts.items()],
        "space_weather": weather,
        "warnings": [
            each._asdict() for each in dict.fromkeys([*notices, *weather_notices(subject.models, weather)])
        ],
    }
    return Sync(summary, text, sync_tables(found))
