"""The meaning of an Orbit Mean-Elements Message, however it was spelt."""

import re
from collections.abc import Iterable

from twin.astro.time import parse_utc
from twin.catalog.catalog import Catalog, Skipped
from twin.catalog.formats.omm_syntax import Message
from twin.catalog.formats.records import BadRecord, Records, to_catalog
from twin.core.errors import InputError

_NUMBERS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
    "BSTAR",
)
_REQUIRED = ("NORAD_CAT_ID", "EPOCH", *_NUMBERS)

# CelesTrak's JSON and CSV leave these out. Where one is stated, any other value changes what the rest mean.
_ASSUMED = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
}
_CATALOG_NUMBER = re.compile(r"\+?0*(\d{1,9})(?:[.,](?!000$)0+)?")  # 25.000 may be twenty-five thousand
_CLOCK_WITH_SECONDS = re.compile(r"\d:\d\d:\d\d")


def parse_omm(messages: Iterable[Message], file: str) -> Catalog:
    """The catalog of these messages."""
    rows = []
    skipped = []
    for message in messages:
        try:
            rows.append(_row(message))
        except BadRecord as problem:
            skipped.append(Skipped(file, message.line, str(problem)))
    columns = zip(*rows, strict=True) if rows else [()] * len(Records._fields)
    return to_catalog(Records(*columns), file, skipped)


def _row(message: Message) -> tuple[object, ...]:
    """One value for each field of `Records`."""
    if message.flaw:
        raise BadRecord(message.flaw)
    fields = {key: text for key, value in message.fields.items() if (text := value.strip())}
    _check(fields)
    return (
        message.line,
        catalog_number(fields["NORAD_CAT_ID"]),
        fields.get("OBJECT_NAME", ""),
        fields.get("OBJECT_ID", "").upper().replace("UNKNOWN", ""),
        fields.get("OBJECT_TYPE", "").upper(),
        _epoch_s(fields["EPOCH"]),
        *[_number(key, fields[key]) for key in _NUMBERS],
    )


def _check(fields: dict[str, str]) -> None:
    if "ERROR" in fields:
        raise BadRecord(f"the server answered {fields['ERROR'][:200]!r}")
    if not fields:
        raise BadRecord("the record is empty")
    for key, allowed in _ASSUMED.items():
        if key in fields and fields[key].upper() not in allowed:
            raise BadRecord(f"{key} is {fields[key][:30]!r}, but only {allowed[0]} is read")
    if fields.get("EPHEMERIS_TYPE") == "4":
        raise BadRecord("EPHEMERIS_TYPE is 4: this set is for SGP4-XP, not SGP4")
    if missing := [key for key in _REQUIRED if key not in fields]:
        raise BadRecord(f"the record has no {', '.join(missing)}")


def catalog_number(text: str) -> int:
    digits = _CATALOG_NUMBER.fullmatch(text)
    if not digits:
        raise BadRecord(f"NORAD_CAT_ID is {text[:30]!r}, not a whole number of up to nine digits")
    return int(digits[1])


def _epoch_s(text: str) -> float:
    """Parse an epoch, which must have seconds. A spreadsheet may drop them, and 30 s is over 200 km of track."""
    if _CLOCK_WITH_SECONDS.search(text):
        try:
            return parse_utc(text)
        except InputError as error:
            raise BadRecord(f"EPOCH is {text[:40]!r}, and {error.problem}") from None
    raise BadRecord(f"EPOCH is {text[:40]!r}, not a time like 2025-03-15T06:30:00.000000")


def _number(key: str, text: str) -> float:
    """No element reaches a thousand, so a comma can only be a decimal one. KVN may add a [unit]."""
    try:
        return float(text.partition("[")[0].replace(",", "."))
    except ValueError:
        raise BadRecord(f"{key} is {text[:30]!r}, not a number") from None
