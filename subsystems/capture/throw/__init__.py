"""One throw of the net: a mesh of lumped masses that opens, flies, meets the target and is drawn shut."""
