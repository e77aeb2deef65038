from agents.approach import ApproachSettings, close_in
from agents.craft import Craft, Steps
from agents.phase import phase


@phase(ApproachSettings, needs="tracking")
def rendezvous(craft: Craft, settings: ApproachSettings) -> Steps:
    """Hop through the hold points to within the net's reach."""
    craft.memory.notes["approach"] = settings
    yield from close_in(craft, settings)
