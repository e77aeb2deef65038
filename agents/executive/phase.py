"""How a phase is declared. A phase is a generator function of a craft and its settings."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from agents.craft import Craft, Steps
from agents.executive.handover import Handover
from subsystems.interface.datasheet import Datasheet
from subsystems.interface.tags import Tag
from twin.core.errors import InputError, suggest
from twin.core.settings import Settings

F = TypeVar("F", bound=Callable[[Craft, Any], Steps])

Leaves = Mapping[str, Any] | Callable[[Any], Mapping[str, Any]]
"""Fields of `Handover`, or a function of the phase's settings that gives them."""

Defaults = Callable[[Datasheet, Mapping[str, Any]], Mapping[str, Any]]
"""From the datasheet and the settings of the phases by name, to values for a phase's own keys, which may be dotted."""


@dataclass(frozen=True)
class Phase:
    name: str
    fly: Callable[[Craft, Any], Steps]
    settings: type[Settings]
    tags: tuple[Tag, ...]
    needs: str | None
    devices: tuple[tuple[str, ...], ...]
    """The craft must have one device of each group."""
    leaves: Leaves
    defaults: Defaults | None = None

    @property
    def disposal(self) -> bool:
        return Tag.DISPOSAL in self.tags


PHASES: dict[str, Phase] = {}


def phase(
    settings: type[Settings] = Settings,
    disposal: bool = False,
    needs: str | None = None,
    *,
    tags: Collection[str] = (),
    devices: Collection[str | tuple[str, ...]] = (),
    leaves: Leaves | None = None,
    defaults: Defaults | None = None,
) -> Callable[[F], F]:
    """Make a function a phase that scenarios can list by its name.

    Args:
        settings: The class of its table, `[phases.NAME]`.
        disposal: The same as the tag "disposal": it is flown even after an earlier phase has failed.
        needs: A phase that must be listed before it, and to which a safe mode goes back.
        tags: What kind of work it does, which decides the monitors that watch it.
        devices: Those that it cannot do without. Of the names in a tuple, any one serves.
        leaves: What it changes, for a run that starts after it.
        defaults: Gives the values that suit this craft, for keys that the scenario leaves out.
    """
    known = [tag.value for tag in Tag]
    for tag in tags:
        if tag not in known:
            raise InputError("phase", f"there is no tag {tag!r}", suggest(tag, known))
    all_tags = tuple(map(Tag, [*tags, *[Tag.DISPOSAL] * disposal]))
    groups = tuple((each,) if isinstance(each, str) else tuple(each) for each in devices)

    def register(function: F) -> F:
        name = function.__name__
        PHASES[name] = Phase(name, function, settings, all_tags, needs, groups, leaves or {}, defaults)
        return function

    return register


def handover_after(steps: Iterable[tuple[Phase, Settings]]) -> Handover:
    handover = Handover()
    known = [each.name for each in fields(Handover)]
    for flown, settings in steps:
        changes = flown.leaves(settings) if callable(flown.leaves) else flown.leaves
        for name in changes:
            if name not in known:
                raise InputError(f"phase {flown.name}", f"it cannot leave {name!r}", suggest(name, known))
        handover = replace(handover, **changes)
    return handover
