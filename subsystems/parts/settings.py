"""What the scenario's tables need in order to describe parts."""

from typing import Any, ClassVar

from pydantic import SerializerFunctionWrapHandler, model_serializer

from twin.core.settings import NotNegative, Settings

Supplied = NotNegative | None
"""A supplier's figure. Unset, it is estimated."""


class PartSettings(Settings):
    mass_kg: Supplied = None
    """Of one unit, from its supplier. Unset, it is estimated."""
    volume_l: Supplied = None
    """The room that one unit takes inside the box. Unset, it is estimated."""


class KeepsUnstated(Settings):
    """A table in which it matters whether some keys were stated. Written out, it leaves them out if they were not."""

    kept_unstated: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_unstated(self, handler: SerializerFunctionWrapHandler) -> Any:
        unstated = set(self.kept_unstated) - self.model_fields_set
        return {key: value for key, value in handler(self).items() if key not in unstated}
