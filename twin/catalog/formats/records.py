"""What every format is parsed into, and the checks that turn it into a catalog."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.catalog.catalog import Catalog, Skipped
from twin.catalog.sgp4_theory import REV_DAY_RAD_S
from twin.core.text import printable

LONGEST_NAME = 80

_KIND_BY_TYPE = {
    "DEBRIS": "debris",
    "DEB": "debris",
    "ROCKET BODY": "rocket body",
    "R/B": "rocket body",
    "PAYLOAD": "payload",
    "PAY": "payload",
}
_DEBRIS = re.compile(r"\b(?:DEB|DEBRIS|COOLANT|NEEDLES|FUEL CORE)\b")
_ROCKET_BODY = re.compile(r"R/B|\b[AP]KM\b")
_UNKNOWN = re.compile(r"$|TBA\b|UNKNOWN\b|OBJECT \w+$")
_SHORT_DESIGNATOR = re.compile(r"\d{5}[A-Z]{0,3}")


class BadRecord(Exception):
    """Why one record cannot be used."""


class Records(NamedTuple):
    """Element sets in the units they are published in, as one sequence or array a field."""

    line: Any
    id: Any
    name: Any
    designator: Any
    object_type: Any
    epoch_s: Any
    mean_motion_rev_day: Any
    eccentricity: Any
    inclination_deg: Any
    raan_deg: Any
    arg_perigee_deg: Any
    mean_anomaly_deg: Any
    bstar: Any


def to_catalog(records: Records, file: str, skipped: Sequence[Skipped]) -> Catalog:
    """The records that describe an orbit. The rest join the skipped ones."""
    reasons = dict(_out_of_range(records))
    skipped = [*skipped, *(Skipped(file, int(records.line[row]), why) for row, why in reasons.items())]
    count = len(records.id)
    usable = np.ones(count, dtype=bool)
    usable[list(reasons)] = False
    return Catalog(
        id=np.asarray(records.id, dtype=np.int64),
        name=np.array([printable(name[:LONGEST_NAME]) for name in records.name], dtype=str),
        designator=np.array([_full_designator(text) for text in records.designator], dtype=str),
        epoch_s=np.asarray(records.epoch_s, dtype=float),
        mean_motion_rad_s=np.asarray(records.mean_motion_rev_day) * REV_DAY_RAD_S,
        eccentricity=np.asarray(records.eccentricity, dtype=float),
        inclination_rad=np.radians(records.inclination_deg),
        raan_rad=np.radians(records.raan_deg),
        arg_perigee_rad=np.radians(records.arg_perigee_deg),
        mean_anomaly_rad=np.radians(records.mean_anomaly_deg),
        bstar=np.asarray(records.bstar, dtype=float),
        kind=_kinds(records),
        size_m=np.full(count, np.nan),
        mass_kg=np.full(count, np.nan),
        sources=(file,),
        skipped=tuple(sorted(skipped)),
    ).select(usable)


_RANGES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "mean_motion_rev_day": ("from 0.001 to 17", lambda x: (x >= 0.001) & (x <= 17)),  # 17 skims the ground
    "eccentricity": ("from 0 to below 1", lambda x: (x >= 0) & (x < 1)),
    "inclination_deg": ("from 0 to 180", lambda x: (x >= 0) & (x <= 180)),
    "raan_deg": ("from -360 to 360", lambda x: abs(x) <= 360),
    "arg_perigee_deg": ("from -360 to 360", lambda x: abs(x) <= 360),
    "mean_anomaly_deg": ("from -360 to 360", lambda x: abs(x) <= 360),
    "bstar": ("from -100 to 100", lambda x: abs(x) <= 100),
}


def _out_of_range(records: Records) -> Iterator[tuple[int, str]]:
    for field, (allowed, holds) in _RANGES.items():
        values = np.asarray(getattr(records, field), dtype=float)
        for row in np.flatnonzero(~holds(values)).tolist():
            yield row, f"{field} of object {records.id[row]} is {values[row]:.10g}, but must be {allowed}"


def _full_designator(text: str) -> str:
    """Spell the 99025A of a TLE as the 1999-025A of an OMM."""
    if _SHORT_DESIGNATOR.fullmatch(text):
        return f"{'19' if text >= '57' else '20'}{text[:2]}-{text[2:]}"
    return text[:LONGEST_NAME]


def _kinds(records: Records) -> NDArray[np.str_]:
    by_name = {name: _kind_from_name(name.upper()) for name in set(records.name)}
    kinds = [
        _KIND_BY_TYPE.get(stated, "unknown") if stated else by_name[name]
        for name, stated in zip(records.name, records.object_type, strict=True)
    ]
    return np.array(kinds, dtype="U11")


def _kind_from_name(name: str) -> str:
    if _DEBRIS.search(name):
        return "debris"
    if _ROCKET_BODY.search(name):
        return "rocket body"
    return "unknown" if _UNKNOWN.match(name) else "payload"
