"""Tours over a catalog: planning them, and showing them."""

from netsail.plans.result import Plan
from netsail.plans.study import plan

__all__ = ["Plan", "plan"]
