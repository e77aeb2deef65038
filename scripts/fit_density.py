"""Fit the surrogate for NRLMSISE-00 that `twin.environment.density_fit` describes. It takes about a minute.

    python scripts/fit_density.py

The model is sampled at random places, seasons and indices. Longitude and universal time are random too and
are not in the fit, which therefore gives their average, as an orbit does in a day.
"""

import itertools

import numpy as np
import pymsis
from numpy.typing import NDArray

from twin.environment import density_fit as fit

Floats = NDArray[np.float64]

SAMPLES = 40_000
TERMS = 400


def sample_heights_m() -> Floats:
    """Two heights between each pair of knots."""
    fine = np.arange(0.0, fit.TOP_M + 1, 250.0)
    places = [knot + 0.5 + last - first for knot, first, _, last in map(fit.spline_weights, fine)]
    return np.interp(np.arange(0.0, places[-1] + 0.5, 0.5), places, fine)


def sample(heights_m: Floats, draw: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """Shapes, drivers and ln ρ at each height. Most samples have everyday indices, the rest any."""
    days, hours = draw.integers(0, 1461, SAMPLES), draw.uniform(0, 24, SAMPLES)
    latitude, hour_angle = draw.uniform(-np.pi / 2, np.pi / 2, SAMPLES), draw.uniform(-np.pi, np.pi, SAMPLES)
    rare = draw.random(SAMPLES) < 0.08
    mean = np.geomspace(*fit.F107_RANGE, 1000)[(999 * draw.beta(0.8, 1.1, SAMPLES)).astype(int)]
    usual_ratio = np.exp(draw.normal(0, np.minimum(0.15, (mean - 50) / 500)))
    ratio = np.where(rare, draw.uniform(*fit.DAILY_FLUX_RATIO_RANGE, SAMPLES), usual_ratio)
    f107 = np.clip(mean * np.clip(ratio, *fit.DAILY_FLUX_RATIO_RANGE), 55, 400)
    storm = draw.random(SAMPLES) < 0.04
    ap = np.clip(
        np.where(storm, draw.uniform(*fit.AP_RANGE, SAMPLES), draw.lognormal(2.3, 0.9, SAMPLES) - 1),
        *fit.AP_RANGE,
    )

    dates = np.datetime64("2000-01-01") + ((days * 24 + hours) * 3600).astype("timedelta64[s]")
    longitude_deg = (np.degrees(hour_angle) + 15 * (12 - hours)) % 360
    inputs = (dates, longitude_deg, np.degrees(latitude))
    indices = (f107, mean, np.repeat(ap[:, None], 7, axis=1))
    density = np.stack(
        [pymsis.calculate(*inputs, np.full(SAMPLES, h / 1e3), *indices, version=0)[:, 0] for h in heights_m],
        1,
    )
    noon, dusk = np.cos(latitude) * [np.cos(hour_angle), np.sin(hour_angle)]
    tides = np.transpose(list(map(fit.waves, noon, dusk)))
    powers = range(fit.LATITUDE_POWERS)
    shapes = np.stack([tide * np.sin(latitude) ** power for tide in tides for power in powers], axis=1)
    sound = (density > 0).all(axis=1) & (np.diff(density) < 0).all(axis=1)  # the model fails in great storms
    return shapes[sound], fit.drivers(days, f107, mean, ap)[sound], np.log(density[sound].astype(float))


def candidates() -> NDArray[np.void]:
    """Every term of modest degree."""
    terms = [
        (shape, (flux, excess, ap, season), 0.0)
        for shape, flux, excess, ap, season in itertools.product(range(fit.SHAPES), *[range(5)] * fit.DRIVERS)
        if flux + excess + ap + (season + 1) // 2 <= (5, 3, 3, 2, 2, 2, 2)[shape // fit.LATITUDE_POWERS]
    ]
    return np.array(terms, fit.TERM)


def design(terms: NDArray[np.void], shapes: Floats, drivers: Floats) -> Floats:
    columns = shapes[:, terms["shape"]]
    for driver in range(fit.DRIVERS):
        columns *= drivers[:, driver, terms["powers"][:, driver]]
    return columns


def select(terms: NDArray[np.void], shapes: Floats, drivers: Floats, targets: Floats) -> NDArray[np.void]:
    """Forward selection: again and again, take the term that most lowers the squared error."""
    gram, overlap = np.zeros((len(terms), len(terms))), np.zeros((len(terms), targets.shape[1]))
    for rows in np.array_split(np.arange(len(targets)), 10):
        columns = design(terms, shapes[rows], drivers[rows])
        gram += columns.T @ columns
        overlap += columns.T @ targets[rows]
    unexplained, factors, chosen = gram.diagonal() * (1 + 1e-9), np.zeros((TERMS, len(terms))), []
    for count in range(TERMS):
        best = int(np.argmax((overlap**2).sum(axis=1) / unexplained))
        factors[count] = (gram[best] - factors[:, best] @ factors) / np.sqrt(unexplained[best])
        overlap -= np.outer(factors[count], overlap[best] / np.sqrt(unexplained[best]))
        unexplained -= factors[count] ** 2
        unexplained[best] = np.inf
        chosen.append(best)
    return terms[sorted(chosen)]


def main() -> None:
    heights_m = sample_heights_m()
    shapes, drivers, log_density = sample(heights_m, np.random.default_rng(0))
    weights = np.where((heights_m > 140e3) & (heights_m < 1000e3), 1.0, 0.3)
    terms = select(candidates(), shapes, drivers, log_density * weights)

    columns = design(terms, shapes, drivers)
    at_heights = np.linalg.lstsq(columns, log_density)[0]
    residuals = log_density - columns @ at_heights
    at_heights[0] += np.log(np.exp(residuals).mean(axis=0))  # unbiased in density, not in its logarithm

    splines = np.zeros((len(heights_m), fit.KNOTS))
    for row, (knot, *three) in zip(splines, map(fit.spline_weights, heights_m), strict=True):
        row[knot : knot + 3] = three
    terms["spline"] = np.linalg.lstsq(splines, at_heights.T)[0].T
    np.save(
        fit.FILE, terms.astype([("shape", "u1"), ("powers", "u1", fit.DRIVERS), ("spline", "<f4", fit.KNOTS)])
    )
    for height_m, scatter in zip(heights_m[::8], residuals.std(axis=0)[::8], strict=True):
        print(f"{height_m / 1e3:6.0f} km: {scatter:.1%} rms at a point")


if __name__ == "__main__":
    main()
