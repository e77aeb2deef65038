"""When an object comes down, with and without a drag sail."""

from netsail.lifetimes.result import Lifetimes
from netsail.lifetimes.study import lifetime

__all__ = ["Lifetimes", "lifetime"]
