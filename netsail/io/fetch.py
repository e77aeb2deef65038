"""Downloads from CelesTrak into the user's cache. Nothing else in netsail touches the network.

CelesTrak's usage policy asks for one download of a file per update, and that software stop at any answer but
200, a redirection too. So a fresh copy is reused, nothing is retried, and a refusal is remembered.
"""

import http.client
import os
import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import locket

from netsail.io.folders import write_whole
from netsail.io.version import installed_version
from twin.astro.constants import HOUR_S
from twin.catalog.formats.reader import parse_catalog, refuse_lookalike
from twin.catalog.formats.size_tables import parse_sizes
from twin.core.cache import cache_folder
from twin.core.errors import InputError
from twin.core.text import LARGEST_FILE_BYTES, plain
from twin.environment.space_weather import record
from twin.environment.weather_files import observed_days

CELESTRAK = "https://celestrak.org"
PATIENCE_S = 30.0
"""For each part of an answer. The whole may take ten times as long."""


@dataclass(frozen=True)
class _Source:
    query: str
    updated_every_h: float
    check: Callable[[str, str], object]


@dataclass(frozen=True)
class Fetched:
    path: Path
    age_s: float
    """Zero if it was downloaded just now."""


def fetch(name: str) -> Path:
    """The path of an up-to-date copy of a CelesTrak file, which is downloaded if need be.

    Args:
        name: "satcat", "space-weather", a group such as "fengyun-1c-debris", or a catalog number.
    """
    return fetch_with_age(name).path


def fetch_with_age(name: str) -> Fetched:
    name = str(name).strip().lower()
    source = _source(name)
    folder = cache_folder() / "celestrak"
    file = folder / f"{name}.csv"
    refusal = folder / f"{name}.refused"
    interval_s = source.updated_every_h * HOUR_S
    address = os.environ.get("NETSAIL_CELESTRAK", CELESTRAK).rstrip("/") + source.query
    folder.mkdir(exist_ok=True)
    with locket.lock_file(folder / ".lock"):
        if (age_s := _age_s(file)) < interval_s:
            return Fetched(file, age_s)
        kept = f" The copy in {file} is kept." if file.exists() else ""
        if (wait_s := interval_s - _age_s(refusal)) > 0:
            remedy = f"CelesTrak blocks those who keep asking: try again in {wait_s / 60:.0f} minutes.{kept}"
            raise InputError(
                address, f"the last try failed, since {refusal.read_text(encoding='utf-8')}", remedy
            )
        try:
            text = _download(address)
            refuse_lookalike(text, address)
            source.check(text, address)
        except InputError as error:
            write_whole(refusal, error.problem)
            raise InputError(error.where, error.problem, error.remedy + kept) from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            problem = f"the download failed ({getattr(error, 'reason', error)})"
            raise InputError(address, problem, f"Check the connection, and try again.{kept}") from None
        write_whole(file, text)
        refusal.unlink(missing_ok=True)
    return Fetched(file, 0.0)


def _source(name: str) -> _Source:
    if name == "satcat":
        return _Source("/pub/satcat.csv", 24, parse_sizes)
    if name == "space-weather":
        recent = date.today() - date(2000, 1, 1) < timedelta(record().end_day + 4 * 365)
        return _Source(f"/SpaceData/SW-{'Last5Years' if recent else 'All'}.csv", 3, observed_days)
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,59}", name):
        remedy = "Give satcat, space-weather, a catalog number, or a group such as fengyun-1c-debris."
        raise InputError(repr(name), "CelesTrak has nothing of this name", remedy)
    kind = "CATNR" if name.isdecimal() else "GROUP"
    return _Source(f"/NORAD/elements/gp.php?{kind}={name}&FORMAT=csv", 2, parse_catalog)


def _age_s(file: Path) -> float:
    return abs(time.time() - file.stat().st_mtime) if file.exists() else float("inf")


class _NoRedirection(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def _download(address: str) -> str:
    request = urllib.request.Request(address, headers={"User-Agent": f"netsail/{installed_version()}"})
    content = bytearray()
    give_up_s = time.monotonic() + 10 * PATIENCE_S
    try:
        answer = urllib.request.build_opener(_NoRedirection).open(request, timeout=PATIENCE_S)
    except urllib.error.HTTPError as error:
        answer = error
    with answer:
        if answer.status != 200:
            said = " ".join(answer.read(200).decode(errors="replace").split())
            problem = f"the server answered {answer.status} {said!r}"
            raise InputError(address, problem, "Open the address in a browser to see why.")
        if answer.length is None and not answer.chunked:
            raise ConnectionError("the answer states no length, so it may be cut short")
        while part := answer.read1(2**16):
            content += part
            if len(content) > LARGEST_FILE_BYTES or time.monotonic() > give_up_s:
                raise TimeoutError("the answer does not end")
        if answer.length:
            raise ConnectionError(f"the last {answer.length:,} bytes did not come")
    return plain(content.decode("utf-8", errors="replace"))
