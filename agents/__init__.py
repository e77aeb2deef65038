"""Whatever decides. An agent knows only what it measures."""
