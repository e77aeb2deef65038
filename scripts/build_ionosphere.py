"""Build the table of electron densities from PyIRI, the International Reference Ionosphere in Python.

    pip install PyIRI && python scripts/build_ionosphere.py

Each value is a mean over the seasons, the longitudes and both hemispheres, at one latitude, local time, height and
solar flux.
"""

import numpy as np
import PyIRI
from PyIRI.main_library import IRI_density_1day

from twin.environment.ionosphere import FILE, FLUXES_SFU, HEIGHTS_M, LATITUDES_DEG, LOCAL_TIMES

_MONTHS = (1, 4, 7, 10)


def mean_densities_m3(flux_sfu: float) -> np.ndarray:
    """By latitude, local time and height."""
    hours = np.arange(LOCAL_TIMES) * 24 / LOCAL_TIMES
    latitudes, longitudes = np.meshgrid([*LATITUDES_DEG, *-LATITUDES_DEG], 15 * hours, indexing="ij")
    total = np.zeros((len(LATITUDES_DEG), LOCAL_TIMES, len(HEIGHTS_M)))
    for month in _MONTHS:
        *_, profiles = IRI_density_1day(
            2020,
            month,
            15,
            hours,
            longitudes.ravel(),
            latitudes.ravel(),
            HEIGHTS_M / 1e3,
            flux_sfu,
            PyIRI.coeff_dir,
        )
        profiles = profiles.reshape(LOCAL_TIMES, len(HEIGHTS_M), 2, len(LATITUDES_DEG), LOCAL_TIMES).mean(
            axis=2
        )
        for universal in range(
            LOCAL_TIMES
        ):  # a longitude's local time is later than Greenwich's by its place
            total += np.roll(profiles[universal].transpose(1, 2, 0), universal, axis=1)
    return total / (len(_MONTHS) * LOCAL_TIMES)


if __name__ == "__main__":
    np.save(FILE, np.log([mean_densities_m3(flux) for flux in FLUXES_SFU.tolist()]).astype(np.float32))
