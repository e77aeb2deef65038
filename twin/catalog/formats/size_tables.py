"""Reading a SATCAT or a table of radar cross-sections, as CSV or JSON."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from twin.catalog.catalog import Skipped
from twin.catalog.formats.omm import catalog_number
from twin.catalog.formats.omm_syntax import Message, csv_messages, json_messages
from twin.catalog.formats.reader import refuse_lookalike
from twin.catalog.formats.records import BadRecord
from twin.core.errors import InputError
from twin.core.text import read_text

_ID_COLUMNS = ("NORAD_CAT_ID", "NORAD_ID", "OBJECT_NUMBER", "ID")
_CROSS_SECTION_COLUMNS = ("RCS", "RCS_M2", "RCSVALUE")
_HEADER = re.compile(r"^(?=.*(?:\b|_)(?:ID|NUMBER)\b)(?=.*\bRCS).*[,;\t|].*", re.IGNORECASE | re.MULTILINE)
_BLANKS = ("", "N/A", "NA", "NULL", "NONE", "-")
_FORMATS = "Give a SATCAT from CelesTrak or Space-Track as CSV or JSON, or a CSV with norad_id and rcs_m2."


class SizeRow(NamedTuple):
    id: int
    cross_section_m2: float
    """Zero where the table has none."""
    size_class: str
    object_type: str


def read_sizes(path: str | Path) -> tuple[list[SizeRow], list[Skipped]]:
    return parse_sizes(read_text(path), str(path))


def parse_sizes(text: str, file: str) -> tuple[list[SizeRow], list[Skipped]]:
    """The rows, and those that could not be used. Raises `InputError` if none could."""
    refuse_lookalike(text, file)
    if text.lstrip().startswith(("[", "{")):
        messages = json_messages(text, file)
    elif header := _HEADER.search(text, 0, 20_000):
        messages = csv_messages(text, file, header)
    else:
        raise InputError(file, "there is no column of catalog numbers with one of sizes", _FORMATS)
    rows = []
    skipped = []
    for message in messages:
        try:
            rows.append(_row(message))
        except BadRecord as why:
            skipped.append(Skipped(file, message.line, str(why)))
    if not any(row.cross_section_m2 or row.size_class for row in rows):
        where, problem = (
            (f"{file}, line {skipped[0].line}", skipped[0].reason) if skipped else (file, "no row has a size")
        )
        raise InputError(where, problem, _FORMATS)
    return rows, skipped


def _row(message: Message) -> SizeRow:
    if message.flaw:
        raise BadRecord(message.flaw)

    def first(*keys: str) -> str:
        cells = (message.fields.get(key, "").strip().upper() for key in keys)
        return next((cell for cell in cells if cell not in _BLANKS), "")

    text = first(*_CROSS_SECTION_COLUMNS)
    try:
        cross_section_m2 = float(
            text.replace(",", ".") or 0
        )  # none reaches a thousand, so a comma is decimal
    except ValueError:
        cross_section_m2 = math.nan
    if not 0 <= cross_section_m2 < math.inf:
        raise BadRecord(f"the cross-section is {text[:30]!r}, not a number of square metres")
    return SizeRow(
        catalog_number(first(*_ID_COLUMNS)), cross_section_m2, first("RCS_SIZE"), first("OBJECT_TYPE")
    )
