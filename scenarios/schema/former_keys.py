"""Scenario keys that have been renamed. Files and overrides may go on using the former names."""

from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from typing import Any

from twin.core.errors import InputError

FORMER_KEYS = {
    "simulation": {
        "coarsest_gear": "coarsest_fidelity",
        "rigid_sample_s": "six_dof_sample_s",
        "orbit_sample_s": "cowell_sample_s",
    },
    "fault_handling.monitors.*": {"ladder": "escalation"},
}
"""By table, where `*` is any name: each former key with the current one."""
FORMER_FIDELITIES = {"rigid": "six_dof", "orbit": "cowell", "mean": "averaged"}


def current_key(key: str) -> str:
    """A dotted key in today's words."""
    parts = key.split(".")
    for table, renamed in FORMER_KEYS.items():
        depth = table.count(".") + 1
        if len(parts) > depth and fnmatchcase(".".join(parts[:depth]), table):
            parts[depth] = renamed.get(parts[depth], parts[depth])
    return ".".join(parts)


def upgrade(document: dict[str, Any], locate: Callable[[str], str]) -> None:
    """Rename the former keys of a scenario's tables, in place."""
    for pattern, renamed in FORMER_KEYS.items():
        for path, table in _tables_at(document, pattern.split("."), ""):
            for former in renamed.keys() & table.keys():
                if renamed[former] in table:
                    raise InputError(
                        locate(path + former), f"this is the former name of {renamed[former]}", "Keep one."
                    )
                table[renamed[former]] = table.pop(former)
    for _, table in _tables_at(document, ["simulation"], ""):
        if isinstance(given := table.get("coarsest_fidelity"), str):
            table["coarsest_fidelity"] = FORMER_FIDELITIES.get(given.lower(), given)


def _tables_at(table: Any, pattern: list[str], path: str) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(table, dict) and not pattern:
        yield path, table
    elif isinstance(table, dict):
        for name, inner in table.items():
            if pattern[0] in ("*", name):
                yield from _tables_at(inner, pattern[1:], f"{path}{name}.")
