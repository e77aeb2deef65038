"""Two results side by side."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from netsail.designs.editing import stated_tables
from netsail.designs.form import inline_toml
from netsail.result import Result


def compare(first: Result, second: Result) -> pd.DataFrame:
    """A row for each of their findings, and for each scenario key in which they differ.

    The columns are `part`, which is "finding" or "key", `name`, `first` and `second`. All hold text.
    """
    findings = _beside(_findings(first), _findings(second))
    keys = _beside(_keys(first), _keys(second))
    rows = [*(("finding", *row) for row in findings), *(("key", *row) for row in keys if row[1] != row[2])]
    return pd.DataFrame(rows, columns=["part", "name", "first", "second"])


def _beside(first: dict[str, str], second: dict[str, str]) -> list[tuple[str, str, str]]:
    return [(name, first.get(name, ""), second.get(name, "")) for name in first | second]


def _findings(result: Result) -> dict[str, str]:
    overview = result.overview()
    found = {"Outcome": overview.outcome, "Result": overview.headline, **overview.facts}
    return {name: str(text) for name, text in found.items() if text}


def _keys(result: Result) -> dict[str, str]:
    return dict(_flattened("", stated_tables(result.scenario, "scenario.toml"))) if result.scenario else {}


def _flattened(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(f"{path}.{key}".lstrip("."), item)
    else:
        yield path, inline_toml(value)
