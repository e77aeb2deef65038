"""Catalogs larger than any real one."""

import math
from dataclasses import replace

import numpy as np

from twin.catalog.catalog import Catalog


def multiplied(catalog: Catalog, times: int, rows: np.ndarray | None = None) -> Catalog:
    """With so many of each object, or of those in these rows. The copies have random nodes, perigees and places."""
    every = np.arange(len(catalog))
    copies = catalog.select(np.tile(every if rows is None else every[rows], times - 1))
    node, perigee, anomaly = np.random.default_rng(0).uniform(0, math.tau, (3, len(copies)))
    numbers = catalog.id.max() + 1 + np.arange(len(copies))
    moved = replace(copies, id=numbers, raan_rad=node, arg_perigee_rad=perigee, mean_anomaly_rad=anomaly)
    return Catalog.joined([catalog, moved])
