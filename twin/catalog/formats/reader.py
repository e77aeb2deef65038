"""Catalogs from files. The format is told from the content, never from the name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from twin.catalog.catalog import Catalog
from twin.catalog.formats.omm import parse_omm
from twin.catalog.formats.omm_syntax import (
    csv_header,
    csv_messages,
    json_messages,
    kvn_messages,
    xml_messages,
)
from twin.catalog.formats.tle import parse_tle
from twin.core.errors import InputError
from twin.core.text import plain, read_text

if TYPE_CHECKING:
    from twin.catalog.element_set import ElementSet

_FORMATS = "Give element sets as TLE or 3LE, or as OMM in JSON, CSV, XML or KVN."
_JSON = re.compile(r'\{\s*["}]|\[\s*(?:[\[\]{"]|$)')
_KVN = re.compile(r"^[ \t]*(?:CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.IGNORECASE | re.MULTILINE)
_LOOKALIKES = {
    r"\A(?=<).*?<(?:!doctype html|html|head|title)\b": (
        "this is a web page, such as an error or login page",
        "Download the data again, and check the address and your login.",
    ),
    r"\ANo (?:Sup)?GP data found": (
        'CelesTrak answered "No GP data found"',
        "Check the group, name or number that you asked it for.",
    ),
    r"\AInvalid query": (
        'CelesTrak answered "Invalid query"',
        "Check the name of the group that you asked it for.",
    ),
    r"CCSDS_O[EP]M_VERS": ("this is an OEM or OPM, which holds states and no element sets", _FORMATS),
}


def read_catalog(paths: Sequence[str | Path]) -> Catalog:
    """The newest set of every object in the files, by catalog number. Of two as new, the later one wins."""
    return read_histories(paths).newest()


def read_histories(paths: Sequence[str | Path]) -> Catalog:
    """Every set in the files, in their order. `histories()` groups them by object."""
    if isinstance(paths, str | Path):
        paths = [paths]
    if not paths:
        raise InputError("catalog", "no file was given", _FORMATS)
    return Catalog.joined([parse_catalog(read_text(path), str(path)) for path in paths])


def parse_catalog(text: str, file: str) -> Catalog:
    """Every set in a `plain` text. Raises `InputError` if there is none."""
    start = text.lstrip()[:20_000]
    refuse_lookalike(start, file)
    if _JSON.match(start):
        catalog = parse_omm(json_messages(text, file), file)
    elif start.startswith("<"):
        catalog = parse_omm(xml_messages(text, file), file)
    elif _KVN.search(start):
        catalog = parse_omm(kvn_messages(text), file)
    elif header := csv_header(text):
        catalog = parse_omm(csv_messages(text, file, header), file)
    else:
        catalog = parse_tle(text, file)
    if len(catalog):
        return catalog
    if catalog.skipped:
        _, line, reason = catalog.skipped[0]
        remedy = "No record in the file is usable: correct it, or download it again."
        raise InputError(f"{file}, line {line}", reason, remedy)
    if "\n" not in start.strip() and csv_header(text):
        raise InputError(
            f"{file}, line 1", "the table has a header and no rows", "Download or save it again."
        )
    first_line = start.partition("\n")[0][:60]
    raise InputError(f"{file}, line 1", f"there is no element set in what starts {first_line!r}", _FORMATS)


def refuse_lookalike(text: str, file: str) -> None:
    """Name what a failed download leaves in place of the data."""
    for sign, (problem, remedy) in _LOOKALIKES.items():
        if re.search(sign, text.lstrip()[:2000], re.IGNORECASE | re.DOTALL):
            raise InputError(f"{file}, line 1", problem, remedy)


def parse_element_set(text: str) -> ElementSet:
    """One pasted set of two lines, or three with its name."""
    catalog = parse_tle(plain(text), "element set")
    if catalog.skipped:
        file, line, reason = catalog.skipped[0]
        raise InputError(f"{file}, line {line}", reason, "Copy it again from its source.")
    if len(catalog) != 1:
        remedy = (
            'Give one: a line that starts "1 " and a line that starts "2 ", with or without a name above.'
        )
        raise InputError("element set", f"the text holds {len(catalog)} element sets", remedy)
    return next(iter(catalog))
