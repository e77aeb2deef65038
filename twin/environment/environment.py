"""The natural environment of one run: which models it uses, and the tables that kernels read them from."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.core.errors import InputError, suggest
from twin.core.jit import kernel
from twin.environment.daily_astronomy import BLOCK_DAYS
from twin.environment.day_tables import astronomy_table, weather_table
from twin.environment.density_fit import AP_RANGE, F107_RANGE
from twin.environment.ephemeris import open_ephemeris
from twin.environment.geopotential import MOST_DEGREE
from twin.environment.igrf import gauss_coefficients_t
from twin.environment.sky import Sky, Tables, day_number, refresh
from twin.environment.weather.record import WeatherRecord, record
from twin.environment.weather.solar_cycle import ACTIVITIES, Outlook
from twin.files.user_file import UserFile

ATMOSPHERES = ("nrlmsise00", "exponential")
INTEGRATORS = ("dopri5", "euler", "rk4", "rkf45", "rkn6")
LONGEST_STEP_S = 600.0


@dataclass(frozen=True)
class Models:
    """The choice of physical models.

    `f107` and `ap` are constants that replace the space weather. Without `thermosphere_cooling`, NRLMSISE-00
    is as published. `gravity_degree` puts the whole field in place of the zonals, except in averaged flight.
    """

    zonal_degree: int = 6
    third_bodies: bool = True
    drag: bool = True
    radiation_pressure: bool = True
    atmosphere: str = "nrlmsise00"
    solar_activity: str = "nominal"
    seed: int = 0
    f107: float | None = None
    ap: float | None = None
    ephemeris: str = "builtin"
    integrator: str = "rkn6"
    step_s: float = 20.0
    thermosphere_cooling: bool = True
    space_weather: tuple[UserFile, ...] = ()
    gravity_degree: int | None = None
    gravity_order: int | None = None
    ap_history: bool = False
    propagator: str = "netsail"

    def __post_init__(self) -> None:
        if self.zonal_degree not in (0, 2, 3, 4, 5, 6):
            raise InputError("zonal_degree", f"{self.zonal_degree} is not modelled", "Give 0, or 2 to 6.")
        choices = {"atmosphere": ATMOSPHERES, "solar_activity": ACTIVITIES, "integrator": INTEGRATORS}
        for key, known in choices.items():
            if (name := getattr(self, key)) not in known:
                raise InputError(key, f"{name!r} is not known", suggest(str(name), known))
        ranges = {"f107": F107_RANGE, "ap": AP_RANGE, "step_s": (1e-3, LONGEST_STEP_S)}
        ranges |= {"gravity_degree": (2, MOST_DEGREE), "gravity_order": (0, self.gravity_degree or 0)}
        for key, (least, most) in ranges.items():
            if (value := getattr(self, key)) is not None and not least <= value <= most:
                raise InputError(key, f"{value} is out of range", f"Give a value from {least:g} to {most:g}.")

    @property
    def weather_record(self) -> WeatherRecord:
        return record(self.space_weather, self.solar_activity, self.seed)


class Environment:
    """The Sun, the Moon, the Earth's orientation, its air and its field, from an epoch on.

    Times are seconds since `epoch_s`, which is an instant of `twin.astro.time`.
    """

    def __init__(self, epoch_s: float, models: Models = Models(), weather: Outlook | None = None) -> None:
        self.epoch_s = epoch_s
        self.models = models
        self._observed = observed = models.weather_record
        self.weather = weather or Outlook(observed, observed.end_day, models.solar_activity, models.seed)
        self.sky = Sky(
            zonal_degree=min(models.zonal_degree, models.gravity_degree or MOST_DEGREE),
            gravity_degree=models.gravity_degree or 0,
            gravity_order=MOST_DEGREE if models.gravity_order is None else models.gravity_order,
            ap_history=models.ap_history and models.ap is None,
            third_bodies=models.third_bodies,
            drag=models.drag,
            radiation_pressure=models.radiation_pressure,
            exponential_atmosphere=models.atmosphere == "exponential",
            integrator=INTEGRATORS.index(models.integrator),
            step_s=models.step_s,
            day_zero_s=-epoch_s - DAY_S / 2,
        )
        self._ephemeris = open_ephemeris(models.ephemeris)
        self._astronomy = astronomy_table(models.ephemeris, bool(models.gravity_degree))
        self._weather = weather_table(
            self.weather, models.f107, models.ap, models.thermosphere_cooling, self.sky.ap_history
        )
        self._cover(0.0, 0.0)

    def __reduce__(self) -> tuple[Any, ...]:
        return Environment, (self.epoch_s, self.models, self.weather)

    @property
    def forecast_from_s(self) -> float:
        """When the space weather stops being the observed one. It may be negative."""
        day = min(self.weather.from_day, self._observed.forecast_day(day_number(self.sky, 0.0)))
        return self.sky.day_zero_s + day * DAY_S

    def forecast(self, time_s: float) -> Environment:
        """The same world as someone at that time would predict it, who knows only the weather so far."""
        activity = "nominal" if self.models.solar_activity == "past-cycles" else self.models.solar_activity
        return Environment(
            self.epoch_s, self.models, Outlook(self.weather, day_number(self.sky, time_s), activity)
        )

    def tables(self, start_s: float, end_s: float) -> Tables:
        """Tables that cover at least this span."""
        if not (self._start_s <= start_s and end_s <= self._end_s):
            self._cover(start_s, end_s)
        return self._tables

    def sky_at(self, time_s: float) -> Sky:
        """The shared sky, refreshed for this time."""
        if day_number(self.sky, time_s) != self.sky.day:
            _refresh(self.sky, self.tables(time_s, time_s), float(time_s))
        return self.sky

    def earth_barycentric(
        self, times_s: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The Earth's position and velocity about the solar system's barycentre, each of shape (n, 3)."""
        times_s = np.atleast_1d(np.asarray(times_s, dtype=float))
        self._check_ephemeris(times_s.min(initial=0.0), times_s.max(initial=0.0))
        earth = self._ephemeris.states((self.epoch_s + times_s) / DAY_S)[2]
        return earth[:, 0], earth[:, 1]

    def _cover(self, start_s: float, end_s: float) -> None:
        """Tabulate the span and a day to each side."""
        self._check_ephemeris(start_s, end_s)
        first = day_number(self.sky, start_s - DAY_S) // BLOCK_DAYS
        last = day_number(self.sky, end_s + DAY_S) // BLOCK_DAYS
        self._tables = Tables(
            self._astronomy.blocks(first, last), self._weather.blocks(first, last), gauss_coefficients_t()
        )
        earliest_s, latest_s = self._ephemeris_span_s()
        self._start_s = max(self.sky.day_zero_s + (first * BLOCK_DAYS + 1) * DAY_S, earliest_s)
        self._end_s = min(self.sky.day_zero_s + ((last + 1) * BLOCK_DAYS - 1) * DAY_S, latest_s)

    def _ephemeris_span_s(self) -> tuple[float, float]:
        first_day, last_day = self._ephemeris.span_days
        return (first_day + 1) * DAY_S - self.epoch_s, (last_day - 1) * DAY_S - self.epoch_s

    def _check_ephemeris(self, start_s: float, end_s: float) -> None:
        if not math.isfinite(start_s + end_s):
            raise ValueError(f"cannot tabulate the span from {start_s} s to {end_s} s")
        earliest_s, latest_s = self._ephemeris_span_s()
        if start_s < earliest_s or end_s > latest_s:
            first, last = (format_utc(self.epoch_s + time_s)[:10] for time_s in (earliest_s, latest_s))
            wanted = format_utc(self.epoch_s + (start_s if start_s < earliest_s else end_s))[:10]
            raise InputError(
                "ephemeris",
                f"{self.models.ephemeris!r} covers {first} to {last}, and the run needs {wanted}",
                "Choose 'builtin' or a kernel with a longer span.",
            )


@kernel
def _refresh(sky: Sky, tables: Tables, time_s: float) -> None:
    refresh(sky, tables, time_s)
