"""The built-in phases. Importing this package registers them."""

from agents.phases import decay, detumble, insertion, net_capture, release, rendezvous, sail_deploy, tracking

__all__ = [
    "decay",
    "detumble",
    "insertion",
    "net_capture",
    "release",
    "rendezvous",
    "sail_deploy",
    "tracking",
]
