"""Where the Sun, the Moon and the Earth's barycentric place come from.

Each source gives states of shape (n, 2, 3), position then velocity, in metres and seconds on GCRF axes.
TT stands in for TDB: they differ by under 2 ms.
"""

import math
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np
from erfa import ufunc as erfa

from twin.astro.constants import AU_M, DAY_S
from twin.astro.time import J2000_JD
from twin.core.arrays import Floats
from twin.core.errors import InputError
from twin.files.fence import check_allowed

_KM_DAY_TO_SI = np.array([[1e3], [1e3 / DAY_S]])
_INSTALL = "Install it with: pip install 'netsail[jpl]'"


class Ephemeris(Protocol):
    span_days: tuple[float, float]  # since J2000.0

    def states(self, days: Floats) -> tuple[Floats, Floats, Floats]:
        """The geocentric Sun, the geocentric Moon and the barycentric Earth."""


class Builtin:
    """The series of ERFA, which are astropy's built-in ephemeris."""

    span_days = (-math.inf, math.inf)

    def states(self, days: Floats) -> tuple[Floats, Floats, Floats]:
        from_sun, barycentric, _ = erfa.epv00(J2000_JD, days)
        earth_from_sun, moon, earth = (
            np.stack([state["p"] * AU_M, state["v"] * (AU_M / DAY_S)], axis=1)
            for state in (from_sun, erfa.moon98(J2000_JD, days), barycentric)
        )
        return -earth_from_sun, moon, earth


class De423:
    """JPL's DE423, from the Python package of that name."""

    def __init__(self) -> None:
        try:
            import de423
            from jplephem import Ephemeris as Packaged
        except ImportError as error:
            raise InputError("ephemeris", f"'de423' needs the package {error.name}", _INSTALL) from None
        self._series = Packaged(de423)
        self.span_days = (self._series.jalpha - J2000_JD, self._series.jomega - J2000_JD)

    def states(self, days: Floats) -> tuple[Floats, Floats, Floats]:
        sun, moon, earth_and_moon = (
            _in_si(self._series.position_and_velocity(name, J2000_JD + days))
            for name in ("sun", "moon", "earthmoon")
        )
        earth = earth_and_moon - moon * self._series.earth_share
        return sun - earth, moon, earth


class SpkKernel:
    """Any JPL planetary kernel, such as de440s.bsp."""

    _PAIRS = ((0, 10), (0, 3), (3, 301), (3, 399))  # NAIF ids of centre and target

    def __init__(self, path: Path) -> None:
        remedy = "Give 'builtin', 'de423' or the path of a JPL planetary kernel such as de440s.bsp."
        check_allowed(path)
        if not path.is_file():
            raise InputError("ephemeris", f"there is no file {str(path)!r}", remedy)
        try:
            from jplephem.spk import SPK
        except ImportError:
            raise InputError("ephemeris", "a JPL kernel needs the package jplephem", _INSTALL) from None
        try:
            kernel = SPK.open(str(path))
            self._segments = [kernel[pair] for pair in self._PAIRS]
            self.span_days = (
                max(segment.start_jd for segment in self._segments) - J2000_JD,
                min(segment.end_jd for segment in self._segments) - J2000_JD,
            )
            self.states(np.array(self.span_days))
        except (OSError, ValueError, KeyError, TypeError) as error:
            problem = f"this is not a whole SPK kernel of the Sun, the Earth and the Moon ({error})"
            raise InputError(str(path), problem, remedy) from None

    def states(self, days: Floats) -> tuple[Floats, Floats, Floats]:
        sun, earth_and_moon, moon, earth = (
            _in_si(segment.compute_and_differentiate(J2000_JD, days)) for segment in self._segments
        )
        return sun - earth_and_moon - earth, moon - earth, earth_and_moon + earth


def _in_si(position_and_velocity: tuple[Floats, Floats]) -> Floats:
    return np.stack(position_and_velocity).transpose(2, 0, 1) * _KM_DAY_TO_SI


@cache
def open_ephemeris(name: str) -> Ephemeris:
    if name == "builtin":
        return Builtin()
    return De423() if name == "de423" else SpkKernel(Path(name).expanduser())
