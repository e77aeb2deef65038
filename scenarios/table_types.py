"""Kinds of value that recur in the hardware tables."""

from typing import Annotated

from pydantic import AfterValidator, Field

from agents.settings import Positive


def _not_zero(parts: list[float]) -> list[float]:
    if not any(parts):
        raise ValueError("a direction cannot be zero. Give one such as [0, 0, 1].")
    return parts


Triple = Annotated[list[float], Field(min_length=3, max_length=3)]
PositiveTriple = Annotated[list[Positive], Field(min_length=3, max_length=3)]
Direction = Annotated[Triple, AfterValidator(_not_zero)]
Cone = Annotated[float, Field(gt=0, le=180)]
Decibels = Annotated[float, Field(ge=-100, le=100)]
Celsius = Annotated[float, Field(gt=-273.15, le=3000)]
Spares = Annotated[int, Field(ge=0, le=3)]
