"""The four spellings of an Orbit Mean-Elements Message (CCSDS 502.0), each reduced to keys and texts."""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from twin.core.errors import InputError

_BETWEEN_JSON_RECORDS = re.compile(r"[\s,\[\]]*")
_CSV_HEADER = re.compile(r"^(?=.*EPOCH)(?=.*MEAN[ _-]?MOTION).*[,;\t|].*", re.IGNORECASE | re.MULTILINE)
_AGAIN = "Download the file again."


class Message(NamedTuple):
    """One record and the line it starts on. `flaw` says why its fields cannot be trusted, if they cannot."""

    line: int
    fields: dict[str, str]
    flaw: str = ""


def json_messages(text: str, file: str) -> Iterator[Message]:
    """A list of objects, one object, or one object a line."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    line, start, end = 1, 0, 0
    while (gap := _BETWEEN_JSON_RECORDS.match(text, end)) and gap.end() < len(text):
        line = line + text.count("\n", start, gap.end())
        start = gap.end()
        try:
            record, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            where = f"{file}, line {error.lineno}, column {error.colno}"
            raise InputError(where, f"the JSON is cut short or damaged ({error.msg})", _AGAIN) from None
        except RecursionError:
            raise InputError(f"{file}, line {line}", "the JSON is nested too deeply", _AGAIN) from None
        if isinstance(record, dict):
            yield Message(line, {_key(key): str(value) for key, value in record.items() if value is not None})
        else:
            yield Message(line, {}, "the record is not a JSON object")
    if text.lstrip().startswith("[") and "]" not in text[end:]:
        raise InputError(f"{file}, line {line}", "the JSON is cut short: its list never closes", _AGAIN)


def csv_header(text: str) -> re.Match[str] | None:
    """The header row, which may lie below a title."""
    return _CSV_HEADER.search(text, 0, 20_000)


def csv_messages(text: str, file: str, header: re.Match[str]) -> Iterator[Message]:
    """Rows split by commas, semicolons, tabs or bars."""
    above = text.count("\n", 0, header.start())
    delimiter = max(",;\t|", key=header[0].count)
    rows = csv.reader(io.StringIO(text[header.start() :]), delimiter=delimiter, skipinitialspace=True)
    line = above + 1
    try:
        titles = next(rows)
        keys = [_key(title) for title in titles]
        while keys and not keys[-1]:
            keys.pop()
        line = above + rows.line_num + 1
        for row in rows:
            if len(row) < len(keys) or any(map(str.strip, row[len(keys) :])):
                flaw = f"the row has {len(row)} cells but the header has {len(keys)}"
            else:
                flaw = ""
            if any(map(str.strip, row)) and row != titles and not row[0].startswith("#"):
                yield Message(line, dict(zip(keys, row, strict=False)), flaw)
            line = above + rows.line_num + 1
    except csv.Error as error:
        remedy = "Look for a quotation mark that is not closed."
        raise InputError(f"{file}, line {line}", f"the CSV is damaged ({error})", remedy) from None


def kvn_messages(text: str) -> Iterator[Message]:
    """Lines of KEY = VALUE. A version line, or a key seen before, starts the next message."""
    message = Message(0, {})
    for line, content in enumerate(text.split("\n"), start=1):
        name, equals, value = content.partition("=")
        key = _key(name)
        if not equals or key.startswith(("COMMENT", "#")):
            continue
        if not message.fields or key == "CCSDS_OMM_VERS" or key in message.fields:
            if message.fields:
                yield message
            message = Message(line, {})
        message.fields[key] = value
    if message.fields:
        yield message


def xml_messages(text: str, file: str) -> list[Message]:
    """Every `omm` element. Namespaces are not resolved, as some files use a prefix they never declare."""
    document = text.lstrip()
    above = text.count("\n", 0, len(text) - len(document))
    parser = expat.ParserCreate()
    messages: list[Message] = []
    open_keys: list[str] = []
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        open_keys.append(_key(attributes.get("parameter") or tag.rpartition(":")[2]))
        pieces.clear()
        if open_keys[-1] == "OMM":
            messages.append(Message(above + parser.CurrentLineNumber, {}))

    def end(tag: str) -> None:
        key = open_keys.pop()
        if "OMM" in open_keys:
            messages[-1].fields[key] = "".join(pieces)
        pieces.clear()

    def refuse_entities(*_: object) -> None:
        where = f"{file}, line {above + parser.CurrentLineNumber}"
        raise InputError(where, "the XML declares entities, which are not expanded", "Remove its DOCTYPE.")

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = refuse_entities
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        where = f"{file}, line {above + error.lineno}, column {error.offset + 1}"
        problem = f"the XML is cut short or damaged ({expat.ErrorString(error.code)})"
        raise InputError(where, problem, _AGAIN) from None
    return messages


def _key(name: str) -> str:
    return name.strip().upper().replace(" ", "_").replace("-", "_").removeprefix("USER_DEFINED_")
