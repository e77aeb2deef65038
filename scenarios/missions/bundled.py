"""The missions that come with netsail: the TOML files beside this one."""

from pathlib import Path

from twin.core.errors import InputError, suggest

_FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
BUNDLED = tuple(_FILES)


def bundled_text(name: str) -> str:
    if name not in _FILES:
        raise InputError(name, "there is no such bundled scenario", suggest(name, BUNDLED))
    return _FILES[name].read_text(encoding="utf-8")
