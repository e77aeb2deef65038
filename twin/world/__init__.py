"""The truth around a craft: its targets, and the surveillance network that observes them. No agent may import this."""
