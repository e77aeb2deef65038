"""What a user has registered beside netsail's own: phases, rules, devices, failure modes, valuations and policies."""

import inspect
import sys
from collections.abc import Iterator, Mapping, MutableMapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import is_dataclass
from typing import Any

import cloudpickle

from agents.executive.phase import PHASES
from agents.fleet.policies import POLICIES
from agents.planning.values import VALUATIONS
from agents.procedures.proximity.flight_rules import RULES
from subsystems.spacecraft.inventory import MODES
from subsystems.spacecraft.user_devices import USER_DEVICES
from twin.core.sources import PACKAGES, digest

_REGISTRIES: dict[str, MutableMapping[str, Any]] = {
    "phase": PHASES,
    "rule": RULES,
    "device": USER_DEVICES,
    "mode": MODES,
    "valuation": VALUATIONS,
    "policy": POLICIES,
}

Entries = dict[tuple[str, str], Any]
"""By registry and name."""


def registry_entries() -> Entries:
    return {(kind, name): entry for kind, registry in _REGISTRIES.items() for name, entry in registry.items()}


def registry_digest(*kinds: str) -> str:
    """Changes when a user adds or edits an entry of these kinds, or by default of any."""
    entries = [(key, entry) for key, entry in registry_entries().items() if key[0] in (kinds or _REGISTRIES)]
    return digest(repr([(key, list(map(_text, _parts(entry)))) for key, entry in sorted(entries)]).encode())


def packed(cargo: object) -> bytes:
    """A pickle of `(cargo, entries)`. It carries the user's code itself, since a worker may lack the files."""
    entries = registry_entries()
    names = {part.__module__ for part in _parts(list(entries.values())) if _is_users_code(part)}
    with ExitStack() as stack:
        for name in (names & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return cloudpickle.dumps((cargo, entries))


@contextmanager
def registered(entries: Entries) -> Iterator[None]:
    """Register the entries inside this block only, since a cluster's worker goes on to serve other studies."""
    with restoring_registries():
        for (kind, name), entry in entries.items():
            _REGISTRIES[kind][name] = entry
        yield


@contextmanager
def restoring_registries() -> Iterator[None]:
    """Undo whatever is registered inside this block."""
    before = {kind: dict(registry) for kind, registry in _REGISTRIES.items()}
    try:
        yield
    finally:
        for kind, registry in _REGISTRIES.items():
            for name in registry.keys() - before[kind].keys():
                del registry[name]
            registry.update(before[kind])


def _parts(entry: Any) -> Iterator[Any]:
    """The functions, classes and plain values that an entry is made of."""
    if is_dataclass(entry) and not inspect.isclass(entry):
        yield from _parts(vars(entry))
    elif isinstance(entry, Mapping | list | tuple):
        for item in entry.items() if isinstance(entry, Mapping) else entry:
            yield from _parts(item)
    else:
        yield entry


def _is_users_code(part: Any) -> bool:
    is_code = inspect.isfunction(part) or inspect.isclass(part)
    return is_code and part.__module__.partition(".")[0] not in (*PACKAGES, *sys.stdlib_module_names)


def _text(part: Any) -> str:
    """The text of a part for the digest. A function's has its source and closed-over numbers, not what it calls."""
    if not callable(part):
        return repr(part)
    cells = [cell.cell_contents for cell in getattr(part, "__closure__", None) or ()]
    numbers = [value for value in cells if isinstance(value, int | float | tuple)]
    with suppress(OSError, TypeError):  # typed at a prompt
        if _is_users_code(part):
            return f"{inspect.getsource(part)} {numbers}"
    return f"{getattr(part, '__qualname__', type(part))} {numbers}"
