"""A user's own phases, devices, failure modes, rules, valuations and policies, named on the command line.

This is the only way in which a command runs a user's code: no key of a scenario can name a plug-in.
"""

import importlib.util
import sys
import traceback
from pathlib import Path

from twin.core.errors import InputError

_LOADED: list[Path] = []


def load_plugin(file: Path) -> None:
    file = file.expanduser().resolve()
    if file in _LOADED:
        return
    name = f"netsail_plugin_{len(_LOADED)}"
    spec = importlib.util.spec_from_file_location(name, file)
    if not (file.is_file() and spec and spec.loader):
        raise InputError(
            f"--plugin {file}", "this is not a Python file", "Check the path, which ends in .py."
        )
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)
        ]
        where = f"{file}, line {lines[-1]}" if lines else str(file)
        raise InputError(where, f"the plug-in raised {type(error).__name__}: {error}", "Mend it.") from None
    _LOADED.append(file)


def plugin_words() -> list[str]:
    """The options that load the same plug-ins again."""
    return [word for file in _LOADED for word in ("--plugin", str(file))]
