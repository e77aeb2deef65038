"""Digests of netsail's own files, under which results that are slow to compute are cached."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

PACKAGES = ("twin", "subsystems", "agents", "scenarios", "netsail")
ROOT = Path(__file__).parents[2]

_OWN_IMPORT = re.compile(
    rb"^ *from ((?:%b)[\w.]*) import (\([^)]*\)|.*)" % "|".join(PACKAGES).encode(), re.MULTILINE
)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@cache
def package_digest(*packages: str) -> str:
    """Of all the code and data in these packages."""
    files = sorted(file for package in packages for file in (ROOT / package).rglob("*") if _is_source(file))
    return digest(b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files))


def _is_source(file: Path) -> bool:
    return file.suffix in (".py", ".toml", ".npy", ".gz")


@cache
def source_hash(module: str) -> str:
    """Of a module's source and of all that it imports from this project, however indirectly."""
    reached = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in reached:
            reached.add(name)
            waiting += _imports(name)
    return digest(b"".join(map(_source, sorted(reached))))


@cache
def _imports(module: str) -> list[str]:
    """In `from package import name`, the name may be a module too."""
    found = []
    for origin, names in _OWN_IMPORT.findall(_source(module)):
        found.append(parent := origin.decode())
        if _is_package(parent):
            found += [f"{parent}.{name}" for name in re.findall(r"\w+", names.decode())]
    return found


@cache
def _is_package(module: str) -> bool:
    return ROOT.joinpath(*module.split(".")).is_dir()


@cache
def _source(module: str) -> bytes:
    path = ROOT.joinpath(*module.split("."))
    files = [path.with_suffix(".py"), path / "__init__.py"]
    if module.partition(".")[0] not in PACKAGES:  # a script's or a test's
        files = [Path(getattr(sys.modules.get(module), "__file__", None) or path)]
    return b"".join(file.read_bytes() for file in files if file.is_file())
