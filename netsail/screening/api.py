"""The front door of conjunction assessment."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from numbers import Real
from typing import Any

from netsail.io.interop import taking_quantities
from netsail.io.version import installed_version
from netsail.result import FORMAT, Result
from netsail.screening.event import Event, Found
from netsail.screening.messages import LARGEST_RADIUS_M, message_events, newest
from netsail.screening.result import Conjunctions
from netsail.workers.crew import Crew, check_crew
from twin.astro.constants import HOUR_S
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.files.user_file import Source, UserFile

_PLOTTED = 6
_RANGES = {
    "days": (0, 366),
    "within_km": (0, 200),
    "radius_m": (0, LARGEST_RADIUS_M),
    "limit": (0, 1),
    "lead_h": (0, 24 * 14),
}


@taking_quantities
def conjunctions(
    *files: Source | Result | Sequence[Source],
    catalog: Source | Sequence[Source] = (),
    object: int | str | Sequence[int | str] = (),
    start: str | date | None = None,
    days: float | None = None,
    within_km: float = 5.0,
    radius_m: float | None = None,
    avoid: int | None = None,
    limit: float = 1e-4,
    lead_h: float = 24.0,
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Source | None = None,
    progress: Callable[[str], None] | None = None,
) -> Conjunctions:
    """Rate conjunction data messages, or screen a catalog for close approaches.

    Args:
        files: CDMs, as KVN or XML. Or one run or sync, or its folder, to screen against the catalog.
        catalog: Element sets. With CDMs, they serve only to check a burn.
        object: Catalog numbers to screen against all. By default every object is. Beside a run or a sync, it is
            the name of a fleet's craft, or the satellite's own number.
        start: By default the catalog's epoch, a run's start, or a sync's last instant.
        days: By default seven, or one for all against all.
        within_km: Approaches closer than this are listed.
        radius_m: The two objects' radii together. By default it is the message's, or is estimated from the catalog.
        avoid: The place in the list, from 1, of the event for which to find a burn.
        limit: The probability that the burn must bring it below.
        lead_h: The burn is made at most this long before.
        sizes: One or more tables of the objects' sizes.
        seed: Has no effect, since nothing here is drawn.
        overrides: The errors of element sets and the sizes of fragments: keys of `surveillance` and `targets.size_m`.
        workers: How many local processes share the screening. By default one for each core.
        scheduler: The address of a Dask scheduler, whose workers do that instead.
        out: A folder to save the result in. By default nothing is written.
        progress: Is told what is being done.

    Raises:
        InputError: A message, a catalog or an option is unusable.
    """
    check_crew(workers, scheduler)
    _check(days=days, within_km=within_km, radius_m=radius_m, limit=limit, lead_h=lead_h)
    tell = progress or (lambda text: None)
    given = [one for each in files for one in (each if isinstance(each, list | tuple) else [each])]
    flown, messages = _sorted_out(given)
    picked = [str(each) for each in (object if isinstance(object, list | tuple | set) else [object])]
    if not (given or catalog):
        raise InputError(
            "conjunctions", "there is nothing to assess", "Give CDMs, or element sets with --catalog."
        )
    notices = [Notice("--seed", "It has no effect, since nothing here is drawn.")] * (seed is not None)
    screen = None
    if catalog or flown:
        from netsail.screening.inputs import (
            read_screen,  # messages alone need little of netsail, and load quickly
        )

        screen = read_screen(catalog, sizes, overrides, flown, within_km, radius_m, notices)
    if screen and not messages:
        from netsail.screening.job import screened

        with Crew(workers, scheduler) as crew:
            screen.each = partial(_telling, crew, tell)
            found = screened(screen, flown, picked, start, days, notices)
        screen.each = map
    else:
        unused = {
            "catalog": catalog and not avoid,
            "workers": workers,
            "scheduler": scheduler,
            "set": overrides and not catalog,
            "sizes": sizes and not catalog,
        }
        notices += _idle(object=picked, start=start, days=days, **unused)
        told = [each for name in messages for each in message_events(UserFile.read(name), radius_m, notices)]
        found = Found(newest(told, notices))
    events = sorted(
        found.events, key=lambda each: (-each.probability.value, math.hypot(*each.encounter.relative[:3]))
    )
    burn = None
    if avoid is not None:
        from netsail.screening.avoidance import avoidance

        tell("Looking for a burn")
        burn = {"event": avoid} | avoidance(_chosen(events, avoid), found, screen, limit, lead_h * HOUR_S)
    result = Conjunctions(
        {
            "format": FORMAT,
            "kind": "conjunctions",
            "version": installed_version(),
            "limit": limit,
            "events": [each.row() for each in events],
            "planes": [each.plane() for each in events[:_PLOTTED]],
            "screening": found.screening,
            "avoidance": burn,
            "warnings": [each._asdict() for each in dict.fromkeys(notices)],
        }
    )
    if out is not None:
        result.save(out)
    return result


def _telling(
    crew: Crew, tell: Callable[[str], None], job: Callable[[Any], Any], stretches: Sequence[Any]
) -> Iterator[Any]:
    tell("Screening")
    for done, found in enumerate(crew.map(job, stretches), 1):
        tell(f"Screening: {done / len(stretches):.0%}")
        yield found


def _check(**values: Any) -> None:
    for name, value in values.items():
        least, most = _RANGES[name]
        if value is not None and not (isinstance(value, Real) and least < float(value) <= most):
            remedy = f"Give a number above {least:g}, up to {most:g}."
            raise InputError(f"--{name.replace('_', '-')}", f"{value!r} is not allowed", remedy)


def _sorted_out(given: list[Any]) -> tuple[Result | None, list[Source]]:
    results = [each for each in given if isinstance(each, Result) or os.path.isdir(each)]  # noqa: PTH112
    if results and len(given) > 1:
        remedy = "Name the CDMs in it, or give the folder of one run or sync alone."
        raise InputError(
            str(getattr(results[0], "folder", results[0])), "this is a folder, among other inputs", remedy
        )
    if not results:
        return None, given
    from netsail.loading import load

    return results[0] if isinstance(results[0], Result) else load(results[0]), []


def _idle(**options: Any) -> Iterator[Notice]:
    for name in (each for each, value in options.items() if value):
        text = "With messages it serves only to check the burn of --avoid."
        yield Notice(f"--{name}", text if name == "catalog" else "It has no effect on messages.")


def _chosen(events: list[Event], place: int) -> Event:
    if not (isinstance(place, int) and 1 <= place <= len(events)):
        remedy = (
            f"Give its place in the list, from 1 to {len(events)}." if events else "There is none to avoid."
        )
        raise InputError("--avoid", f"there is no event {place}", remedy)
    return events[place - 1]
