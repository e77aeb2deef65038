"""As built is not as designed: the errors that calibration on the ground leaves, and how a run draws them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from twin.core.settings import Settings


class AsBuiltSettings(Settings):
    """Each run draws every error from its seed. One sigma of each is a key of its device."""

    scale: float = Field(1.0, ge=0, le=100)
    """Multiplies every error that is drawn. The craft's software is not told. At 0, the craft is as designed."""
    sigmas: dict[str, Annotated[float, Field(ge=-100, le=100)]] = {}
    """By the name of an error, its size in sigmas, in place of a drawn one. `scale` does not change these."""


@dataclass(frozen=True)
class Tolerance:
    """One error of a device, as the device declares it."""

    key: str
    """The key that gives one sigma: in the device's own table, or from the top if it starts with `craft.`."""
    text: str
    unit: str = ""
    """That of the key. Empty for a share."""
    axes: int = 1
    parts: Callable[[Any], int] = lambda table: 1
    """From the device's table, how many parts that work side by side have an error of their own."""
    share: float = 1.0
    """Of the key's value, one sigma on each axis."""


def in_sigmas(settings: AsBuiltSettings, name: str, drawn: np.ndarray) -> np.ndarray:
    """Standard normal numbers, scaled or set to their stated size. A stated error keeps its drawn direction."""
    if name not in settings.sigmas or not drawn.size:
        return drawn * settings.scale
    return drawn * (settings.sigmas[name] / size_of(drawn))


def size_of(error: np.ndarray) -> float:
    """The root mean square. An error that is a single number keeps its sign."""
    return float(error.flat[0] if error.size == 1 else np.sqrt(np.mean(error**2)))


RelativeError = Annotated[float, Field(ge=0, le=0.3)]
Alignment = Annotated[float, Field(ge=0, le=30)]
