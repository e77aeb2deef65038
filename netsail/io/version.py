"""The installed version of netsail, which every result records."""

from functools import cache


@cache
def installed_version() -> str:
    from importlib.metadata import version  # it is slow to import

    return version("netsail")
