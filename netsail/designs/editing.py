"""Changing the keys of a scenario file, and keeping its comments."""

import copy
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w
import tomlkit

from scenarios.loading.document import document_of, source_text
from scenarios.loading.overrides import apply_override
from scenarios.loading.quantities import plain_overrides
from scenarios.schema.former_keys import upgrade
from twin.files.user_file import Source


def edit(scenario: Source, overrides: Mapping[str, Any]) -> str:
    """The text of a scenario with these keys changed. A value of None removes its key. `check` judges the result.

    Comments are kept, unless the file has keys in capitals or by their former names.
    """
    return edited(source_text(scenario), str(scenario), overrides)


def edited(text: str, label: str, overrides: Mapping[str, Any]) -> str:
    changes = plain_overrides(overrides)
    wanted = stated_tables(text, label)
    for key, value in changes.items():
        apply_override(wanted, key, copy.deepcopy(value))
    with suppress(ValueError, LookupError, TypeError, tomlkit.exceptions.TOMLKitError):
        commented = tomlkit.parse(text)
        for key, value in changes.items():
            apply_override(commented, key, value)
        if stated_tables(result := tomlkit.dumps(commented), label) == wanted:
            return result
    return tomli_w.dumps(wanted)


def stated_tables(text: str, label: str) -> dict[str, Any]:
    """With every key by its present name."""
    tables = document_of(text, label, Path()).tables
    upgrade(tables, lambda key: f"{label}, {key}")
    return tables
