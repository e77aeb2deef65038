"""Predicting each object of a catalog, with what its tables say of its mass, its size and its fate."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netsail.lifetimes.answer import Curve, Row, answer, thinned
from netsail.lifetimes.fit import CannotPredict
from netsail.lifetimes.request import Request
from netsail.lifetimes.subject import from_sets
from twin.astro.time import format_utc
from twin.catalog.bodies.sizes import mean_area_m2
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.core.errors import InputError


def answer_batch(
    newest: Catalog, request: Request, points: int, histories: Sequence[Sequence[ElementSet]]
) -> list[tuple[Row, dict[str, Curve]]]:
    """Each object's row, and its curves of at most so many points."""
    answers = []
    for sets in histories:
        last = newest[sets[-1].id]
        curves = _answer_listed(row := Row(last.id, last.name, last.epoch_s), sets, newest, request)
        answers.append((row, {case: thinned(curve, points) for case, curve in curves.items()}))
    return answers


def _answer_listed(
    row: Row, sets: Sequence[ElementSet], newest: Catalog, request: Request
) -> dict[str, Curve]:
    """A stated mass or area wins over a listed one. A listed area serves where the drag cannot be fitted."""
    place = newest.row(sets[-1].id)
    if not math.isnan(down_s := newest.decay_s[place]):
        row.notes.append(f"The catalog says that it came down on {format_utc(down_s)[:10]}.")
    try:
        if request.mass_kg is None and not math.isnan(mass_kg := float(newest.mass_kg[place])):
            request = replace(request, mass_kg=mass_kg)
            row.notes.append(f"Its mass is listed as {mass_kg:g} kg.")
        request.require_mass()
        try:
            subject = from_sets(sets, request)
        except CannotPredict as why:
            own = newest.select(np.array([place]))
            listed_m2 = mean_area_m2(own, own.size_m).item()
            if request.mass_kg is None or request.area_m2 is not None or math.isnan(listed_m2):
                raise
            subject = from_sets(sets, request := replace(request, area_m2=listed_m2))
            cause = str(why).partition(":")[0]
            row.notes.append(
                f"Its drag is that of its listed size, {listed_m2:.3g} m² on average, since {cause}."
            )
    except CannotPredict as why:
        row.reason = str(why)
        return {}
    except InputError as error:
        row.reason = f"{error.problem} ({error.where})"
        return {}
    return answer(row, subject, request)
