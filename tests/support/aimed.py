"""Objects that are aimed at a place."""

import json
from dataclasses import replace

from twin.catalog.conversion import issued_set
from twin.catalog.formats.writer import omm_fields
from twin.catalog.synthetic import synthetic_catalog
from twin.geometry.vectors import vec
from twin.risk.crossings import Crossing


def aimed_at(state, instant_s, id, radial_m=0.0):
    other = Crossing(0.0, 2.0, radial_m, 0.0, 0.0).state_beside(state)
    like = replace(next(iter(synthetic_catalog())), id=id, name="AIMED DEB", designator="")
    return issued_set(like, instant_s, vec(other[:3]), vec(other[3:]), 0.0)


def write_sets(file, sets):
    file.write_text(json.dumps([omm_fields(each) for each in sets]))
    return file
