"""`[assessment]`: what a licence asks about a craft, and no flight needs."""

from typing import Literal

from pydantic import Field

from twin.core.settings import Positive, Settings

MaterialName = Literal["aluminium", "steel", "titanium", "copper", "tungsten", "glass", "plastic"]


class ReentryPart(Settings):
    """A part that the parts list lacks. Its mass is a share of the craft's."""

    name: str = Field(min_length=1)
    material: MaterialName
    mass_kg: Positive
    size_m: list[Positive] = Field(min_length=1, max_length=3)
    """A sphere's diameter; a cylinder's diameter and length; or a box's three sides."""
    count: int = Field(1, ge=1, le=10_000)


class AssessmentSettings(Settings):
    materials: dict[str, MaterialName] = {}
    """By a part's name in the parts list, as in `{ "propellant tank" = "titanium" }`."""
    parts: list[ReentryPart] = Field([], max_length=500)
