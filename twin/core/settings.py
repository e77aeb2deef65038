"""The base of every table in a scenario file, and the kinds of value that recur in them."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]


class Settings(BaseModel):
    """A table with known keys and exact types."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _not_zero(parts: list[float]) -> list[float]:
    if not any(parts):
        raise ValueError("a direction cannot be zero. Give one such as [0, 0, 1].")
    return parts


def _rising(pair: list[float]) -> list[float]:
    if pair[0] > pair[1]:
        raise ValueError("the range is backwards. Give [least, most].")
    return pair


Triple = Annotated[list[float], Field(min_length=3, max_length=3)]
PositiveTriple = Annotated[list[Positive], Field(min_length=3, max_length=3)]
Direction = Annotated[Triple, AfterValidator(_not_zero)]
Cone = Annotated[float, Field(gt=0, le=180)]
Decibels = Annotated[float, Field(ge=-100, le=100)]
Celsius = Annotated[float, Field(gt=-273.15, le=3000)]
Spares = Annotated[int, Field(ge=0, le=3)]
Range = Annotated[list[NotNegative], Field(min_length=2, max_length=2), AfterValidator(_rising)]
PositiveRange = Annotated[list[Positive], Field(min_length=2, max_length=2), AfterValidator(_rising)]
