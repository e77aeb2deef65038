"""Reading Conjunction Data Messages (CCSDS 508.0), as KVN or XML."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from twin.astro.constants import EARTH_RADIUS_M, MU_EARTH_M3_S2
from twin.astro.named_frames import FRAMES, frame_named, state_in_gcrf
from twin.core.arrays import Floats
from twin.core.errors import InputError
from twin.files.ccsds import kvn_records, xml_records
from twin.files.table import Record, UserTable
from twin.files.user_file import UserFile

_STARTS = re.compile(r"^[ \t]*CCSDS_CDM_VERS[ \t]*=|<(?:\w+:)?cdm\b", re.IGNORECASE | re.MULTILINE)
_RADIUS = re.compile(
    r"(combined|primary|secondary)?[ _]*(?:\b|_)(?:HBR|Hard[ _-]*Body[ _]+Radius)\b[ \t]*(?:[=:]|[^<>\n]{0,40}>)"
    r"[ \t]*([-+\d.,e]+)[ \t]*[\[(]?([a-z]*)",
    re.IGNORECASE,
)
_METRES = {"": 1.0, "m": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01, "km": 1e3, "ft": 0.3048}
_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
_AGAIN = "Correct it, or download the message again."


class Party(NamedTuple):
    """One of a message's two objects."""

    designator: str
    name: str
    state_gcrf: Floats
    covariance_rtn: Floats
    """In metres and seconds. The terms of the velocity are NaN if the message has none."""


class Message(NamedTuple):
    where: str
    instant_s: float
    created_s: float
    parties: tuple[Party, Party]
    radius_m: float
    probability: float
    miss_m: float
    """These two are its originator's. They, the radius and the time of its creation are NaN unless stated."""


def holds_conjunctions(file: UserFile) -> bool:
    return bool(_STARTS.search(file.start))


def read_messages(file: UserFile) -> list[Message]:
    """Raises `InputError` at the first thing that is wrong, since a part of a message says nothing."""
    if not holds_conjunctions(file):
        remedy = "Give CDMs as KVN or XML. Element sets go after --catalog."
        raise InputError(f"{file.name}, line 1", "this is no conjunction data message", remedy)
    texts = _STARTS.split(file.text)[1:]
    groups = list(_grouped(file))
    if len(groups) != len(texts):
        raise InputError(file.name, "a message has no TCA", _AGAIN)
    return [_message(file.name, records, text) for records, text in zip(groups, texts, strict=True)]


def _grouped(file: UserFile) -> Iterator[list[Record]]:
    """The records of each message. In KVN the first holds the first object too."""
    is_xml = file.start.startswith("<")
    tags = ["header", "relativeMetadataData", "segment"]
    group: list[Record] = []
    for record in xml_records(file.text, file.name, tags) if is_xml else kvn_records(file.text):
        if any("TCA" in each.fields for each in group) and record.fields.keys() & {"CREATION_DATE", "TCA"}:
            yield group
            group = []
        group.append(record)
    if any("TCA" in each.fields for each in group):
        yield group


def _message(file: str, records: list[Record], text: str) -> Message:
    where = f"{file}, line {records[0].line}"
    of_objects = [each for each in records if "OBJECT" in each.fields]
    if len(of_objects) != 2:
        raise InputError(where, f"the message has {len(of_objects)} objects, and not two", _AGAIN)
    shared = {key: value for each in reversed(records) for key, value in each.fields.items()}
    head = UserTable(file, [Record(records[0].line, shared)])
    instant_s = float(head.instants("TCA")[0])
    _refuse_flaws(head, "TCA" * bool(np.isnan(instant_s)))
    with head.forgiving():
        created_s, probability = head.instants("CREATION_DATE")[0], head.numbers("COLLISION_PROBABILITY")[0]
        miss_m = head.numbers("MISS_DISTANCE", units={"m": 1.0, "km": 1e3}, small=True)[0]
    first, second = (
        _party(file, each, instant_s) for each in sorted(of_objects, key=lambda each: each.fields["OBJECT"])
    )
    return Message(where, instant_s, created_s, (first, second), _radius_m(text), probability, miss_m)


def _radius_m(text: str) -> float:
    """Of both objects together. It is NaN if the comments leave a doubt whose radius they give, or in what unit."""
    found = [[part.lower() for part in each] for each in _RADIUS.findall(text)]
    try:
        radii_m = [(whose, float(number.replace(",", ".")) * _METRES[unit]) for whose, number, unit in found]
    except (KeyError, ValueError):
        return np.nan
    stated = dict(radii_m)
    if "combined" not in stated and {"primary", "secondary"} <= stated.keys():
        return stated["primary"] + stated["secondary"]
    return stated.get("combined", stated.get("", np.nan) if len(radii_m) == 1 else np.nan)


def _party(file: str, record: Record, instant_s: float) -> Party:
    table, where = UserTable(file, [record]), f"{file}, line {record.line}"
    stated = table.texts("REF_FRAME")[0]
    if not (frame := frame_named(stated)):
        problem = f"REF_FRAME is {stated[:30]!r}" if stated else "there is no REF_FRAME"
        raise InputError(where, problem, f"Give one of {', '.join(FRAMES)}.")
    values = {key: 1e3 * table.numbers(key, units={"km": 1.0, "m": 1e-3}, small=True)[0] for key in "XYZ"}
    for key in "X_DOT", "Y_DOT", "Z_DOT":
        values[key] = 1e3 * table.numbers(key, units={"km/s": 1.0, "m/s": 1e-3}, small=True)[0]
    covariance = np.empty((6, 6))
    for row, column in zip(*np.tril_indices(6), strict=True):
        per = ("", "/s", "/s**2")[row // 3 + column // 3]
        key = f"C{_AXES[row]}_{_AXES[column]}"
        value = table.numbers(key, units={f"m**2{per}": 1.0, f"km**2{per}": 1e6}, small=True)[0]
        covariance[row, column] = covariance[column, row] = value
        if row < 3 or table.has("CRDOT_R"):
            values[key] = value
    _refuse_flaws(table, next((key for key, value in values.items() if not np.isfinite(value)), ""))
    state = state_in_gcrf(frame, np.array([*values.values()][:6]), instant_s)
    radius_m, spin_m2_s = np.linalg.norm(state[:3]), np.linalg.norm(np.cross(state[:3], state[3:]))
    if (
        radius_m < 0.99 * EARTH_RADIUS_M
        or spin_m2_s < 1e9
        or state[3:] @ state[3:] >= 2 * MU_EARTH_M3_S2 / radius_m
    ):
        raise InputError(where, "this is no state of an Earth orbit in km and km/s", _AGAIN)
    designator = table.texts("OBJECT_DESIGNATOR", "OBJECT")[0]
    return Party(designator, table.texts("OBJECT_NAME")[0], state, covariance)


def _refuse_flaws(table: UserTable, missing: str) -> None:
    if missing:
        table.flaw(0, f"{table.raw('OBJECT')[0] if missing != 'TCA' else 'the message'} has no {missing}")
    for file, line, reason in table.skipped:
        raise InputError(f"{file}, from line {line}", reason, _AGAIN)
